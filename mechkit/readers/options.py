"""The options of reading: checked once, and then watched, so that none is ignored in silence."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mechkit.errors import InputError, listing, notice
from mechkit.readers.formats.workbook import wanted_sheets
from mechkit.readers.projection import crs_text
from mechkit.readers.roles.deciding import Roles
from mechkit.readers.roles.finder import by_role
from mechkit.registry.reader import ReadOptions

_OF_FORMATS = (
    "bid",
    "ends",
    "decimal",
    "encoding",
    "sheet",
    "streets",
    "columns",
    "keep_arcs",
    "crs",
    "snap",
)


@attrs.frozen(kw_only=True)
class WatchedOptions(ReadOptions):
    """It notes which options were looked at. That serves every reader, a third party's too, with nothing to declare."""

    _takes: type = object
    """The kind of problem that the mechanism takes."""
    _seen: set[str] = attrs.field(factory=set, eq=False, repr=False)

    def __getattribute__(self, name: str) -> Any:
        if name in _OF_FORMATS:
            object.__getattribute__(self, "_seen").add(name)
        return object.__getattribute__(self, name)


def unknown_option(name: str) -> InputError:
    return InputError(
        f"unknown option {name!r}. Those for reading are {listing(attrs.fields_dict(ReadOptions), 20)}. "
        "A problem of your own goes in with its bids, as mechkit.Auction(problem, bids)"
    )


def watched(given: Mapping[str, Any], takes: type) -> WatchedOptions:
    for name in given.keys() - attrs.fields_dict(ReadOptions):
        raise unknown_option(name)
    if given.get("decimal") not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {given['decimal']!r}")
    columns = by_role(given.get("columns") or ())
    options = {
        **given,
        "columns": columns,
        "crs": crs_text(given.get("crs")),
        "where": given.get("where") or (),
    }
    if isinstance(sheets := given.get("sheet"), list | tuple) and len(sheets) < 2:
        options["sheet"] = next(iter(sheets), None)
    if "bid" in columns:
        options["bid"] = columns.pop("bid")
    if columns.get("u") and columns.get("v"):
        options["ends"] = (columns.pop("u"), columns.pop("v"))
    if columns.get("u") or columns.get("v"):
        raise InputError("name the columns of both ends, as in --ends from,to")
    return WatchedOptions(**options, takes=takes)


def report_unused(options: WatchedOptions, tables: Sequence[Roles]) -> None:
    """`tables` are all that were read."""
    seen, usual = set(options._seen), ReadOptions()
    for name in _OF_FORMATS:
        if name not in seen and (value := getattr(options, name)) and value != getattr(usual, name):
            notice(f"--{name.replace('_', '-').replace('columns', 'column')} has no effect on this input")
    for role, heading in by_role(options.columns).items():
        if tables and heading and not any(role in roles.as_named for roles in tables):
            raise InputError(
                f"--column {role}={heading}: no table in which that role counts has such a column"
            )
    sheets = [roles.table.sheet for roles in tables if roles.table.sheet]
    for name in (name for name in wanted_sheets(options) if sheets and name not in sheets):
        raise InputError(f"--sheet {name}: no file has such a sheet or layer with the right columns")
