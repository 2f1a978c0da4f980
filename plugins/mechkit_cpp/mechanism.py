"""Every edge once, and the cheapest second traversals that mend the parity. No tour of all the edges is cheaper."""

import mechkit
from mechkit import UNBOUNDED, Bids, FirstStage, FirstThresholds, Network, Piece, Solution
from mechkit_tours import OpenRoute, every_edge, odd_vertices, passes_stops, path_matching, random_network

_EDMONDS_JOHNSON = "Edmonds and Johnson, Mathematical Programming 5, 1973"


def check_network(network: Network) -> None:
    mechkit.require_undirected(network)
    on_edges = [vertex for ends in network.graph.ends for vertex in ends]
    mechkit.require_connected(network, among=[*on_edges, *network.stops])


@mechkit.first_stage(
    minimises_cost=True, max_workload=1, obliged=every_edge, check=check_network, generator=random_network
)
def all_edges(network: Network, bids: Bids) -> list[int]:
    """Every edge once, whatever the bids."""
    return every_edge(network)


@mechkit.oracle(serves=all_edges)
def no_thresholds(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """No bid changes what all-edges takes."""
    return lambda agent, start: [Piece(UNBOUNDED, solved)]


as_route = OpenRoute(1, _EDMONDS_JOHNSON)

cpp = mechkit.compose(
    all_edges,
    odd_vertices,
    path_matching,
    name="cpp",
    summary="The cheapest tour of every edge of an undirected network.",
    ratio=1,
    planned_ratio=lambda spread: 1,  # its first stage never looks at the bids
    citation=_EDMONDS_JOHNSON,
    feasible=passes_stops,
    solves="mcpp",
    minimises_cost=True,
    variant=as_route,
)
cpp_open = as_route.of(cpp)
