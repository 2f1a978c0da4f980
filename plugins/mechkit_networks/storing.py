"""A network and its tour in an outcome's JSON, and in the file of a witness."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from mechkit import Agent, Auction, Network, Outcome, ReadOptions, Tour
from mechkit_networks.reading.builder import EdgeRow, Point, build
from mechkit_networks.reading.stops import with_stops


def write_outcome(outcome: Outcome, document: dict[str, Any]) -> None:
    network: Network = outcome.auction.problem
    del document["problem_type"]  # in this format, the ends `u` and `v` of each agent mark a network
    if outcome.tour:
        document["tour"] = {"nodes": outcome.tour.nodes, "edges": outcome.tour.edges}
    if network.shapes:
        rows = zip(document["agents"], network.shapes, strict=True)
        document["agents"] = (row | {"shape": shape} if shape else row for row, shape in rows)
    places = zip_longest(network.vertices, network.coordinates)
    document |= network.named_stops()
    document["geographic"] = network.geographic
    document["vertices"] = [{"id": name} | ({"at": point} if point else {}) for name, point in places]


def read_outcome(document: Mapping[str, Any], agents: Sequence[Agent]) -> tuple[Auction, Tour | None]:
    rows = (
        EdgeRow(
            _name(row["u"]),
            _name(row["v"]),
            agent,
            row["directed"],
            row["required"],
            list(map(_point, row.get("shape", ()))),
        )
        for row, agent in zip(document["agents"], agents, strict=True)
    )
    vertices = {_name(vertex["id"]): vertex for vertex in document.get("vertices", ())}
    points = {name: _point(vertex["at"]) for name, vertex in vertices.items() if "at" in vertex}
    stops = {role: _name(document[role]) for role in ("start", "end", "visit") if role in document}
    auction = with_stops(
        build(rows, vertices, points, document.get("geographic", False)), ReadOptions(**stops)
    )
    tour = document["tour"]
    return auction, tour and Tour(map(_name, tour["nodes"]), map(_name, tour["edges"]))


def _name(value: Any) -> Any:
    return tuple(map(_name, value)) if isinstance(value, list) else value


def _point(pair: list[Any]) -> Point:
    return float(pair[0]), float(pair[1])


def fingerprint(network: Network) -> dict[str, Any]:
    """Return the network as data for a checkpoint. Checkpoints keep digests of this, so it must never change."""
    shape = [
        len(network.vertices),
        [[edge.u, edge.v, edge.directed, edge.required] for edge in network.edges],
    ]
    if network.stops:
        shape.append([network.start, network.end, network.visit])
    return {"problem": shape, "vertices": list(map(str, network.vertices))}


def input_rows(network: Network, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    marks = [name for name in ("directed", "required") if any(getattr(edge, name) for edge in network.edges)]
    table = []
    for row, edge in zip(rows, network.edges, strict=True):
        ends = {"u": network.vertices[edge.u], "v": network.vertices[edge.v]}
        table.append(
            {"id": row["id"], **ends, "bid": row["bid"], **{name: getattr(edge, name) for name in marks}}
            | row
        )
    return table
