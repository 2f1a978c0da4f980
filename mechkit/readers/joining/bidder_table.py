"""From a table with one bidder in each row to an auction."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Agent, Auction
from mechkit.core.values.columns import Columns
from mechkit.errors import notice
from mechkit.readers.joining.agents import filled, offers_in
from mechkit.readers.roles.deciding import Roles
from mechkit.readers.tables.cells import is_blank, quoted
from mechkit.readers.tables.numerals import is_number, numbers_in
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions


def auction_of_bidders(roles: Roles, options: ReadOptions) -> tuple[Auction, frozenset[Hashable]]:
    """With the ids of those who decline to bid."""
    table, heading, name = roles.table, roles.column("id"), roles.column("name")
    ids = filled(table, heading) if heading else list(map(str, roles.numbers))
    terms = offers_in(roles, options, roles.column("bid"), "each of those rows counts as an owner of its own")
    roles.say_what_was_taken(rest="public")
    roles.say_doubts()
    records = table.records(without=())
    for record in records:
        record["name"] = record[name] if name else None
    rows = zip(ids, terms.bids, terms.reserves, terms.owners, table.places, records, strict=True)
    agents = [
        Agent(id, bid, reserve, owner, place=place, attributes=record)
        for id, bid, reserve, owner, place, record in rows
    ]
    return Auction(_public_columns(roles, options), agents), frozenset(ids[row] for row in terms.declined)


def _public_columns(roles: Roles, options: ReadOptions) -> Columns:
    table, names = roles.table, {roles.column(role) for role in ("id", "name", "owner")}
    public = [heading for heading in table.headings if heading and heading != roles.column("bid")]
    columns = Columns(
        {
            heading: tuple(None if is_blank(cell) else cell for cell in table.cells(heading))
            for heading in public
        }
    )
    numeric = [heading for heading in public if heading not in names and _is_numeric(table, heading)]
    for heading, cells in zip(numeric, numbers_in(table, numeric, options), strict=True):
        values = [
            _exact(cell, f"{place}: {heading}") for cell, place in zip(cells, table.places, strict=True)
        ]
        if all(value is None or value.denominator == 1 for value in values):
            columns[heading] = tuple(None if value is None else int(value) for value in values)
        else:
            columns[heading] = tuple(values)
    return columns


def _is_numeric(table: Table, heading: str) -> bool:
    cells = table.cells(heading)
    given = [row for row, cell in enumerate(cells) if not is_blank(cell)]
    others = [row for row in given if not is_number(cells[row])]
    if others and 2 * len(others) <= len(given):
        notice(
            f"{table.places[others[0]]}: {heading} is {quoted(cells[others[0]])}, which is no number. "
            "So that whole column counts as text"
        )
    return bool(given) and not others


def _exact(cell: Any, what: str) -> Fraction | None:
    """Unlike a bid, a public figure may be negative."""
    if is_blank(cell):
        return None
    if isinstance(cell, str):
        return -amount(cell[1:], what) if cell.startswith("-") else amount(cell, what)
    return -amount(-cell, what) if cell < 0 else amount(cell, what)
