"""What the user can say about a network. Any reader of networks may look at these."""

from collections.abc import Hashable, Sequence
from typing import Any

import attrs

from mechkit.errors import InputError


def crs_text(crs: object) -> str | None:
    """Return a coordinate system as text, since pyproj's own objects search a database whenever they are compared."""
    return None if crs is None else f"EPSG:{crs}" if isinstance(crs, int) else str(crs)


@attrs.frozen(kw_only=True)
class NetworkOptions:
    """The fields of `ReadOptions` that are about networks.

    - `ends`: the two columns of an edge's ends.
    - `nodes`: a table of coordinates by vertex.
    - `required`: conditions such as "highway=residential", of which a required edge meets any.
    - `start`, `end`, `visit`: the vertices where the tour begins and finishes, and a list that it must pass.
    - `ignore_directions`: every edge is two-way, so a reader need not understand the directions.
    - `keep_arcs`: opposite arcs with equal bids stay two one-way edges.
    - `streets`: "drive" or "walk", for OpenStreetMap.
    - `crs`: the coordinate system, such as "EPSG:27700", or "plane" for none.
    - `snap`: the distance in metres within which the ends of lines meet.
    """

    ends: str | Sequence[str] | None = None
    nodes: Any = None
    required: str | Sequence[str] = ()
    start: Hashable = None
    end: Hashable = None
    visit: Any = ()
    ignore_directions: bool = False
    keep_arcs: bool = False
    streets: str = "drive"
    crs: Any = attrs.field(default=None, converter=crs_text)
    snap: Any = None


def take_ends(options: dict[str, Any]) -> None:
    """Move the columns that are named for the roles u and v to `ends`, where readers look for them."""
    columns = options["columns"]
    if columns.get("u") and columns.get("v"):
        options["ends"] = (columns.pop("u"), columns.pop("v"))
    if columns.get("u") or columns.get("v"):
        raise InputError("name the columns of both ends, as in --ends from,to")
