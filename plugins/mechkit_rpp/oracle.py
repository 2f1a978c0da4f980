"""The connector's thresholds, without solving again."""

import mechkit
from mechkit import Bids, Changes, FirstStage, FirstThresholds, Network, Solution
from mechkit_rpp.connecting import required_groups
from mechkit_rpp.mechanism import connector
from mechkit_rpp.steiner import steiner_tree, stop_groups
from mechkit_tours import can_sense, pieces_from_changes, sensitivity


@mechkit.oracle(serves=connector, available=can_sense)
def path_swaps(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """Each of the connector's paths through an edge stays until a detour is cheaper."""
    return _swaps(stage, network, bids, solved, required_groups(network))


@mechkit.oracle(serves=steiner_tree, available=can_sense)
def steiner_swaps(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """Each path between stops through an edge stays until a detour is cheaper."""
    return _swaps(stage, network, bids, solved, stop_groups(network))


def _swaps(
    stage: FirstStage, network: Network, bids: Bids, solved: Solution, groups: dict[int, int]
) -> FirstThresholds:
    def changes_at(profile: Bids) -> Changes:
        return sensitivity(network).connector_changes(network.graph, profile.tie_broken, groups)

    return pieces_from_changes(stage, network, bids, solved, changes_at)
