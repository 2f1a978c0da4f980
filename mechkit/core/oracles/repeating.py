"""A stage must give one answer to the same bids, or its thresholds mean nothing."""

from functools import partial
from typing import Any

from mechkit.core.oracles.protocol import Stage
from mechkit.core.tracing.profiling import profile_solve
from mechkit.core.values.bids import Bids
from mechkit.core.values.work import same_work
from mechkit.core.values.workloads import Solution, cost_of
from mechkit.errors import RandomStageError

THOROUGH = 24
"""How many times a stage is solved again if it is suspected of being random."""


def require_repeatable(
    stage: Stage, given: Any, bids: Bids, solved: Any, times: int = 1, is_last: bool = True
) -> None:
    """Raise `RandomStageError` if the stage gives another answer when it solves the same bids again."""
    # A solver's threads may race to either of two optima. If the stage `is_last`, that changes nobody's surplus.
    for _ in range(times):
        again = stage(given, bids)
        if _is_the_same(again, solved):
            continue
        is_a_tie = is_last and stage.minimises_cost and same_work(cost_of(again, bids), cost_of(solved, bids))
        if not (is_a_tie and profile_solve(partial(stage, given), bids).calls_library):
            raise RandomStageError(
                f"{stage!r} gave two answers to the same bids: it must not be random or change its "
                f"{stage.parameters[0]}. To draw lots, give it a third parameter named rng, and use that alone"
            )


def _is_the_same(one: Any, other: Any) -> bool:
    return bool(one.workloads == other.workloads if isinstance(one, Solution) else one == other)
