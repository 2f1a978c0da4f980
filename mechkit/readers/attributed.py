"""Graphs whose vertices and edges carry attributes: GraphML, networkx, igraph, and OSMnx's use of the first two."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from mechkit.core.auction import Agent, Auction
from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.network import Point
from mechkit.readers import headings as words
from mechkit.readers.arcs import by_equal_bids, merge_opposites
from mechkit.readers.builder import Row, build, coordinate, flag, is_blank
from mechkit.registry.reader import ReadOptions

Data = Mapping[str, Any]


@attrs.frozen
class Link:
    """An edge as the graph has it. Unless it `is_arc`, the order of its ends means nothing."""

    u: Hashable
    v: Hashable
    id: Hashable
    is_arc: bool
    data: Data
    alias: Hashable = None


def is_osmnx(links: Sequence[Link]) -> bool:
    return bool(links) and all("osmid" in link.data and "oneway" in link.data for link in links)


def read_attributed(
    nodes: Mapping[Hashable, Data], links: Sequence[Link], crs: object, options: ReadOptions
) -> Auction:
    names = list(dict.fromkeys(name for link in links for name in link.data))
    roles = {role: words.meaning(role, names) for role in ("directed", "required", "reserve", "owner")}
    roles["bid"] = (
        _bid_attribute(names, options, "length" if is_osmnx(links) and "bid" not in names else None)
        if links
        else None
    )
    points, geographic = _coordinates(nodes, crs)
    rows = [_row(link, roles, points) for link in links]
    if is_osmnx(links):
        rows = _merge_streets(rows, any(link.is_arc for link in links))
    else:
        direction = roles["directed"] or ""
        rows = by_equal_bids(
            rows, lambda row: not row.directed or not is_blank(row.agent.attributes.get(direction))
        )
    return build(rows, nodes, points, geographic)


def _bid_attribute(names: list[str], options: ReadOptions, usual: str | None) -> str | None:
    if options.bids is not None:
        # The graph's own weights still tell which opposite arcs are one street.
        return usual or next(iter(words.bid_candidates(names)), None)
    if options.bid is not None:
        return words.named(options.bid, names, "attribute")
    chosen = words.bid_heading(usual, names, "attribute")
    if chosen != "bid":
        notice(f"the bids are the attribute {chosen!r}")
    return chosen


def _row(link: Link, roles: Mapping[str, str | None], points: Mapping[Hashable, Point]) -> Row:
    place = f"edge {link.id!r}"
    given = {role: link.data.get(name) for role, name in roles.items() if name is not None}
    if given.get("bid", 0) is None:
        others = listing((name for name, value in link.data.items() if value is not None), 12) or "none"
        raise InputError(f"{place}: the bid attribute {roles['bid']!r} is missing (it has: {others})")
    reserve, owner = (None if is_blank(given.get(role)) else given[role] for role in ("reserve", "owner"))
    attributes = {name: value for name, value in link.data.items() if name != "geometry"}
    agent = Agent(
        link.id, given.get("bid", 0), reserve, owner, place=place, alias=link.alias, attributes=attributes
    )

    u, v, directed = link.u, link.v, link.is_arc
    if not is_blank(given.get("directed")):
        directed = flag(_any_of(given["directed"]), f"{place}: {roles['directed']}")
    if directed and not link.is_arc:
        way = [str(link.data.get(end)) for end in ("from", "to")]  # OSMnx's undirected graphs keep these
        if sorted(way) != sorted([str(u), str(v)]):
            raise InputError(
                f"{place} is marked one-way, but an undirected graph does not keep which way it points. "
                "Use a directed graph, and give its two-way edges directed=False"
            )
        u, v = (u, v) if way[0] == str(u) else (v, u)
    shape = _shape(link.data.get("geometry"), points.get(u), place)
    return Row(u, v, agent, directed, flag(given.get("required"), f"{place}: required"), shape)


def _any_of(value: object) -> object:
    """A street that OSMnx merged from one-way and two-way parts has a list, and is one-way."""
    return "true" in str(value).casefold() if str(value).startswith("[") else value


def _merge_streets(rows: list[Row], are_arcs: bool) -> list[Row]:
    def ways(row: Row) -> Hashable:
        return (
            None
            if row.directed or not are_arcs
            else frozenset(re.findall(r"\d+", str(row.agent.attributes["osmid"])))
        )

    def mismatch(one: Row, other: Row) -> float:
        return float(abs(one.agent.bid - other.agent.bid)) + (list(one.shape) != list(other.shape)[::-1])

    merged, pairs = merge_opposites(rows, ways, mismatch)
    unequal = [
        one.agent.id for one, other in pairs if 10**6 * abs(one.agent.bid - other.agent.bid) > one.agent.bid
    ]
    notice(
        f"OSMnx graph: {counted(len(pairs), 'pair')} of arcs became two-way edges; "
        f"{counted(sum(row.directed for row in merged), 'street')} stayed one-way"
    )
    if unequal:
        notice(f"where a street's two arcs differ in their bid, the higher counts: {listing(unequal)}")
    return merged


def _coordinates(nodes: Mapping[Hashable, Data], crs: object) -> tuple[dict[Hashable, Point], bool]:
    for x, y in (("x", "y"), ("lon", "lat"), ("longitude", "latitude")):
        known = {
            name: data for name, data in nodes.items() if not (is_blank(data.get(x)) or is_blank(data.get(y)))
        }
        if known:
            points = {
                name: (
                    coordinate(data[x], f"vertex {name!r}: {x}"),
                    coordinate(data[y], f"vertex {name!r}: {y}"),
                )
                for name, data in known.items()
            }
            return points, x != "x" or bool(re.search(r"epsg:4326|longlat", str(crs), re.IGNORECASE))
    placed = {name: data["pos"] for name, data in nodes.items() if np.shape(data.get("pos", ())) == (2,)}
    return {name: (coordinate(x, "pos"), coordinate(y, "pos")) for name, (x, y) in placed.items()}, False


def _shape(geometry: object, start: Point | None, place: str) -> list[Point]:
    """From a shapely line or its text, running away from `start`."""
    match = re.fullmatch(r"\s*LINESTRING\s*Z?\s*\((.*)\)\s*", str(geometry), re.IGNORECASE | re.DOTALL)
    if not match or start is None:
        return []
    what = f"{place}: the geometry"
    pairs = ([*part.split(), None, None] for part in match[1].split(","))
    shape = [(coordinate(x, what), coordinate(y, what)) for x, y, *_ in pairs]
    return shape if math.dist(shape[0], start) <= math.dist(shape[-1], start) else shape[::-1]
