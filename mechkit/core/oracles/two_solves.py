"""Section 4: the threshold of a cost-minimising second stage, from one solve with the agent and one without."""

from fractions import Fraction
from typing import Any

from mechkit.core.oracles.protocol import SecondThreshold, oracle
from mechkit.core.stages.kinds import SecondStage
from mechkit.core.stages.repeating import require_repeatable
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.errors import ContractError


@oracle(serves=lambda stage: isinstance(stage, SecondStage) and stage.minimises_cost and not stage.selling)
def two_solves(
    stage: SecondStage, solved_instance: Any, bids: Bids, solved: frozenset[int]
) -> SecondThreshold:
    """The exact threshold of any second stage that minimises total cost."""
    require_repeatable(stage, solved_instance, bids, solved)
    prohibitive = bids.total(range(len(bids))) + 1

    def threshold(agent: int, instance: Any, low: Fraction, high: Limit) -> Limit:
        known = instance is solved_instance and low == bids[agent]
        with_agent = solved if known else stage(instance, bids.replace(agent, low))
        if agent not in with_agent:
            return low
        top = Fraction(min(high, low + prohibitive))
        without = stage(instance, bids.replace(agent, top))
        if agent in without:
            return UNBOUNDED
        beta = bids.total(without) - bids.total(with_agent - {agent})
        if not low <= beta <= top:
            raise ContractError(
                f"{stage!r} declares minimises_cost, but missed a cheaper solution of its own"
            )
        return beta

    return threshold
