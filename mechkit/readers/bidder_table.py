"""From a table with one bidder in each row to an auction."""

import os
import shlex
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import Any

import attrs

from mechkit import plain
from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Agent, Auction
from mechkit.core.values.columns import Columns
from mechkit.errors import InputError, notice
from mechkit.plain import is_instance
from mechkit.readers.formats.tabular import is_table, read_table, table_of_columns
from mechkit.readers.reading import Reading
from mechkit.readers.roles.bidders import bidder_layouts, bidder_roles
from mechkit.readers.roles.finder import Roles
from mechkit.readers.roles.offers import filled, offers_in
from mechkit.readers.roles.role import renamed_columns
from mechkit.readers.roles.sides import sides_in
from mechkit.readers.tables.cells import is_blank, quoted
from mechkit.readers.tables.headings import is_headed, named_heading
from mechkit.readers.tables.numerals import is_number, numbers_in
from mechkit.readers.tables.table import Cells, LayoutError, Table
from mechkit.registry.reader import ReadOptions


def read_bidders(source: Any, options: ReadOptions) -> Reading:
    """Read a table with a bidder in each row, or a mapping or Series of bids. Its public columns are the problem."""
    return bidders_in(roles_of_bidders(source, options), options)


def roles_of_bidders(source: Any, options: ReadOptions) -> Roles:
    """Find the table of bidders in a file or an object, and return the roles of its columns."""
    return bidder_roles(_table(source, options), options)


def bidders_in(roles: Roles, options: ReadOptions) -> Reading:
    """Return the auction in a table of bidders whose roles are known."""
    table, heading, name = roles.table, roles.column("id"), roles.column("name")
    ids = filled(table, heading) if heading else list(map(str, roles.numbers))
    if heading:
        _require_to_differ(ids, heading, roles)
    terms = offers_in(roles, options, roles.column("bid"), "each of those rows counts as an owner of its own")
    for place, bid in zip(table.places, terms.bids, strict=True):
        if is_blank(bid):
            raise InputError(f"{place}: the bid is missing. If no offer is meant, write 'no bid'")
    of_sides = roles.column("side")
    sides = sides_in(table, of_sides) if of_sides else [None] * len(ids)
    roles.say_what_was_taken(rest="public")
    roles.say_doubts()
    records = table.records(without=())
    for record in records:
        record["name"] = record[name] if name else None
    rows = zip(ids, terms.bids, terms.reserves, terms.owners, table.places, records, sides, strict=True)
    agents = [
        Agent(id, bid, reserve, owner, place=place, attributes=record, side=side)
        for id, bid, reserve, owner, place, record, side in rows
    ]
    declined = frozenset(ids[row] for row in terms.declined)
    columns = _public_columns(roles, options)
    sources = {name: roles.column(name) for name in renamed_columns(options)}
    renamed = _renamed(columns, sources)
    return Reading(Auction(renamed, agents), declined, roles, public=renamed)


def read_auction(auction: Auction, named: Mapping[str, str | None]) -> Reading:
    """Return an auction as it is. If it was read from a table of bidders, public columns can still be `named`."""
    if type(auction.problem) is not Columns or not auction.sources:
        return Reading(auction)
    if named:
        sources = {name: each and named_heading(each, list(auction.problem)) for name, each in named.items()}
        auction = attrs.evolve(auction, problem=_renamed(auction.problem, sources))
    return Reading(auction, public=auction.problem)


def _renamed(columns: Columns, sources: Mapping[str, str | None]) -> Columns:
    """Return the columns with each name's cells from the heading that the user gave, and with none for "none"."""
    kept = {
        heading: cells
        for heading, cells in columns.items()
        if not any(is_headed(heading, name) for name in sources)
    }
    return Columns(kept | {name: columns[heading] for name, heading in sources.items() if heading})


def _require_to_differ(ids: Cells, heading: str, roles: Roles) -> None:
    if len(set(ids)) == len(ids):
        return
    places, first_rows = roles.table.places, dict(reversed(list(zip(ids, count()))))
    row = next(row for row, name in enumerate(ids) if first_rows[name] != row)
    owner = "" if roles.column("owner") else f" --column {shlex.quote(f'owner={heading}')}"
    raise InputError(
        f"{places[row]}: the id {ids[row]!r} is already taken by {places[first_rows[ids[row]]]}. If one bidder makes "
        f"several offers, pass --column id=none{owner}. If the table holds several auctions, pass --lots COLUMN"
    )


def _table(source: Any, options: ReadOptions) -> Table:
    if not (is_table(source) or isinstance(source, str | os.PathLike)):
        return _table_of_bids(source)
    *better, last = bidder_layouts(options)
    source, key = _with_its_index(source)
    for layout in better:
        with suppress(LayoutError):
            return attrs.evolve(read_table(source, options, layout), key=key)
    return attrs.evolve(read_table(source, options, last), key=key)


def _with_its_index(source: Any) -> tuple[Any, str]:
    """Return the source and its index's heading, if that index names the bidders: it has a name, or is not integers."""
    if not is_instance(source, "pandas", "DataFrame") or source.index.nlevels > 1:
        return source, ""
    if source.index.name is None and source.index.dtype.kind in "iu":
        return source, ""
    key = "index" if source.index.name is None else source.index.name
    return source.rename_axis(key), str(key)


def _table_of_bids(bids: Any) -> Table:
    """Return the table for a Series or a mapping from id to bid, or for a mapping from heading to column."""
    if isinstance(bids, Mapping) and bids and all(map(plain.is_column, bids.values())):
        return table_of_columns(list(bids.items()), delimiter=",")
    ids, amounts = (bids.index, bids) if plain.is_series(bids) else (bids.keys(), bids.values())
    places = [f"agent {name!r}" for name in plain.cells(ids)]
    return table_of_columns([("id", ids), ("bid", amounts)], places, delimiter=",")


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
    """Return a cell as an exact number, or None if it is blank. Unlike a bid, a public figure may be negative."""
    if is_blank(cell):
        return None
    if isinstance(cell, str):
        return -amount(cell[1:], what) if cell.startswith("-") else amount(cell, what)
    return -amount(-cell, what) if cell < 0 else amount(cell, what)
