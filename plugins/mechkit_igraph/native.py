"""What igraph does for this backend. It is imported on first use."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mechkit_igraph import small

_WORTH_IMPORTING = 100


def components(size: int, ends: Any, strong: bool = False) -> list[int]:
    lowest: dict[int, int] = {}
    if size + len(ends) >= _WORTH_IMPORTING:
        membership = _graph(size, ends, strong).connected_components().membership
    else:
        membership = (
            small.strong_labels(size, ends) if strong else small.joined(size, ends, range(len(ends)))[1]
        )
    return [lowest.setdefault(part, vertex) for vertex, part in enumerate(membership)]


def spanning_forest(size: int, ends: Any, weights: Sequence[int]) -> list[int]:
    """Return a minimum spanning forest. igraph computes in doubles and has no tie rule, so it gets weights as ranks."""
    order = sorted(range(len(ends)), key=weights.__getitem__)
    if size + len(ends) < _WORTH_IMPORTING:
        return sorted(small.joined(size, ends, order)[0])
    return sorted(_graph(size, ends).spanning_tree(weights=np.argsort(order).tolist(), return_tree=False))


def bridges_and_blocks(size: int, ends: Any) -> tuple[list[int], list[int]]:
    """The bridges, and a label for each vertex's component without them."""
    if size + len(ends) < _WORTH_IMPORTING:
        found = small.bridges(size, ends)
        return found, small.joined(size, ends, set(range(len(ends))).difference(found))[1]
    graph = _graph(size, ends)
    bridges = graph.bridges()
    graph.delete_edges(bridges)
    return bridges, graph.connected_components().membership


def _graph(size: int, ends: Any, directed: bool = False) -> Any:
    import igraph

    return igraph.Graph(n=size, edges=ends, directed=directed)
