"""What a reader is."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs


@attrs.frozen(kw_only=True)
class ReadOptions:
    """What the user has said about the input.

    - `bid`, `ends`: the column or attribute of the bids, and the two columns of an edge's ends.
    - `decimal`, `encoding`, `sheet`: how a table was saved, where that is not plain from the file.
      `sheet` may list several names, for the several files of a run.
    - `streets`: "drive" or "walk", for OpenStreetMap.
    - `bids`, `nodes`: tables of bids by edge id, and of coordinates by vertex. With `bids`, a reader need find none.
    - `required`: conditions such as "highway=residential", of which a required edge meets any.
    - `start`, `end`, `visit`: the vertices where the tour begins and finishes, and a list that it must pass.
    - `columns`: the column that plays a role, such as `{"reserve": "cap"}`. None says that no column does.
    - `ignore_directions`: every edge is two-way, so a reader need not understand the directions.
    - `keep_arcs`: opposite arcs with equal bids stay two one-way edges.
    - `crs`: the coordinate system, such as "EPSG:27700", or "plane" for none.
    - `where`: conditions such as "status=valid" or "status!=withdrawn". Only the rows that meet them count.
    - `snap`: the distance in metres within which the ends of lines meet.
    """

    bid: str | None = None
    ends: str | Sequence[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: Any = None
    streets: str = "drive"
    bids: Any = None
    nodes: Any = None
    required: str | Sequence[str] = ()
    start: Hashable = None
    end: Hashable = None
    visit: Any = ()
    columns: Mapping[str, str | None] | Sequence[str] | str = ()
    ignore_directions: bool = False
    keep_arcs: bool = False
    crs: Any = None
    where: Mapping[str, Any] | Sequence[str] | str = ()
    snap: Any = None

    @property
    def _joins_tables(self) -> bool:
        """Then a sheet or a column that one file lacks may be another's."""
        return self.bids is not None or self.nodes is not None


@attrs.frozen
class Reader:
    """A file format. `read` returns an `Auction`. If it cannot take the file whole, it raises `InputError`.

    It gets the file unpacked. `recognises` is given the first few kilobytes, for files whose name does not tell.
    """

    name: str
    read: Callable[[Path, ReadOptions], object]
    suffixes: tuple[str, ...] = ()
    summary: str = ""
    recognises: Callable[[bytes], object] | None = None
