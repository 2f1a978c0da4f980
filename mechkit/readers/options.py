"""The options of reading: checked once, and then watched, so that none is ignored in silence."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.errors import InputError, listing, notice, unknown_name
from mechkit.graphs.options import take_ends
from mechkit.readers.formats.tabular import inputs_in, wanted_sheets
from mechkit.readers.roles.finder import Roles
from mechkit.readers.roles.role import OF_EVERY_TABLE, Role
from mechkit.readers.tables.headings import folded, named_columns
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.option import Option, flag_of
from mechkit.registry.problem_type import ProblemType
from mechkit.registry.reader import ReadOptions

_OF_FORMATS = ("bid", "decimal", "encoding", "sheet", "columns")
_OF_EVERY_INPUT = (*_OF_FORMATS, "where")
_FIELDS = attrs.fields_dict(ReadOptions)


@attrs.frozen(kw_only=True)
class WatchedOptions(ReadOptions):
    """Options that note which of them were `seen`. That serves any reader, with nothing for it to declare.

    `chosen` names those that are not at their defaults, and `types` are the problem types that declare the rest.
    """

    types: tuple[ProblemType, ...]
    chosen: tuple[str, ...]
    seen: set[str] = attrs.field(factory=set, eq=False, repr=False)

    def __getattribute__(self, name: str) -> Any:
        if name in _FIELDS:
            object.__getattribute__(self, "seen").add(name)
        return object.__getattribute__(self, name)

    def __getitem__(self, name: str) -> Any:
        self.seen.add(name)
        return super().__getitem__(name)

    def public_columns(self) -> dict[str, Any]:
        """Return the entries of `columns` that name no role. The option counts as `seen` only if there are any."""
        given = object.__getattribute__(self, "columns")
        found = {name: heading for name, heading in given.items() if name not in role_names(self.types)}
        if found:
            self.seen.add("columns")
        return found

    def that_affect(self, what: str) -> list[str]:
        """Return those of the `chosen` that affect the "problem", the "format" or the "run"."""
        declared = {name: option.affects for name, option in declared_by(self.types).items()}
        return [name for name in self.chosen if declared.get(name, "format") == what]


def declared_by(types: Iterable[ProblemType]) -> dict[str, Option]:
    """Return the types' own options by name. If several declare one name, the first describes it."""
    found: dict[str, Option] = {}
    for each in types:
        for option in each.options:
            found.setdefault(option.name, option)
    return found


def reading_names(types: Iterable[ProblemType]) -> list[str]:
    return [*_OF_EVERY_INPUT, *declared_by(types)]


def unknown_option(name: str, types: Iterable[ProblemType]) -> InputError:
    return InputError(
        f"unknown option {name!r}. Those for reading are {listing(reading_names(types), 30)}. "
        "A problem of your own goes in with its bids, as mechkit.Auction(problem, bids)"
    )


def watched(given: Mapping[str, Any], types: tuple[ProblemType, ...]) -> WatchedOptions:
    declared = declared_by(types)
    for name in given.keys() - reading_names(types):
        raise unknown_option(name, types)
    if given.get("decimal") not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {given['decimal']!r}")
    values = dict(given)
    for name, option in declared.items():
        if values.get(name) is None or (isinstance(values[name], tuple) and not values[name]):
            values[name] = option.default
    values["columns"], values["where"] = _by_role(given.get("columns") or (), types), given.get("where") or ()
    if isinstance(sheets := given.get("sheet"), list | tuple) and len(sheets) < 2:
        values["sheet"] = next(iter(sheets), None)
    if "bid" in values["columns"]:
        values["bid"] = values["columns"].pop("bid")
    take_ends(values)
    explicit = {name for name, value in given.items() if value is not None} | {"bid", "ends"}
    chosen = tuple(
        name for name in values if name in explicit and _is_chosen(values[name], declared.get(name))
    )
    of_files = [name for name in chosen if name in declared and declared[name].is_file]
    return WatchedOptions(
        **{name: value for name, value in values.items() if name in _FIELDS},
        further={name: value for name, value in values.items() if name not in _FIELDS},
        files=tuple(each for name in of_files for each in inputs_in(values[name])),
        types=types,
        chosen=chosen,
    )


def _is_chosen(value: Any, option: Option | None) -> bool:
    if value is None or (isinstance(value, str | bool | tuple | list | dict) and not value):
        return False
    return not (
        option
        and option.affects == "format"
        and type(value) is type(option.default)
        and value == option.default
    )


def _by_role(given: Any, types: Iterable[ProblemType]) -> dict[str, Any]:
    """Return the option `columns`. A name that is no role may be that of a public column, which a mechanism reads."""
    known = {folded(name): role.name for role in _roles_of(types) for name in (role.name, *role.aliases)}
    columns = named_columns(given)
    for name in columns:
        is_misspelt = folded(name) not in known and difflib.get_close_matches(folded(name), known, cutoff=0.8)
        if is_misspelt and name not in _declared_columns():
            raise unknown_role(name, types)
    return {known.get(folded(name), name): heading for name, heading in columns.items()}


def _declared_columns() -> set[str]:
    return {name for mechanism in registry().parts(kinds.MECHANISM) for name in mechanism.columns}


def role_names(types: Iterable[ProblemType]) -> list[str]:
    return list(dict.fromkeys(role.name for role in _roles_of(types)))


def _roles_of(types: Iterable[ProblemType]) -> list[Role]:
    return [*OF_EVERY_TABLE, *(role for each in types for role in each.roles)]


def unknown_role(name: str, types: Iterable[ProblemType], declared: Iterable[str] = ()) -> InputError:
    return unknown_name("role for --column:", name, [*declared, *role_names(types)])


def refuse_those_of_other_types(options: WatchedOptions, problem: Any) -> None:
    own = declared_by(each for each in options.types if isinstance(problem, each.problem))
    for name in options.that_affect("problem"):
        if name not in own:
            other = next(each for each in options.types if name in declared_by([each]))
            raise InputError(f"{flag_of(name)} is for {other.name}s, and the problem is none")
    for name in options.that_affect("run"):
        if name not in own:
            notice(f"{flag_of(name)} has no effect on this input")


def report_unused(options: WatchedOptions, tables: Sequence[Roles], lists_bidders: bool) -> None:
    """Say which options no reader looked at, and refuse a column or sheet that none of the `tables` had."""
    for name in options.that_affect("problem"):
        if name not in options.seen:
            raise InputError(f"{flag_of(name)} cannot change this input, whose problem has been made already")
    for name in options.that_affect("format"):
        if name not in options.seen:
            notice(f"{flag_of(name).replace('--columns', '--column')} has no effect on this input")
    for role, heading in named_columns(options.columns).items():
        is_applied = any(role in roles.as_named for roles in tables)
        if not lists_bidders and role not in role_names(options.types):
            raise unknown_role(role, options.types)
        if tables and heading and not is_applied:
            raise InputError(
                f"--column {role}={heading}: no table in which that role counts has such a column"
            )
    sheets = [roles.table.sheet for roles in tables if roles.table.sheet]
    for name in (name for name in wanted_sheets(options) if sheets and name not in sheets):
        raise InputError(f"--sheet {name}: no file has such a sheet or layer with the right columns")
