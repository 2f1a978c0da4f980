"""networkx and igraph graphs. They are only read, never changed."""

from collections import Counter
from typing import Any

from mechkit.core.values.auction import Auction
from mechkit.errors import InputError
from mechkit.readers.attributed import Link, read_attributed
from mechkit.registry.reader import ReadOptions


def read_networkx(graph: Any, options: ReadOptions) -> Auction:
    """An agent's id is its edge's key in the graph: (u, v), or (u, v, key) in a multigraph."""
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    are_arcs = graph.is_directed()
    links = [
        Link(u, v, (u, v, *key), are_arcs, data, None if are_arcs else (v, u, *key))
        for u, v, *key, data in edges
    ]
    return read_attributed(dict(graph.nodes(data=True)), links, graph.graph.get("crs"), options)


def read_igraph(graph: Any, options: ReadOptions) -> Auction:
    """An agent's id is its edge's index. Vertices go by their `name` attribute, or else by index."""
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"two vertices have the name {name!r}")
    nodes = {name: vertex.attributes() for name, vertex in zip(names, graph.vs, strict=True)}
    links = [
        Link(names[edge.source], names[edge.target], edge.index, graph.is_directed(), edge.attributes())
        for edge in graph.es
    ]
    return read_attributed(nodes, links, graph["crs"] if "crs" in graph.attributes() else None, options)
