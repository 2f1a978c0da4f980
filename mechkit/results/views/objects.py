"""An outcome for other libraries. They compute in floats, so the exact payment stands beside it as text."""

import copy
from fractions import Fraction
from typing import Any

from mechkit.extras import optional
from mechkit.graphs.checks import network_of
from mechkit.plain import is_instance
from mechkit.results.settlement import Settlement
from mechkit.results.views.tables import Record, payment_records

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


def _float_records(outcome: Settlement) -> list[Record]:
    records = payment_records(outcome)
    for record in records:
        if "payment" in record:
            record["payment_exact"] = None if record["payment"] is None else str(record["payment"])
        record.update({key: float(value) for key, value in record.items() if isinstance(value, Fraction)})
    return records


def to_pandas(outcome: Settlement) -> Any:
    return optional("pandas", "pandas", "to_pandas").DataFrame(_float_records(outcome))


def to_graph(outcome: Settlement) -> Any:
    records = _float_records(outcome)
    graphs = (
        each
        for each in outcome.auction.sources
        if any(is_instance(each, name, "Graph") for name in ("networkx", "igraph"))
    )
    original = next(graphs, None)
    if original is None:
        return _new_graph(outcome, records)
    graph = copy.deepcopy(original) if is_instance(original, "igraph", "Graph") else original.copy()
    edges = graph.es if is_instance(graph, "igraph", "Graph") else graph.edges
    for award, record in zip(outcome.awards, records, strict=True):
        results = {key: record[key] for key in _RESULTS if record.get(key) is not None}
        # Both arcs of a merged street show its result. `agent` tells that they are one.
        for key in (award.agent.id, award.agent.alias):
            for name, value in (results | {"agent": str(award.agent.id)}).items() if key is not None else ():
                edges[key][name] = value
    return graph


def _new_graph(outcome: Settlement, records: list[Record]) -> Any:
    import networkx as nx

    network = network_of(outcome.auction, "to_graph")
    graph = nx.MultiGraph() if len(network.two_way) == len(network.edges) else nx.MultiDiGraph()
    graph.add_nodes_from(network.vertices)
    for name, point in zip(network.vertices, network.coordinates, strict=False):
        graph.nodes[name].update(zip("xy", point or (), strict=False))
    for record in records:
        u, v, key = (record.pop(column) for column in ("u", "v", "id"))
        graph.add_edge(u, v, key, **{name: value for name, value in record.items() if value is not None})
    return graph
