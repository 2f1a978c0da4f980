"""Which column of a table plays which role: the one that the user names, or else the one that says so."""

import re
from collections.abc import Callable

from mechkit.errors import InputError, UnknownNameError, listing, notice
from mechkit.readers import headings
from mechkit.readers.cells import MARKS, is_blank, spelling
from mechkit.readers.options import log_of, named_columns
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions

_LOOKS_RIGHT: dict[str, Callable[[str], object]] = {
    "required": MARKS.__contains__,
    "reserve": re.compile(r"\W*\d").match,
}


class Roles:
    def __init__(self, table: Table, options: ReadOptions, noun: str = "column") -> None:
        self.table, self.options, self.noun = table, options, noun
        self.taken: dict[str, str] = {}
        """The role of each column that has one."""

    @property
    def free(self) -> list[str]:
        return [each for each in self.table.headings if each and each not in self.taken]

    def assign(self, role: str, heading: str) -> str:
        if {role, self.taken.setdefault(heading, role)} > {"bid"}:
            raise InputError(f"the {self.noun} {heading!r} holds the bids, so it can play no other role")
        return heading

    def named(self, role: str) -> list[str] | None:
        """What the user has said of a role: one column, no column, or nothing."""
        given = named_columns(self.options)
        if role not in given or given[role] is None:
            return [] if role in given else None
        try:
            heading = headings.named(given[role], self.table.headings, self.noun)
        except UnknownNameError:
            if self.options.bids is None and self.options.nodes is None:
                raise
            return None  # it may be another table's
        log_of(self.options).roles.add(role)
        return [self.assign(role, heading)]

    def take(self, role: str) -> str | None:
        if (chosen := self.named(role)) is not None:
            return next(iter(chosen), None)
        if heading := headings.meaning(role, self.free):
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

        return list(filter(fits, headings.lookalikes(role, self.free)))

    def take_bid(self, usual: str | None = None) -> str:
        if (wanted := self.options.bid if self.options.bid is not None else usual) is not None:
            return self.assign("bid", headings.named(wanted, self.table.headings, self.noun))
        claimed = set(named_columns(self.options).values())
        found = headings.bid_candidates([each for each in self.free if each not in claimed])
        if len(found) != 1:
            there = listing(filter(None, self.table.headings), 20) or "none"
            problem = (
                f"{listing(found, 9)} could each be the bid"
                if found
                else f"no {self.noun} looks like the bid (there are: {there})"
            )
            raise InputError(f"{problem}. Name one with --bid {self.noun.upper()}, or bid= in Python")
        return self.assign("bid", found[0])

    def say_which(self) -> None:
        if self.free or any(role != heading for heading, role in self.taken.items()):
            taken = ", ".join(f"{role} = {heading!r}" for heading, role in self.taken.items())
            notice(
                f"columns taken: {taken}" + (f"; not taken: {listing(self.free, 12)}" if self.free else "")
            )
