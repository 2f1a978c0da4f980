"""The cheapest path from the start to the end. It is found as a flow of one unit, so as to obey one-way edges."""

from collections.abc import Sequence
from random import Random

import mechkit
from mechkit import Auction, Bids, Changes, FirstStage, FirstThresholds, Graph, Network, Solution
from mechkit_tours import (
    can_sense,
    changes_by_edge,
    passes_stops,
    pieces_from_changes,
    random_network,
    sensitivity,
    walk,
    with_random_stops,
)


def _unit_flow(network: Network, weights: Sequence[int]) -> tuple[Graph, list[int], list[int], list[int]]:
    """Return the arcs, costs, capacities and supplies of a flow of one unit from the start to the end."""
    supplies = [0] * network.graph.size
    for vertex, units in zip(network.open_ends, (1, -1), strict=False):
        supplies[vertex] = units
    costs = [weights[edge] for edge in network.arc_edges]
    return network.arcs, costs, [1] * len(costs), supplies


def check_network(network: Network) -> None:
    if network.start is None or network.end is None or network.visit:
        raise mechkit.InputError("a shortest path needs --start and --end, and takes no --visit")
    with_way_back = Graph(network.arcs.size, [*network.arcs.ends, (network.end, network.start)])
    labels = network.backend.components(with_way_back, strong=True)
    if labels[network.start] != labels[network.end]:
        start, end = network.vertices[network.start], network.vertices[network.end]
        raise mechkit.InputError(f"no path leads from {start!r} to {end!r}")


def network_with_ends(rng: Random, size: int) -> Auction:
    return with_random_stops(rng, random_network(rng, size + 2, one_way=rng.choice([0, 0.4])), ends=2)


@mechkit.first_stage(minimises_cost=True, max_workload=1, check=check_network, generator=network_with_ends)
def cheapest_path(network: Network, bids: Bids) -> set[int]:
    """The cheapest path from the start to the end."""
    units = network.backend.min_cost_flow(*_unit_flow(network, bids.tie_broken))
    return {edge for edge, used in zip(network.arc_edges, units, strict=True) if used}


@mechkit.oracle(serves=cheapest_path, available=can_sense)
def detours(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """An edge of the path stays until the best path without it is cheaper."""
    edge_of = dict(enumerate(network.arc_edges))

    def changes_at(profile: Bids) -> Changes:
        arc_changes = sensitivity(network).flow_changes(*_unit_flow(network, profile.tie_broken))
        return changes_by_edge(arc_changes, edge_of)

    return pieces_from_changes(stage, network, bids, solved, changes_at)


shortest_path = mechkit.compose(
    cheapest_path,
    name="shortest-path",
    summary="The cheapest path from --start to --end, with VCG payments.",
    ratio=1,
    citation="Nisan and Ronen, Games and Economic Behavior 35, 2001",
    assemble=walk,
    feasible=passes_stops,
    solves="shortest-path",
)
