"""An outcome as attributes on the edges of another library's graph."""

import copy
from typing import Any

from mechkit import Auction
from mechkit.tables import is_instance

_RESULTS = (
    "workload",
    "obliged",
    "payment",
    "payment_exact",
    "owner_payment",
    "overpayment",
    "surplus",
    "monopolist",
)


def with_results(auction: Auction, records: list[dict[str, Any]]) -> Any:
    """Return a copy of the graph that was read, or else a new one of networkx, with these records on its edges."""
    graphs = (
        each
        for each in auction.sources
        if any(is_instance(each, name, "Graph") for name in ("networkx", "igraph"))
    )
    original = next(graphs, None)
    if original is None:
        return _new_graph(auction, records)
    graph = copy.deepcopy(original) if is_instance(original, "igraph", "Graph") else original.copy()
    edges = graph.es if is_instance(graph, "igraph", "Graph") else graph.edges
    for agent, record in zip(auction.agents, records, strict=True):
        results = {key: record[key] for key in _RESULTS if record.get(key) is not None}
        # Both arcs of a merged street show its result. `agent` tells that they are one.
        for key in (agent.id, agent.alias):
            for name, value in (results | {"agent": str(agent.id)}).items() if key is not None else ():
                edges[key][name] = value
    return graph


def _new_graph(auction: Auction, records: list[dict[str, Any]]) -> Any:
    import networkx as nx

    network = auction.problem
    graph = nx.MultiGraph() if len(network.two_way) == len(network.edges) else nx.MultiDiGraph()
    graph.add_nodes_from(network.vertices)
    for name, point in zip(network.vertices, network.coordinates, strict=False):
        graph.nodes[name].update(zip("xy", point or (), strict=False))
    for record in records:
        u, v, key = (record.pop(column) for column in ("u", "v", "id"))
        graph.add_edge(u, v, key, **{name: value for name, value in record.items() if value is not None})
    return graph
