"""What the rural postman's first stages share: the groups to connect, and the paths between them."""

from collections import Counter
from collections.abc import Mapping, Sequence

import mechkit
from mechkit import Bids, Graph, Network


def require_a_job(network: Network) -> None:
    if not (network.required or network.visit):
        raise mechkit.InputError(
            "there is no required edge: mark some with 1 in a column named required, or use --required KEY=VALUE"
        )


def required_vertices(network: Network) -> list[int]:
    return sorted({vertex for edge in network.required for vertex in network.graph.ends[edge]})


def groups_of(network: Network, edges: Sequence[int]) -> dict[int, int]:
    """For each vertex on one of these edges, a label of its component among them.

    The stops have labels too, since a stop is as good as a required loop that costs nothing.
    """
    component = network.backend.components(network.graph.subgraph(edges))
    touched = {vertex for edge in edges for vertex in network.graph.ends[edge]}
    return {vertex: component[vertex] for vertex in sorted({*touched, *network.stops})}


def required_groups(network: Network) -> dict[int, int]:
    return groups_of(network, network.required)


def joining_paths(network: Network, bids: Bids, component: Mapping[int, int]) -> Counter[int]:
    """The cheapest tree of shortest paths between the groups of vertices that `component` labels.

    By Mehlhorn's theorem, the paths that cross from one group's Voronoi cell to another's are enough.
    """
    graph, backend, weights = network.graph, network.backend, bids.tie_broken
    cells = backend.nearest_sources(graph, weights, list(component))
    reached = [(edge, u, v) for edge, (u, v) in enumerate(graph.ends) if cells.source[u] >= 0]
    links = Graph(
        graph.size, [(component[cells.source[u]], component[cells.source[v]]) for _, u, v in reached]
    )
    lengths = [cells.distance[u] + weights[edge] + cells.distance[v] for edge, u, v in reached]

    workloads: Counter[int] = Counter()
    for link in backend.spanning_forest(links, lengths):
        edge, *ends = reached[link]
        workloads[edge] += 1
        for vertex in ends:
            while (step := cells.edge[vertex]) >= 0:
                workloads[step] += 1
                vertex = sum(graph.ends[step]) - vertex
    return workloads
