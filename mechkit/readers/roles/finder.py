"""Giving out the roles of one table: to the column that the user names, or else to the one whose heading says so."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.errors import InputError, UnknownNameError, counted, listing, notice
from mechkit.readers.roles import doubts, owners, prices, rows
from mechkit.readers.roles.role import Role
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import is_blank, spelling
from mechkit.readers.tables.conditions import Condition, conditions
from mechkit.readers.tables.headings import named_columns
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions


@attrs.frozen
class Roles:
    """What was made of a table: the rows that count, the columns `taken` for each role, and `doubts` about the others.

    `numbers` has each row's number from 1 among the `listed` ones, which are all before `--where` chose.
    `as_named` and `applied` say which of the user's `columns` and conditions served here.
    """

    table: Table
    listed: Table
    numbers: Sequence[int]
    taken: Mapping[str, Sequence[str]]
    free: Sequence[str]
    doubts: Sequence[str]
    as_named: frozenset[str]
    applied: Sequence[Condition]

    def column(self, role: str) -> str | None:
        return next(iter(self.taken.get(role, ())), None)

    def say_what_was_taken(self, rest: str = "other columns") -> None:
        pairs = [(role, heading) for role, columns in self.taken.items() for heading in columns]
        if self.free or any(role != heading for role, heading in pairs):
            left = f"; {rest}: {listing(self.free, 12)}" if self.free else ""
            notice(f"columns taken: {', '.join(f'{role} = {heading!r}' for role, heading in pairs)}{left}")

    def say_doubts(self) -> None:
        for doubt in self.doubts:
            notice(doubt)


class RoleFinder:
    """Decides the `Roles` of a table, step by step. `noun` is what messages call a column.

    `taken` has each role's columns. `doubts` name the columns that were left, but look as if they mattered.
    """

    def __init__(self, table: Table, options: ReadOptions, noun: str = "column") -> None:
        self.table, self.options, self.noun = table, options, noun
        self.first_row = dict(zip(table.headings, table.rows[0], strict=True)) if table.rows else {}
        self.taken: dict[str, list[str]] = {}
        self.doubts: list[str] = []
        self._as_named: set[str] = set()
        self._listed: Table | None = None
        self._kept: Sequence[int] = range(len(table.rows))
        self._conditions: dict[Condition, str] = {}

    @property
    def free(self) -> list[str]:
        """The headings that have no role yet."""
        taken = {heading for columns in self.taken.values() for heading in columns}
        return [each for each in self.table.headings if each and each not in taken]

    def column(self, role: str) -> str | None:
        return next(iter(self.taken.get(role, ())), None)

    def assign(self, role: str, heading: str) -> str:
        if heading not in self.taken.setdefault(role, []):
            self.taken[role].append(heading)
        if self.column("bid") == heading and sum(heading in each for each in self.taken.values()) > 1:
            raise InputError(f"the {self.noun} {heading!r} holds the bids, so it can play no other role")
        return heading

    def named(self, role: str) -> list[str] | None:
        """Assign the column that the user has named, and return it in a list. That is empty for "none"."""
        given = named_columns(self.options.columns)
        if role not in given:
            return None
        if given[role] is None:
            self._as_named.add(role)
            return []
        try:
            heading = headings.named_heading(given[role], self.table.headings, self.noun)
        except UnknownNameError:
            if not self.options.files:
                raise
            return None  # it may be another table's
        self._as_named.add(role)
        return [self.assign(role, heading)]

    def take(self, role: Role) -> str | None:
        """Give the role to the column that the user names, or else to the one whose heading fits."""
        if (chosen := self.named(role.name)) is not None:
            return next(iter(chosen), None)
        if heading := role.among(self.free):
            return self.assign(role.name, heading)
        for heading in self.lookalikes(role):
            raise InputError(
                f"the {self.noun} {heading!r} looks as if it gave the role {role.name}, but that is not certain. "
                f"Pass --column '{role.name}={heading}' to use it, or --column {role.name}=none"
            )
        return None

    def lookalikes(self, role: Role) -> list[str]:
        def fits(heading: str) -> bool:
            texts = {spelling(cell) for cell in self.table.cells(heading) if not is_blank(cell)}
            return bool(texts) and all(map(role.looks_right, texts))

        return [heading for heading in self.free if role.resembles(heading) and fits(heading)]

    def skip_asides(self, keys: Sequence[str], is_known: Callable[[Any], object] | None = None) -> None:
        """Leave out rows of totals, units and notes. A real row has its `keys` filled, or a key that `is_known`."""
        self.table = rows.without_asides(self.table, keys, is_known)

    def take_owner(self, unless: str = "") -> None:
        """Take the column of the owners. A heading with the word `unless` is not guessed to be that."""
        owners.take_owner(self, unless)

    def choose_rows(self, compared_as: Mapping[str, Callable[[Any], Any]] | None = None) -> None:
        """Apply `--where`, after `take_owner` and before the other roles. `compared_as` converts a column's cells."""
        if owner := self.column("owner"):
            self.table = owners.without_ditto_marks(self.table, owner)
        self._listed = listed = self.table
        self._kept = range(len(listed.rows))
        self._conditions = {
            condition: headings.named_heading(condition.column, listed.headings)
            for condition in conditions(self.options.where, "--where")
            if headings.matching(condition.column, listed.headings)
        }

        def cells(column: str) -> Sequence[Any]:
            heading = headings.named_heading(column, listed.headings)
            convert = (compared_as or {}).get(heading)
            return list(map(convert, listed.cells(heading))) if convert else listed.cells(heading)

        if self._conditions:
            self._kept = rows.rows_meeting(self._conditions, cells, listed.places)
            self.table = listed.only(self._kept)

    def skip_estimates(self, names: Sequence[str]) -> None:
        """Leave out the buyer's own estimate, after `choose_rows`. `names` are the columns that name the bidders.

        A table of nothing but estimates stays whole, since that is a trial run.
        """
        table, estimates = self.table, rows.estimates_in(self.table, names)
        if not 0 < len(estimates) < len(table.rows):
            return
        first = min(estimates)
        notice(
            f"left out {counted(len(estimates), 'row')} with the buyer's own estimate, which is no bid, first "
            f"{table.quoted(first)} in {table.places[first]}. If that is a bidder, give it another name. "
            "A public limit on prices is a reserve"
        )
        kept = [row for row in range(len(table.rows)) if row not in estimates]
        self.table, self._kept = table.only(kept), [self._kept[row] for row in kept]

    def prices(self, fits: Callable[[str], bool] = prices.could_be_a_price) -> list[str]:
        """Return the free columns that could hold the bids, of those whose heading `fits`."""
        return prices.candidates(self, fits)

    def take_bid(self, candidates: Sequence[str]) -> str:
        """Take the column that the user names, or else the only candidate. With several, ask which is meant."""
        return prices.take_bid(self, candidates)

    def roles(self) -> Roles:
        """Return the `Roles`. If rows were chosen, they have doubts about prices, statuses and currencies too."""
        if self._listed is not None:
            if bid := self.column("bid"):
                if bid in self._conditions.values():
                    raise rows.bids_cannot_choose(bid)
                prices.name_other_prices(self, bid)
            doubts.of_status(
                self, [heading for each, heading in self._conditions.items() if not each.is_negated]
            )
            doubts.of_currencies(self)
        return Roles(
            table=self.table,
            listed=self._listed or self.table,
            numbers=[row + 1 for row in self._kept],
            taken=self.taken,
            free=self.free,
            doubts=self.doubts,
            as_named=frozenset(self._as_named),
            applied=list(self._conditions),
        )
