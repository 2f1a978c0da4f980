"""Graphs whose vertices and edges carry attributes: GraphML, networkx, igraph, and OSMnx's use of the first two."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, listing, notice
from mechkit.graphs.network import Point
from mechkit.readers import headings
from mechkit.readers.arcs import by_equal_bids, by_street, is_osmnx, warn_of_repeats, with_loops_once
from mechkit.readers.builder import Row, build
from mechkit.readers.cells import coordinate, is_blank
from mechkit.readers.directions import AGAINST, ALONG, Sign
from mechkit.readers.edges import agents_and_marks
from mechkit.readers.lines import away_from, lines_in
from mechkit.readers.names import warn_of_twins
from mechkit.readers.projection import DEGREES, crs_text, in_degrees
from mechkit.readers.roles import Roles
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions

Data = Mapping[Any, Any]


@attrs.frozen
class Link:
    """An edge as the graph has it. Unless it `is_arc`, the order of its ends means nothing.

    `sign` is a direction that the format states for this very edge.
    """

    u: Hashable
    v: Hashable
    id: Hashable
    is_arc: bool
    data: Data
    alias: Hashable = None
    sign: Sign = None


def are_streets(links: Sequence[Link]) -> bool:
    """Whether OSMnx made them."""
    names = {name for link in links for name in link.data}
    return is_osmnx(names) and all("osmid" in link.data for link in links)


def read_attributed(
    nodes: Mapping[Hashable, Data], links: Sequence[Link], crs: object, options: ReadOptions
) -> Auction:
    if not links:
        raise InputError("the network has no edges")
    warn_of_twins(nodes, "vertex")
    table = Table.of_records([link.data for link in links], [f"edge {link.id!r}" for link in links])
    roles, streets = Roles(table, options, "attribute"), are_streets(links)
    bid = _bid_attribute(roles, links, streets)
    crs = options.crs or crs_text(crs)
    points, crs = _coordinates(nodes, crs)
    lines = lines_in(roles)
    ids = next(map(table.column, roles.named("id") or ()), [link.id for link in links])
    agents, signs, required = agents_and_marks(roles, bid, ids, [link.alias for link in links])

    rows, unsettled = [], set()
    for link, agent, sign, is_required, line in zip(links, agents, signs, required, lines, strict=True):
        if sign is None and (sign := link.sign) is None and link.is_arc:
            sign = ALONG
            unsettled.add(agent.id)
        if sign and not link.is_arc:
            sign = _sign_by_attributes(link, sign, options)
        row = Row(link.u, link.v, agent, bool(sign), is_required, away_from(points.get(link.u), line))
        rows.append(row.turned() if sign == AGAINST else row)
    if not streets:
        rows = by_equal_bids(rows, options, unsettled)
        warn_of_repeats(rows)
    elif any(link.is_arc for link in links):
        rows = by_street(rows, bid if options.bids is None else None)
    else:
        rows = with_loops_once(rows)
    return in_degrees(build(rows, nodes, points), crs)


def _bid_attribute(roles: Roles, links: Sequence[Link], are_streets: bool) -> str | None:
    found = headings.bid_candidates(roles.table.headings)
    usual = "length" if are_streets and "length" in found else None
    if roles.options.bids is not None:
        # The graph's own weights still tell which opposite arcs are one street.
        chosen = usual or next(iter(found), None)
        return None if chosen is None or any(map(is_blank, roles.table.cells(chosen))) else chosen
    chosen = roles.take_bid(usual)
    if chosen != "bid" and roles.options.bid is None:
        notice(f"the bids are the attribute {chosen!r}")
    for link, place, cell in zip(links, roles.table.places, roles.table.cells(chosen), strict=True):
        if cell is None:
            others = listing((name for name, value in link.data.items() if value is not None), 12) or "none"
            raise InputError(f"{place}: the bid attribute {chosen!r} is missing (it has: {others})")
    return chosen


def _sign_by_attributes(link: Link, sign: int, options: ReadOptions) -> Sign:
    way = [str(link.data.get(end)) for end in ("from", "to")]  # OSMnx's undirected graphs may keep these
    if sorted(way) == sorted([str(link.u), str(link.v)]):
        return sign if way[0] == str(link.u) else -sign
    if options.ignore_directions:
        return ALONG
    raise InputError(
        f"edge {link.id!r} is marked one-way, but an undirected graph does not keep which way it points. "
        "Use a directed graph, and give its two-way edges directed=False; or pass --ignore-directions"
    )


def _coordinates(nodes: Mapping[Hashable, Data], crs: object) -> tuple[dict[Hashable, Point], object]:
    """Without a coordinate system, x and y beside a longitude and latitude are only a drawing's."""
    names = list(dict.fromkeys(name for data in nodes.values() for name in data if isinstance(name, str)))
    for axes in headings.AXES[:: 1 if crs is None else -1]:
        x, y = (
            next((name for name in names if name.casefold() in headings.spellings(axis)), "") for axis in axes
        )
        points = {
            name: (coordinate(data[x], f"vertex {name!r}: {x}"), coordinate(data[y], f"vertex {name!r}: {y}"))
            for name, data in nodes.items()
            if not (is_blank(data.get(x)) or is_blank(data.get(y)))
        }
        if points:
            return points, DEGREES if "lon" in axes else crs
    placed = {name: data["pos"] for name, data in nodes.items() if np.shape(data.get("pos", ())) == (2,)}
    return {name: (coordinate(x, "pos"), coordinate(y, "pos")) for name, (x, y) in placed.items()}, crs
