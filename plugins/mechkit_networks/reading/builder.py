"""From the edges that a reader found to an auction over a network."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, count
from operator import attrgetter
from typing import Any

import attrs

from mechkit import Agent, Auction, Edge, InputError, Network
from mechkit.files import at_most, check_count
from mechkit.text import show

Point = tuple[float, float]


@attrs.define  # a frozen one takes three times as long to make
class EdgeRow:
    """One edge, between vertices by name. `shape` holds the points of its course, from `u` to `v`."""

    u: Hashable
    v: Hashable
    agent: Agent
    directed: bool = False
    required: bool = False
    shape: Sequence[Point] = ()

    def turned(self) -> "EdgeRow":
        return attrs.evolve(self, u=self.v, v=self.u, shape=self.shape[::-1])


def require_costs(agents: Iterable[Agent]) -> None:
    """Refuse a negative bid or reserve. Call this before arcs are joined, since the higher bid would hide it."""
    for agent in agents:
        for what, value in (("bid", agent.bid), ("reserve", agent.reserve)):
            if value is not None and value.numerator < 0:
                raise InputError(
                    f"{agent.place}: the {what} is negative: {show(value)}. "
                    "In a network, shortest paths and matchings need costs of at least 0"
                )


def build(
    rows: Iterable[EdgeRow],
    vertices: Iterable[Hashable] = (),
    coordinates: Mapping[Any, Point] | None = None,
    geographic: bool = False,
) -> Auction:
    """Return the auction with an edge for each row. `vertices` come first, and may include ones without an edge."""
    rows = list(at_most(rows))
    check_count(len(rows), "edges")
    if not rows:
        raise InputError("the network has no edges")
    names = dict.fromkeys(chain(vertices, chain.from_iterable(map(attrgetter("u", "v"), rows))))
    positions = dict(zip(names, count(), strict=False))
    edges = [Edge(positions[row.u], positions[row.v], row.directed, row.required) for row in rows]
    agents, shapes = tuple(row.agent for row in rows), [row.shape for row in rows]
    require_costs(agents)
    points = [coordinates.get(name) for name in positions] if coordinates else ()
    network = Network(
        positions, edges, coordinates=points, shapes=shapes if any(shapes) else (), geographic=geographic
    )
    return Auction(network, agents)
