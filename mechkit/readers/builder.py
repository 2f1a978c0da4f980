"""From the edges that a reader found to an auction over a network."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.core.auction import Agent, Auction
from mechkit.errors import InputError
from mechkit.graphs.network import Edge, Network, Point
from mechkit.readers.limits import check_count


@attrs.frozen
class Row:
    """One edge, between vertices by name. `shape` holds the points of its course, from `u` to `v`."""

    u: Hashable
    v: Hashable
    agent: Agent
    directed: bool = False
    required: bool = False
    shape: Sequence[Point] = ()

    def turned(self) -> "Row":
        return attrs.evolve(self, u=self.v, v=self.u, shape=self.shape[::-1])


def build(
    rows: Iterable[Row],
    vertices: Iterable[Hashable] = (),
    coordinates: Mapping[Any, Point] | None = None,
    geographic: bool = False,
) -> Auction:
    positions = {name: position for position, name in enumerate(dict.fromkeys(vertices))}
    edges, agents, shapes = [], [], []
    for row in rows:
        u, v = (positions.setdefault(name, len(positions)) for name in (row.u, row.v))
        edges.append(Edge(u, v, row.directed, row.required))
        agents.append(row.agent)
        shapes.append(row.shape)
        check_count(len(edges))
    if not edges:
        raise InputError("the network has no edges")
    points = [coordinates.get(name) for name in positions] if coordinates else ()
    network = Network(
        positions, edges, coordinates=points, shapes=shapes if any(shapes) else (), geographic=geographic
    )
    return Auction(network, agents)
