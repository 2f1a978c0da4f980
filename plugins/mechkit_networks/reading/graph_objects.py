"""networkx and igraph graphs. They are only read, never changed."""

from collections import Counter
from typing import Any

from mechkit import InputError
from mechkit_networks.reading.graph import AttributedGraph, Link


def read_networkx(graph: Any) -> AttributedGraph:
    """Read a networkx graph. An agent's id is its edge's key: (u, v), or (u, v, key) in a multigraph."""
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    are_arcs = graph.is_directed()
    links = [
        Link(u, v, (u, v, *key), are_arcs, data, None if are_arcs else (v, u, *key))
        for u, v, *key, data in edges
    ]
    return AttributedGraph(dict(graph.nodes(data=True)), links, graph.graph.get("crs"))


def read_igraph(graph: Any) -> AttributedGraph:
    """Read an igraph graph. An agent's id is its edge's index. Vertices go by their `name`, or else by index."""
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"two vertices have the name {name!r}")
    nodes = {name: vertex.attributes() for name, vertex in zip(names, graph.vs, strict=True)}
    links = [
        Link(names[edge.source], names[edge.target], edge.index, graph.is_directed(), edge.attributes())
        for edge in graph.es
    ]
    return AttributedGraph(nodes, links, graph["crs"] if "crs" in graph.attributes() else None)
