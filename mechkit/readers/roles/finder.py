"""Giving out the roles of one table: to the column that the user names, or else to the one that says so."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from mechkit.errors import InputError, UnknownNameError, unknown_name
from mechkit.readers.roles import vocabulary
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import MARKS, is_blank, spelling
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions

_ROLE_BY_NAME = {headings.folded(role): role for role in vocabulary.ROLES}
_ROLE_BY_NAME |= {"direction": "directed", "oneway": "directed"}
_LOOKS_RIGHT: dict[str, Callable[[str], object]] = {
    "required": MARKS.__contains__,
    "reserve": re.compile(r"\W*\d").match,
}


class RoleFinder:
    """`taken` has each role's columns. `doubts` name the columns that were left, but look as if they mattered."""

    def __init__(self, table: Table, options: ReadOptions, noun: str = "column") -> None:
        self.table, self.options, self.noun = table, options, noun
        self.first_row = dict(zip(table.headings, table.rows[0], strict=True)) if table.rows else {}
        self.taken: dict[str, list[str]] = {}
        self.doubts: list[str] = []
        self.as_named: set[str] = set()
        """The roles that the user's `columns` have filled."""

    @property
    def free(self) -> list[str]:
        taken = {heading for columns in self.taken.values() for heading in columns}
        return [each for each in self.table.headings if each and each not in taken]

    @property
    def ends(self) -> list[str]:
        return [*self.taken.get("u", ()), *self.taken.get("v", ())]

    def column(self, role: str) -> str | None:
        return next(iter(self.taken.get(role, ())), None)

    def assign(self, role: str, heading: str) -> str:
        if heading not in self.taken.setdefault(role, []):
            self.taken[role].append(heading)
        if self.column("bid") == heading and sum(heading in each for each in self.taken.values()) > 1:
            raise InputError(f"the {self.noun} {heading!r} holds the bids, so it can play no other role")
        return heading

    def named(self, role: str) -> list[str] | None:
        """What the user has said of a role: one column, no column, or nothing."""
        given = by_role(self.options.columns)
        if role not in given:
            return None
        if given[role] is None:
            return []
        try:
            heading = headings.named(given[role], self.table.headings, self.noun)
        except UnknownNameError:
            if not self.options._joins_tables:
                raise
            return None  # it may be another table's
        self.as_named.add(role)
        return [self.assign(role, heading)]

    def take(self, role: str) -> str | None:
        if (chosen := self.named(role)) is not None:
            return next(iter(chosen), None)
        if heading := vocabulary.meaning(role, self.free):
            return self.assign(role, heading)
        for heading in self.lookalikes(role):
            raise InputError(
                f"the {self.noun} {heading!r} looks as if it gave the role {role}, but that is not certain. "
                f"Pass --column '{role}={heading}' to use it, or --column {role}=none"
            )
        return None

    def lookalikes(self, role: str) -> list[str]:
        def fits(heading: str) -> bool:
            texts = {spelling(cell) for cell in self.table.cells(heading) if not is_blank(cell)}
            return bool(texts) and all(map(_LOOKS_RIGHT[role], texts))

        return list(filter(fits, vocabulary.lookalikes(role, self.free)))


def by_role(given: Any) -> dict[str, Any]:
    """The option `columns` as a mapping from each role to its heading, or to None."""
    if not isinstance(given, Mapping):
        entries = [given] if isinstance(given, str) else list(given)
        for entry in entries:
            if "=" not in str(entry):
                raise InputError(f"--column takes ROLE=COLUMN or ROLE=none, not {entry!r}")
        given = dict(entry.split("=", 1) for entry in entries)
    for role in given:
        if headings.folded(role) not in _ROLE_BY_NAME:
            raise unknown_name("role for --column:", role, vocabulary.ROLES)
    return {
        _ROLE_BY_NAME[headings.folded(role)]: None if heading in (None, "", "none") else str(heading)
        for role, heading in given.items()
    }
