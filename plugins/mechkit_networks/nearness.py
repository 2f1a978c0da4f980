"""Which edges of a network lie near each other, for pricing them and for explaining a price."""

from collections import Counter

from mechkit import Bids, Graph, Network


def near_together(edges: list[int], graph: Graph) -> list[int]:
    """Return the edges in depth-first order, since solvers answer sooner near their last question."""
    exits: list[list[int]] = [[] for _ in range(graph.size)]
    order = dict[int, None]()
    for edge in edges:
        for vertex in graph.ends[edge]:
            exits[vertex].append(edge)
    waiting = edges[::-1]
    while waiting:
        if (edge := waiting.pop()) not in order:
            order[edge] = None
            for vertex in graph.ends[edge]:
                waiting += exits[vertex]
                exits[vertex] = []
    return list(order)


def without_distant_ties(network: Network, own: int, changes: dict[int, int], bids: Bids) -> dict[int, int]:
    """Return the changes of workload that the edge `own` causes, the nearest first.

    Elsewhere the solver may swap one cycle's halves at no cost, which has nothing to do with that edge.
    """
    part = network.backend.components(network.graph.subgraph(changes))
    home = {edge: part[network.edges[edge].u] for edge in changes}
    costs: Counter[int] = Counter()
    degrees: Counter[int] = Counter()
    for edge, change in changes.items():
        costs[home[edge]] += change * bids.integers[edge]
        degrees.update(network.graph.ends[edge] * abs(change))
    real = {home.get(own), *(label for label, cost in costs.items() if cost)}
    real |= {part[vertex] for vertex, degree in degrees.items() if degree % 2}
    near = network.backend.nearest_sources(network.graph, [1] * len(network.edges), network.graph.ends[own])
    nearest_first = sorted(changes, key=lambda edge: near.distance[network.edges[edge].u])
    return {edge: changes[edge] for edge in nearest_first if home[edge] in real}
