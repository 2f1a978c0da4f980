"""The spanning tree's thresholds, without solving again."""

import mechkit
from mechkit import Bids, Changes, FirstStage, FirstThresholds, Network, Solution
from mechkit_gtsp.mechanism import mst
from mechkit_tours import can_sense, pieces_from_changes, sensitivity


@mechkit.oracle(serves=mst, available=can_sense)
def tree_swaps(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """A tree edge stays until it bids more than the cheapest edge across its cut."""

    def changes_at(profile: Bids) -> Changes:
        by_row = profile.with_second_costs(range(1, len(profile) + 1))
        return sensitivity(network).connector_changes(
            network.graph, by_row, {v: v for v in range(network.graph.size)}
        )

    return pieces_from_changes(stage, network, bids, solved, changes_at)
