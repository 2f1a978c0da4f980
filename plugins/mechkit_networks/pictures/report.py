"""The map in the report."""

from collections.abc import Iterator
from importlib import resources

import numpy as np

from mechkit import Auction, Network, Outcome, Picture
from mechkit_networks.pictures.courses import drawn_courses, has_coordinates

_EXTENT = 100_000
_SCRIPTS = ("view.js", "map.js", "gestures.js", "colours.js", "touring.js")


def map_picture(outcome: Outcome) -> Picture:
    network: Network = outcome.auction.problem
    lines = drawn_courses(outcome.auction)
    points = np.array([point for line in lines for point in line])
    corner, scale = points.min(axis=0), _EXTENT / (np.ptp(points, axis=0).max() or 1)
    starts, ends = ([str(network.vertices[pair[end]]) for pair in network.graph.ends] for end in (0, 1))
    edges = [
        {
            "u": u,
            "v": v,
            "directed": edge.directed,
            "line": ((np.array(line) - corner) * scale).round().astype(int).tolist(),
        }
        for u, v, edge, line in zip(starts, ends, network.edges, lines, strict=True)
    ]
    steps = _steps(outcome)
    return Picture(
        _text("map.html"),
        script="\n".join(map(_text, _SCRIPTS)),
        data={"edges": edges, "tour": steps},
        title="Tour and payments" if steps else "Payments",
        notes=list(_notes(outcome.auction)),
        columns={"street": [agent.name for agent in outcome.auction.agents], "from": starts, "to": ends},
    )


def _steps(outcome: Outcome) -> list[tuple[int, bool]]:
    """Return the edge of each step, and whether it is walked from `u` to `v`."""
    if not outcome.tour:
        return []
    network, steps = outcome.auction.problem, []
    for edge_id, here in zip(outcome.tour.edges, outcome.tour.nodes, strict=False):
        position = outcome.auction.position(edge_id)
        steps.append((position, network.vertices[network.edges[position].u] == here))
    return steps


def _notes(auction: Auction) -> Iterator[str]:
    if not has_coordinates(auction.problem):
        yield "The input has no coordinates for some or all vertices, so the map is a computed layout."
    if any("osmid" in agent.attributes for agent in auction.agents):
        yield "Map data © OpenStreetMap contributors, under the Open Database Licence."


def _text(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")
