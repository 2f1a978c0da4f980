"""Who made each offer of a table, where a name may come again in every lot."""

import re
from collections.abc import Hashable, Sequence

import attrs

from mechkit import Agent, InputError, ReadOptions, notice
from mechkit.tables import (
    BIDDER,
    Cells,
    RoleFinder,
    Roles,
    filled,
    is_blank,
    main_words,
    matching,
    named_columns,
    named_heading,
    unified,
)


class Names:
    """A table's columns of names. Each lot's rows get the ids and owners that a table of that lot alone would give."""

    def __init__(self, roles: Roles, forms: Sequence[Roles], lots: str, options: ReadOptions) -> None:
        table, chosen = roles.table, named_columns(options.columns)
        # A column that one firm has added to its form must not rename the rows of the others.
        shared = [each for each in roles.free if all(matching(each, form.table.headings) for form in forms)]

        def fitting(pattern: str) -> list[str]:
            free = (heading for heading in shared if heading != lots)
            return [heading for heading in free if re.fullmatch(pattern, " ".join(main_words(heading)))]

        names, bidders = fitting(rf"({BIDDER} )?name"), fitting(BIDDER)
        ids = [*fitting(rf"({BIDDER} )?id"), *names, *({table.key} - {"", lots})]
        owner = roles.column("owner")
        if "id" in chosen:
            ids = [] if chosen["id"] is None else [named_heading(chosen["id"], table.headings)]
            names, bidders = [], []
        # The reader has not seen the column of ids, so it may have kept the buyer's own estimates.
        finder = RoleFinder(table, options)
        finder.skip_estimates(ids[:1])
        self.estimates = set(range(len(table.rows))) - {number - 1 for number in finder.roles().numbers}
        self._ids = filled(table, ids[0]) if ids else None
        self._may_be_ids = (
            [] if "id" in chosen else [table.column(each) for each in (owner, *bidders) if each]
        )
        self._names = table.column(names[0]) if names and names[0] != ids[0] else None
        self._owners = None
        if bidders and not owner:
            self._owners = _unified(table.column(bidders[0]))
        heading = next(filter(None, [owner, *bidders, *names, *ids]), None)
        self.bidders: Cells = _unified(table.column(heading)) if heading and not owner else ()
        if heading is None:
            notice("no column names the bidders, so they get no totals. --column id=COLUMN names one")
        elif not owner:
            notice(f"the bidders are named by {heading!r}")

    def agents(self, agents: Sequence[Agent], rows: Sequence[int]) -> tuple[Agent, ...]:
        """Return one lot's agents under their names. If no column tells them apart, they keep their numbers."""

        def all_differ(cells: Cells) -> bool:
            return len({str(cells[row]) for row in rows if not is_blank(cells[row])}) == len(rows)

        if self._ids:
            _require_to_differ(self._ids, agents, rows)
        ids = self._ids or next(filter(all_differ, self._may_be_ids), None)
        owners = self._owners if self._owners and not all_differ(self._owners) else None
        return tuple(
            attrs.evolve(
                agents[row],
                id=ids[row] if ids else agents[row].id,
                owner=owners[row] if owners else agents[row].owner,
                attributes={**agents[row].attributes, "name": self._names[row] if self._names else None},
            )
            for row in rows
        )


def _require_to_differ(ids: Cells, agents: Sequence[Agent], rows: Sequence[int]) -> None:
    first_rows: dict[Hashable, int] = {}
    for row in rows:
        if (first := first_rows.setdefault(ids[row], row)) != row:
            raise InputError(
                f"{agents[row].place}: the id {ids[row]!r} is already taken by {agents[first].place}. "
                "If one bidder makes several offers in a lot, pass --column id=none --column owner=COLUMN"
            )


def _unified(cells: Cells) -> list[Hashable]:
    names = [None if is_blank(cell) else cell for cell in cells]
    plainest = unified((name for name in names if name is not None), "bidder")
    return [plainest.get(name, name) for name in names]
