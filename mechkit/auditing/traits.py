"""What the audit learns of a mechanism from a few solves, before it chooses what to try. No clock has a say."""

from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from mechkit.auditing.findings import end_on_exit
from mechkit.core.composition.algorithm import stages_in
from mechkit.core.tracing.interval import UntraceableError, interval_above
from mechkit.core.tracing.profiling import SolveProfile, profile_solve
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import ANY_BID
from mechkit.errors import MechkitError
from mechkit.preparing.prepared import PreparedAuction

_MOST_LINES = 2_000_000
"""The most lines of Python that a profiled solve may run: about a fifth of a second."""

_LINES_OF_A_SMALL_SOLVE = 1500
_EFFORT_OF_A_SOLVER = 30


@attrs.frozen
class Traits:
    """How a mechanism treats bids. A native one hands them to numpy's integers or a solver, so none may be extreme."""

    is_traceable: bool = True
    is_native: bool = False

    @classmethod
    def of(cls, prepared: PreparedAuction) -> "Traits":
        try:
            # A first solve may import or compile, which a solve that is watched could break off halfway.
            _solver(prepared)(prepared.bids)
        except MechkitError as error:
            end_on_exit(error)
            return cls()  # the checks will say what is wrong
        # Steps would hide each bid from the trace.
        free = attrs.evolve(prepared.rule.first, domain=ANY_BID)
        for solve in (partial(free, prepared.auction.problem), _solver(prepared)):
            try:
                interval_above(solve, prepared.bids, 0, prepared.bids[0])
            except UntraceableError:
                measured = profile_solve(solve, prepared.bids, _MOST_LINES)
                return cls(False, measured.reads_integers or measured.calls_library)
        return cls()


def is_slow(prepared: PreparedAuction) -> bool:
    """Return whether a solve runs too many lines. A stage that tries every subset would not finish at the next size."""
    measured = _profile(prepared)
    return bool(measured and measured.lines > _MOST_LINES)


def effort_of(auctions: list[PreparedAuction], traits: Traits) -> float:
    """Return how many solves of a small greedy rule one solve of this mechanism counts for."""
    counted = [measured for measured in map(_profile, auctions) if measured]
    lines = sum(measured.lines for measured in counted) / max(len(counted), 1)
    declared = max(getattr(stage, "effort", 1) for stage in stages_in(auctions[0].rule))
    has_solver = not traits.is_traceable and any(measured.calls_library for measured in counted)
    return max(
        round(lines / _LINES_OF_A_SMALL_SOLVE, 1), 3 * declared - 2, _EFFORT_OF_A_SOLVER if has_solver else 1
    )


def _solver(prepared: PreparedAuction) -> Callable[[Bids], Any]:
    return partial(prepared.rule.allocate, prepared.auction.problem)


def _profile(prepared: PreparedAuction) -> SolveProfile | None:
    try:
        return profile_solve(_solver(prepared), prepared.bids, _MOST_LINES)
    except MechkitError as error:
        end_on_exit(error)
        return None  # the checks will say what is wrong
