"""Section 4: the threshold of a cost-minimising second stage, from one solve with the agent and one without."""

from fractions import Fraction
from typing import Any

from mechkit.core.oracles.axis import Axis
from mechkit.core.oracles.protocol import SecondThreshold, oracle
from mechkit.core.oracles.repeating import require_repeatable
from mechkit.core.stages.kinds import SecondStage
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids, total_size
from mechkit.core.values.side import side_of


@oracle(serves=lambda stage: isinstance(stage, SecondStage) and stage.minimises_cost)
def two_solves(
    stage: SecondStage, solved_instance: Any, bids: Bids, solved: frozenset[int]
) -> SecondThreshold:
    """The exact threshold of any second stage that minimises total cost, or maximises total value."""
    require_repeatable(stage, solved_instance, bids, solved)
    prohibitive = total_size(bids) + 1

    def threshold(agent: int, instance: Any, low: Fraction, high: Limit) -> Limit:
        axis = Axis(stage, instance, bids, agent, solved if instance is solved_instance else None)
        at_low: frozenset[int] = axis.at(low, guard=False)
        if (agent in at_low) != side_of(stage).wins_below:
            return low
        top = Fraction(min(high, max(low, Fraction(0)) + prohibitive))
        at_top: frozenset[int] = axis.at(top, guard=False)
        if (agent in at_top) == (agent in at_low):
            return UNBOUNDED
        with_agent, without = (at_low, at_top) if agent in at_low else (at_top, at_low)
        beta = bids.total(without) - bids.total(with_agent - {agent})
        if not axis.nearest(low) <= beta <= axis.nearest(top):
            raise not_optimal(stage, side_of(stage))
        return beta

    return threshold
