"""What a reader is."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.graphs.options import NetworkOptions


@attrs.frozen(kw_only=True)
class ReadOptions(NetworkOptions):
    """What the user has said about the input. `options[name]` gives any of these, or a problem type's own `Option`.

    - `bid`: the column or attribute of the bids.
    - `decimal`, `encoding`, `sheet`: how a table was saved, where that is not plain from the file.
      `sheet` may list several names, for the several files of a run.
    - `bids`: a table of bids by id. With it, a reader need find none.
    - `columns`: the column that plays a role, such as `{"reserve": "cap"}`. None says that no column does.
    - `where`: conditions such as "status=valid" or "status!=withdrawn". Only the rows that meet them count.
    - `further`: the values of the options that are no field here, by name.
    - `files`: the further inputs that any of the options name.
    """

    bid: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: Any = None
    bids: Any = None
    columns: Mapping[str, str | None] | Sequence[str] | str = ()
    where: Mapping[str, Any] | Sequence[str] | str = ()
    further: Mapping[str, Any] = attrs.Factory(dict)
    files: tuple[Any, ...] = ()

    def __getitem__(self, name: str) -> Any:
        return self.further[name] if name in self.further else getattr(self, name)


@attrs.frozen
class Reader:
    """A file format. `read(path, options)` returns an `Auction` or a `Reading`, or raises `InputError`.

    It gets the file unpacked, up to `most_bytes`. `recognises` is given the first few kilobytes, for files whose name
    does not tell, and a zip archive is its own if it holds a file with one of the endings `in_archives`. One that
    `is_general` takes nearly any file of its kind, and so gives way to a reader that recognises the content.
    `advises` is given the start of a file that no other reader claims, and may return why it cannot be read.
    """

    name: str
    read: Callable[..., object]
    suffixes: tuple[str, ...] = ()
    summary: str = ""
    recognises: Callable[[bytes], object] | None = None
    in_archives: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    is_general: bool = attrs.field(default=False, kw_only=True)
    advises: Callable[[bytes], str | None] | None = attrs.field(default=None, kw_only=True)
    most_bytes: int | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class TableReader(Reader):
    """A format that holds tables of any kind. `read(path, options, layout)` returns the `Table` with that layout."""
