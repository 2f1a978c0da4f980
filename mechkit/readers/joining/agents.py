"""What tables and graphs share: from the columns of their edges to agents, directions and required marks."""

from collections.abc import Hashable, Sequence
from typing import Any

import attrs

from mechkit.core.values.auction import Agent
from mechkit.errors import InputError
from mechkit.readers.arcs import is_osmnx
from mechkit.readers.formats.osm_tags import is_one_way_by_default
from mechkit.readers.roles.deciding import Roles
from mechkit.readers.roles.directions import ALONG, Sign
from mechkit.readers.roles.owners import owners_in
from mechkit.readers.tables.cells import ERROR_VALUES, are_all_words, declines, flag, is_blank, quoted
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.table import Cells, Table
from mechkit.registry.reader import ReadOptions


@attrs.frozen
class OfferCells:
    """For each row. One of the `declined` says "no bid", and has the bid 0 until it is withdrawn."""

    bids: list[Any]
    reserves: list[Any]
    owners: list[Hashable]
    declined: set[int]


@attrs.frozen
class Edges:
    """For each row its agent, its direction, and whether it is required. `declined` holds ids."""

    agents: list[Agent]
    signs: list[Sign]
    required: list[bool]
    declined: frozenset[Hashable]


def edges_in(
    roles: Roles, options: ReadOptions, ids: Sequence[Hashable], aliases: Sequence[Hashable] = ()
) -> Edges:
    """Without a column of bids, all bid 0."""
    table, bid, name = roles.table, roles.column("bid") or roles.column("weight"), roles.column("name")
    terms = offers_in(roles, options, bid, "each of those edges counts as an owner of its own")
    signs, bids = roles.directions.signs_and_bids(table, options, bid, terms.bids)
    attributes = table.records(without=roles.taken.get("geometry", ()))
    for record in attributes if name not in (None, "name") else ():
        record["name"] = record.get(name or "")
    if is_osmnx(table.headings):
        signs = _as_osmnx_means(signs, attributes, are_turned="reversed" in table.headings)
    rows = zip(
        ids,
        bids,
        terms.reserves,
        terms.owners,
        table.places,
        aliases or [None] * len(ids),
        attributes,
        strict=True,
    )
    agents = [
        Agent(id, offer, reserve, owner, place=place, alias=alias, attributes=rest)
        for id, offer, reserve, owner, place, alias, rest in rows
    ]
    required = [False] * len(agents)
    if heading := roles.column("required"):
        required = [
            flag(cell, f"{place}: {heading}")
            for cell, place in zip(table.column(heading), table.places, strict=True)
        ]
    return Edges(agents, signs, required, frozenset(ids[row] for row in terms.declined))


def offers_in(roles: Roles, options: ReadOptions, bid: str | None, if_no_owner: str) -> OfferCells:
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
    cells = table.column(heading)
    if are_all_words(cells):
        return cells
    for row, (place, cell) in enumerate(zip(table.places, cells, strict=True)):
        if is_blank(cell):
            raise InputError(f"{place}: {heading} is missing{remedy or f' in {table.quoted(row)}'}")
        if not isinstance(cell, Hashable) or (isinstance(cell, str) and cell in ERROR_VALUES):
            raise InputError(f"{place}: {heading} is {quoted(cell)}, which is no name")
    return cells


def _as_osmnx_means(signs: list[Sign], attributes: list[dict[str, Any]], are_turned: bool) -> list[Sign]:
    """With `all_oneway`, OSMnx keeps OpenStreetMap's own tags, though it has turned each way tagged -1."""
    meant: list[Sign] = []
    for sign, tags in zip(signs, attributes, strict=True):
        if sign is None:
            meant.append(int(is_one_way_by_default(tags)))
        else:
            meant.append(ALONG if sign and are_turned else sign)
    return meant
