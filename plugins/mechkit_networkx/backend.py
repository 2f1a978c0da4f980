"""The plain backend. networkx computes with Python's integers, so it is exact at any size."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import attrs

from mechkit import Forest, Graph, InfeasibleError


@attrs.frozen
class NetworkxBackend:
    """Plain and readable, and slow on more than a few hundred edges."""

    name: str = "networkx"

    def components(self, graph: Graph, strong: bool = False) -> list[int]:
        import networkx as nx

        plain = nx.empty_graph(graph.size, nx.DiGraph if strong else nx.Graph)
        plain.add_edges_from(graph.ends)
        labels = [0] * graph.size
        for part in nx.strongly_connected_components(plain) if strong else nx.connected_components(plain):
            lowest = min(part)
            for vertex in part:
                labels[vertex] = lowest
        return labels

    def spanning_forest(self, graph: Graph, weights: Sequence[int]) -> list[int]:
        import networkx as nx

        simple = _cheapest_edges(graph, _ranks(weights))
        return sorted(data["index"] for _, _, data in nx.minimum_spanning_edges(simple))

    def nearest_sources(self, graph: Graph, weights: Sequence[int], sources: Sequence[int]) -> Forest:
        import networkx as nx

        simple = _cheapest_edges(graph, weights)
        source, distance, edge = [-1] * graph.size, [0] * graph.size, [-1] * graph.size
        lengths, paths = nx.multi_source_dijkstra(simple, sources) if len(sources) else ({}, {})
        for vertex, path in paths.items():
            source[vertex], distance[vertex] = path[0], lengths[vertex]
            if len(path) > 1:
                edge[vertex] = simple[path[-2]][vertex]["index"]
        return Forest(source, distance, edge)

    def min_cost_flow(
        self, graph: Graph, costs: Sequence[int], capacities: Sequence[int], supplies: Sequence[int]
    ) -> list[int]:
        import networkx as nx

        arcs = nx.MultiDiGraph()
        arcs.add_nodes_from((vertex, {"demand": -supply}) for vertex, supply in enumerate(supplies))
        for index, (u, v) in enumerate(graph.ends):
            arcs.add_edge(u, v, index, weight=costs[index], capacity=capacities[index])
        try:
            _, flow = nx.network_simplex(arcs)
        except nx.NetworkXUnfeasible:
            raise InfeasibleError("no flow meets the supplies") from None
        return [flow[u][v][index] for index, (u, v) in enumerate(graph.ends)]

    def min_join(self, graph: Graph, weights: Sequence[int], terminals: Sequence[int]) -> list[int]:
        """The paper's PM: match the terminals by their distances, and expand the pairs into paths."""
        import networkx as nx

        simple = _cheapest_edges(graph, weights)
        closure = nx.Graph()
        last = max(terminals, default=None)
        for terminal in terminals:
            if terminal == last:  # each of its pairs is found from the other end
                continue
            lengths = nx.single_source_dijkstra_path_length(simple, terminal)
            closure.add_weighted_edges_from(
                (terminal, other, lengths[other])
                for other in terminals
                if other > terminal and other in lengths
            )
        pairs = nx.min_weight_matching(closure)
        if 2 * len(pairs) != len(terminals):
            raise InfeasibleError("no join exists: a component holds an odd number of terminals")
        join: set[int] = set()
        for pair in pairs:
            # Paths can share only edges that cost nothing. Those cancel, so no edge is used twice.
            join ^= {simple[u][v]["index"] for u, v in pairwise(nx.dijkstra_path(simple, *sorted(pair)))}
        return sorted(join)


def _ranks(weights: Sequence[int]) -> list[int]:
    """Small distinct numbers in the order of the weights, the earlier of two equals first."""
    rank = [0] * len(weights)
    for position, edge in enumerate(sorted(range(len(weights)), key=weights.__getitem__)):
        rank[edge] = position
    return rank


def _cheapest_edges(graph: Graph, weights: Iterable[int]) -> Any:
    """A simple graph that keeps the cheapest of parallel edges, with its `index`."""
    import networkx as nx

    simple = nx.empty_graph(graph.size)
    for index, ((u, v), weight) in enumerate(zip(graph.ends, weights, strict=True)):
        if u != v and (not simple.has_edge(u, v) or weight < simple[u][v]["weight"]):
            simple.add_edge(u, v, weight=weight, index=index)
    return simple
