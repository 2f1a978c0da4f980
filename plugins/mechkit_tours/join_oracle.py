"""Path matching's thresholds from a solver that keeps its duals."""

import math
from fractions import Fraction

import mechkit
from mechkit import UNBOUNDED, Bids, Limit, SecondStage, SecondThreshold
from mechkit_tours.joins import JoinInstance, path_matching
from mechkit_tours.rising import can_sense, sensitivity


@mechkit.oracle(serves=path_matching, available=can_sense)
def warm_join(
    stage: SecondStage, solved: JoinInstance, bids: Bids, selected: frozenset[int]
) -> SecondThreshold:
    """A few searches from the solved matching, for each threshold of path matching."""
    network, usable = solved.network, solved.network.two_way
    position = {edge: at for at, edge in enumerate(usable)}
    weights = [bids.integers[edge] for edge in usable]
    threshold_of = sensitivity(network).join_thresholds(
        network.graph.subgraph(usable), weights, solved.terminals
    )

    def threshold(agent: int, instance: JoinInstance, low: Fraction, high: Limit) -> Limit:
        if instance.network is not network and instance.network != network:
            # This CreateInstance changes the network too, so nothing carries over.
            fresh: SecondThreshold = warm_join.function(stage, instance, bids, frozenset())
            return fresh(agent, instance, low, high)
        if agent not in position:
            return low
        top = None if high == UNBOUNDED else math.ceil(high * bids.denominator)
        found = threshold_of(position[agent], instance.terminals, math.floor(low * bids.denominator), top)
        return UNBOUNDED if found == UNBOUNDED else Fraction(found) / bids.denominator

    return threshold
