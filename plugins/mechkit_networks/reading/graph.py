"""A graph whose vertices and edges carry attributes, as GraphML, networkx and igraph give it."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.tables import Table
from mechkit_networks.reading.arcs import is_osmnx
from mechkit_networks.reading.map_table import table_of_records

Data = Mapping[Any, Any]


@attrs.frozen
class Link:
    """An edge as the graph has it. Unless it `is_arc`, the order of its ends means nothing.

    `sign` is a direction that the format states for this very edge: 1 along it, -1 against it, or 0 for both.
    """

    u: Hashable
    v: Hashable
    id: Hashable
    is_arc: bool
    data: Data
    alias: Hashable = None
    sign: int | None = None


@attrs.frozen
class AttributedGraph:
    """A graph as a format gives it: each vertex's attributes, the edges, and the coordinate system if it has one."""

    nodes: Mapping[Hashable, Data]
    links: Sequence[Link]
    crs: object = None

    def table(self) -> Table:
        """Return the edges' attributes as a table."""
        return table_of_records(
            [link.data for link in self.links], [f"edge {link.id!r}" for link in self.links]
        )


def are_streets(links: Sequence[Link]) -> bool:
    """Return whether these links are streets of a graph that OSMnx made."""
    names = {name for link in links for name in link.data}
    return is_osmnx(names) and all("osmid" in link.data for link in links)
