"""What the audit learns of a mechanism from a few solves, before it chooses what to try. No clock has a say."""

from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from mechkit.auditing.findings import end_on_exit
from mechkit.core.composition.algorithm import stages_in
from mechkit.core.tracing.habits import Habits, habits_of
from mechkit.core.tracing.stretch import UntraceableError, stretch_above
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import ANY_BID
from mechkit.errors import MechkitError
from mechkit.preparing.tender import Tender

_MOST_LINES = 2_000_000
"""About a fifth of a second."""

_LINES_OF_A_SMALL_SOLVE = 1500
_EFFORT_OF_A_SOLVER = 30


@attrs.frozen
class Manner:
    """A mechanism that `is_native` hands its bids to numpy's integers or to a solver, which take no extreme ones."""

    is_traceable: bool = True
    is_native: bool = False

    @classmethod
    def of(cls, tender: Tender) -> "Manner":
        try:
            # A first solve may import or compile, which a solve that is watched could break off halfway.
            _solver(tender)(tender.bids)
        except MechkitError as error:
            end_on_exit(error)
            return cls()  # the checks will say what is wrong
        # Steps would hide each bid from the trace.
        free = attrs.evolve(tender.rule.first, domain=ANY_BID)
        for solve in (partial(free, tender.auction.problem), _solver(tender)):
            try:
                stretch_above(solve, tender.bids, 0, tender.bids[0])
            except UntraceableError:
                habits = habits_of(solve, tender.bids, _MOST_LINES)
                return cls(False, habits.reads_integers or habits.calls_library)
        return cls()


def is_slow(tender: Tender) -> bool:
    """A stage that tries every subset would never finish at the next size."""
    habits = _habits(tender)
    return bool(habits and habits.lines > _MOST_LINES)


def effort_of(tenders: list[Tender], manner: Manner) -> float:
    """How many solves of a small greedy rule one of this mechanism counts for."""
    counted = [habits for habits in map(_habits, tenders) if habits]
    lines = sum(habits.lines for habits in counted) / max(len(counted), 1)
    declared = max(getattr(stage, "effort", 1) for stage in stages_in(tenders[0].rule))
    has_solver = not manner.is_traceable and any(habits.calls_library for habits in counted)
    return max(
        round(lines / _LINES_OF_A_SMALL_SOLVE, 1), 3 * declared - 2, _EFFORT_OF_A_SOLVER if has_solver else 1
    )


def _solver(tender: Tender) -> Callable[[Bids], Any]:
    return partial(tender.rule.allocate, tender.auction.problem)


def _habits(tender: Tender) -> Habits | None:
    try:
        return habits_of(_solver(tender), tender.bids, _MOST_LINES)
    except MechkitError as error:
        end_on_exit(error)
        return None  # the checks will say what is wrong
