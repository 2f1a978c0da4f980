"""InOutDegree's thresholds, without solving again."""

import mechkit
from mechkit import Bids, Changes, FirstStage, FirstThresholds, Network, Solution
from mechkit_mcpp.balancing import BalancingFlow
from mechkit_mcpp.mechanism import in_out_degree
from mechkit_tours import can_sense, changes_by_edge, every_edge, pieces_from_changes, sensitivity


@mechkit.oracle(serves=in_out_degree, available=can_sense)
def residual_paths(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """Each extra copy of an edge stays until a way round it in the residual network is cheaper."""
    program = BalancingFlow.of(network, every_edge(network))
    paid_arcs = {arc: edge for arc, edge in enumerate(program.edges) if program.paid[arc]}

    def changes_at(profile: Bids) -> Changes:
        costs = program.costs(profile.tie_broken)
        arc_changes = sensitivity(network).flow_changes(
            program.arcs, costs, program.capacities, program.supplies
        )
        return changes_by_edge(arc_changes, paid_arcs)

    return pieces_from_changes(stage, network, bids, solved, changes_at)
