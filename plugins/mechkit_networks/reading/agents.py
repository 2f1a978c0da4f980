"""What tables and graphs share: from the columns of their edges to agents, directions and required marks."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs

from mechkit import Agent, ReadOptions
from mechkit.tables import offers_in
from mechkit_networks.reading.arcs import is_osmnx
from mechkit_networks.reading.builder import require_costs
from mechkit_networks.reading.cells import flag
from mechkit_networks.reading.directions import ALONG, Sign
from mechkit_networks.reading.roles import EdgeRoles


@attrs.frozen
class EdgeColumns:
    """For each row its agent, its direction, and whether it is required. `declined` holds ids."""

    agents: list[Agent]
    signs: list[Sign]
    required: list[bool]
    declined: frozenset[Hashable]


def edges_in(
    roles: EdgeRoles, options: ReadOptions, ids: Sequence[Hashable], aliases: Sequence[Hashable] = ()
) -> EdgeColumns:
    """Return each row's agent, direction and required mark. Without a column of bids, all bid 0."""
    table, bid, name = roles.table, roles.column("bid") or roles.column("weight"), roles.column("name")
    terms = offers_in(roles, options, bid, "each of those edges counts as an owner of its own")
    signs, bids = roles.directions.signs_and_bids(table, options, bid, terms.bids)
    attributes = table.records(without=roles.taken.get("geometry", ()))
    for record in attributes if name not in (None, "name") else ():
        record["name"] = record.get(name or "")
    for record in attributes if "name" in table.headings or name else ():
        record["name"] = _as_names(record.get("name"))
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
    require_costs(agents)
    required = [False] * len(agents)
    if heading := roles.column("required"):
        required = [
            flag(cell, f"{place}: {heading}")
            for cell, place in zip(table.column(heading), table.places, strict=True)
        ]
    return EdgeColumns(agents, signs, required, frozenset(ids[row] for row in terms.declined))


def _as_osmnx_means(signs: list[Sign], attributes: list[dict[str, Any]], are_turned: bool) -> list[Sign]:
    """Correct the directions. With `all_oneway`, OSMnx keeps OpenStreetMap's tags but turns each way tagged -1."""
    meant: list[Sign] = []
    for sign, tags in zip(signs, attributes, strict=True):
        if sign is None:
            meant.append(int(is_one_way_by_default(tags)))
        else:
            meant.append(ALONG if sign and are_turned else sign)
    return meant


def _as_names(cell: Any) -> Any:
    """Return a cell's name or names. OSMnx writes those of a street merged from several as the text of a list."""
    if isinstance(cell, str) and cell.startswith(("['", '["')):
        return [single or double for single, double in re.findall(r"'([^']*)'|\"([^\"]*)\"", cell)]
    return cell


def is_one_way_by_default(tags: Mapping[str, Any]) -> bool:
    """Return whether OpenStreetMap takes a way with these tags for one-way, where it has no tag `oneway`."""
    return str(tags.get("junction")) in ("roundabout", "circular") or str(tags.get("highway")) == "motorway"
