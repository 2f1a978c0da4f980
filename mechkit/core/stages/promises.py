"""The promises that a stage makes, and the errors for breaking them."""

from typing import Any

from mechkit.core.stages.kinds import FirstStage, SecondStage
from mechkit.core.values.bids import Bids
from mechkit.core.values.side import Side
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError, RandomStageError

THOROUGH = 24
"""Repeats for a stage under suspicion."""


def require_repeatable(
    stage: FirstStage | SecondStage, given: Any, bids: Bids, solved: Any, times: int = 1
) -> None:
    """A stage must give one answer to the same bids, or its thresholds mean nothing."""
    for _ in range(times):
        again = stage(given, bids)
        if (again.workloads != solved.workloads) if isinstance(again, Solution) else (again != solved):
            raise RandomStageError(
                f"{stage!r} gave two answers to the same bids: it must not be random or change its "
                f"{stage.parameters[0]}. To draw lots, give it a third parameter named rng, and use that alone"
            )


def wrong_way(side: Side) -> ContractError:
    return ContractError(f"{side.words.wrong_way}. {side.words.other_side}")


def not_optimal(culprit: object, side: Side) -> ContractError:
    return ContractError(
        f"{culprit!r} declares minimises_cost, but missed a {side.words.better} solution of its own"
    )
