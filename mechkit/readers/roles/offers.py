"""The bids, reserves and owners of a table whose roles are known."""

from collections.abc import Hashable
from typing import Any

import attrs

from mechkit.errors import InputError
from mechkit.readers.roles.finder import Roles
from mechkit.readers.roles.owners import owners_in
from mechkit.readers.tables.cells import ERROR_VALUES, are_all_words, declines, is_blank, quoted
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.table import Cells, Table
from mechkit.registry.reader import ReadOptions


@attrs.frozen
class OfferCells:
    """Each row's bid, reserve and owner. A row in `declined` says "no bid", and bids 0 until it is withdrawn."""

    bids: list[Any]
    reserves: list[Any]
    owners: list[Hashable]
    declined: set[int]


def offers_in(roles: Roles, options: ReadOptions, bid: str | None, if_no_owner: str) -> OfferCells:
    """Return the offers in the column `bid`, or bids of 0. `if_no_owner` says what becomes of a row without one."""
    table, count = roles.table, len(roles.table.places)
    reserve, owner = roles.column("reserve"), roles.column("owner")
    bids: list[Any] = [0] * count
    reserves: list[Any] = [None] * count
    declined: set[int] = set()
    if reserve:
        reserves = [None if is_blank(cell) else cell for cell in numbers_in(table, [reserve], options)[0]]
    if bid:
        bids = list(numbers_in(table, [bid, reserve] if reserve else [bid], options, are_public=False)[0])
        refusals = set(
            filter(declines, {cell for cell in bids if isinstance(cell, str) and cell[:1].isalpha()})
        )
        if refusals:
            declined = {row for row, cell in enumerate(bids) if isinstance(cell, str) and cell in refusals}
            bids = [0 if row in declined else cell for row, cell in enumerate(bids)]
    return OfferCells(
        bids, reserves, owners_in(table, owner, if_no_owner) if owner else [None] * count, declined
    )


def filled(table: Table, heading: str, remedy: str = "") -> Cells:
    """Return a column of names, and refuse one that is missing."""
    cells = table.column(heading)
    if are_all_words(cells):
        return cells
    for row, (place, cell) in enumerate(zip(table.places, cells, strict=True)):
        if is_blank(cell):
            raise InputError(f"{place}: {heading} is missing{remedy or f' in {table.quoted(row)}'}")
        if not isinstance(cell, Hashable) or (isinstance(cell, str) and cell in ERROR_VALUES):
            raise InputError(f"{place}: {heading} is {quoted(cell)}, which is no name")
    return cells
