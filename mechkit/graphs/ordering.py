"""The order in which a network's edges are priced."""

from mechkit.graphs.graph import Graph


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
