"""What tables and graphs share: from the columns of their edges to agents, directions and required marks."""

from collections.abc import Hashable, Sequence
from typing import Any

from mechkit.core.values.auction import Agent
from mechkit.errors import InputError
from mechkit.readers.arcs import is_osmnx
from mechkit.readers.cells import flag, is_blank
from mechkit.readers.directions import ALONG, Sign, signs_and_bids
from mechkit.readers.formats.osm_tags import is_one_way_by_default
from mechkit.readers.names import unified
from mechkit.readers.options import log_of
from mechkit.readers.roles import Roles
from mechkit.readers.tables.numerals import numbers_in


def agents_and_marks(
    roles: Roles, bid: str | None, ids: Sequence[Hashable], aliases: Sequence[Hashable] = ()
) -> tuple[list[Agent], list[Sign], list[bool]]:
    """For each row its agent, its direction, and whether it is required. Without a `bid` column all bid 0."""
    table = roles.table
    log_of(roles.options).delimiter = table.delimiter
    if roles.options.bids is None:
        log_of(roles.options).bid_column = bid
    required, name = roles.take("required"), roles.take("name")
    bids, reserves, owners = terms_in(roles, bid)
    signs, bids = signs_and_bids(roles, bid, bids)
    attributes = table.records(without=[each for each, role in roles.taken.items() if role == "geometry"])
    for record in attributes if name not in (None, "name") else ():
        record["name"] = record.get(name or "")
    if is_osmnx(table.headings):
        signs = _as_osmnx_means(signs, attributes, are_turned="reversed" in table.headings)
    rows = zip(
        ids, bids, reserves, owners, table.places, aliases or [None] * len(ids), attributes, strict=True
    )
    agents = [
        Agent(id, offer, reserve, owner, place=place, alias=alias, attributes=rest)
        for id, offer, reserve, owner, place, alias, rest in rows
    ]
    if required is None:
        return agents, signs, [False] * len(agents)
    marks = zip(table.column(required), table.places, strict=True)
    return agents, signs, [flag(cell, f"{place}: {required}") for cell, place in marks]


def terms_in(roles: Roles, bid: str | None) -> tuple[list[Any], list[Any], list[Hashable]]:
    """The bids, the reserves and the owners."""
    table, count = roles.table, len(roles.table.places)
    reserve, owner = roles.take("reserve"), roles.take("owner")
    bids: list[Any] = [0] * count
    reserves: list[Any] = [None] * count
    if reserve:
        reserves = [
            None if is_blank(cell) else cell for cell in numbers_in(table, [reserve], roles.options)[0]
        ]
    if bid:
        columns = [bid, reserve] if reserve else [bid]
        bids = list(numbers_in(table, columns, roles.options, are_public=False)[0])
    if not owner:
        return bids, reserves, [None] * count
    owners = [None if is_blank(cell) else cell for cell in table.column(owner)]
    for place, cell in zip(table.places, owners, strict=True):
        if not isinstance(cell, Hashable):
            raise InputError(f"{place}: {owner} must be one name, not {cell!r}")
    plainest = unified((each for each in owners if each is not None), "owner")
    return bids, reserves, [plainest.get(each, each) for each in owners]


def _as_osmnx_means(signs: list[Sign], attributes: list[dict[str, Any]], are_turned: bool) -> list[Sign]:
    """With `all_oneway`, OSMnx keeps OpenStreetMap's own tags, though it has turned each way tagged -1."""
    return [
        int(is_one_way_by_default(tags)) if sign is None else ALONG if sign and are_turned else sign
        for sign, tags in zip(signs, attributes, strict=True)
    ]
