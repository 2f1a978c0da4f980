"""Reading options that remember what became of them, so that none is ignored in silence."""

from collections.abc import Mapping
from typing import Any

import attrs

from mechkit.errors import InputError, listing, notice, unknown_name
from mechkit.readers.headings import ROLES, folded
from mechkit.readers.projection import crs_text
from mechkit.registry.reader import ReadOptions

_OF_FORMATS = ("bid", "ends", "decimal", "encoding", "sheet", "streets", "columns", "keep_arcs", "crs")
_ROLE_BY_NAME = {folded(role): role for role in ROLES} | {"direction": "directed", "oneway": "directed"}


@attrs.define
class Log:
    """The options that a reader looked at, the roles that `columns` filled, and facts of the network's table."""

    options: set[str] = attrs.Factory(set)
    roles: set[str] = attrs.Factory(set)
    bid_column: str | None = None
    delimiter: str = ","


@attrs.frozen(kw_only=True)
class _Watched(ReadOptions):
    """Watching the attributes serves every reader, a third party's too, with nothing to declare."""

    log: Log = attrs.field(factory=Log, eq=False, repr=False)

    def __getattribute__(self, name: str) -> Any:
        if name in _OF_FORMATS:
            object.__getattribute__(self, "log").options.add(name)
        return object.__getattribute__(self, name)


def unknown_option(name: str) -> InputError:
    return InputError(
        f"unknown option {name!r}. Those for reading are {listing(attrs.fields_dict(ReadOptions), 20)}. "
        "A problem of your own goes in with its bids, as mechkit.Auction(problem, bids)"
    )


def watched(given: Mapping[str, Any]) -> ReadOptions:
    for name in given.keys() - attrs.fields_dict(ReadOptions):
        raise unknown_option(name)
    if given.get("decimal") not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {given['decimal']!r}")
    columns = _by_role(given.get("columns") or ())
    options = {**given, "columns": columns, "crs": crs_text(given.get("crs"))}
    if "bid" in columns:
        options["bid"] = columns.pop("bid")
    if columns.get("u") and columns.get("v"):
        options["ends"] = (columns.pop("u"), columns.pop("v"))
    if columns.get("u") or columns.get("v"):
        raise InputError("name the columns of both ends, as in --ends from,to")
    return _Watched(**options)


def log_of(options: ReadOptions) -> Log:
    return options.log if isinstance(options, _Watched) else Log()


def named_columns(options: ReadOptions) -> Mapping[str, str | None]:
    return _by_role(options.columns)


def report_unused(options: ReadOptions) -> None:
    used, usual = set(log_of(options).options), ReadOptions()
    for name in _OF_FORMATS:
        if name not in used and (value := getattr(options, name)) and value != getattr(usual, name):
            notice(f"--{name.replace('_', '-').replace('columns', 'column')} has no effect on this input")
    for role, heading in named_columns(options).items():
        if "columns" in used and heading and role not in log_of(options).roles:
            raise InputError(
                f"--column {role}={heading}: no table in which that role counts has such a column"
            )


def _by_role(given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        entries = [given] if isinstance(given, str) else list(given)
        for entry in entries:
            if "=" not in str(entry):
                raise InputError(f"--column takes ROLE=COLUMN or ROLE=none, not {entry!r}")
        given = dict(entry.split("=", 1) for entry in entries)
    for role in given:
        if folded(role) not in _ROLE_BY_NAME:
            raise unknown_name("role for --column:", role, ROLES)
    return {
        _ROLE_BY_NAME[folded(role)]: None if heading in (None, "", "none") else str(heading)
        for role, heading in given.items()
    }
