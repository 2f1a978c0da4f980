"""From a graph whose vertices and edges carry attributes to a network. OSMnx's graphs are such."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from mechkit import InputError, Reading, ReadOptions, notice
from mechkit.tables import Roles, is_blank, warn_of_twins
from mechkit.text import listing
from mechkit_networks.reading import vocabulary
from mechkit_networks.reading.agents import edges_in
from mechkit_networks.reading.arcs import by_equal_bids, by_street, warn_of_repeats, with_loops_once
from mechkit_networks.reading.builder import EdgeRow, Point, build
from mechkit_networks.reading.cells import coordinate
from mechkit_networks.reading.directions import AGAINST, ALONG, Sign
from mechkit_networks.reading.graph import AttributedGraph, Data, Link, are_streets
from mechkit_networks.reading.lines import away_from, drawing_of
from mechkit_networks.reading.projection import DEGREES, in_degrees
from mechkit_networks.reading.roles import of_attributes


def network_of_graph(graph: AttributedGraph, options: ReadOptions) -> Reading:
    """Return the network of a graph whose edges carry their bids and other attributes."""
    if not graph.links:
        raise InputError("the network has no edges")
    roles = of_attributes(graph.table(), options, are_streets(graph.links))
    links = [graph.links[number - 1] for number in roles.numbers]
    cut_off = _ends_of(graph.links) - _ends_of(links)  # by --where
    nodes = {name: data for name, data in graph.nodes.items() if name not in cut_off}
    warn_of_twins(nodes, "vertex")
    if bid := roles.column("bid"):
        _require_bids(roles, links, bid)
        if bid != "bid" and options.bid is None:
            notice(f"the bids are the attribute {bid!r}")
    points, crs = _coordinates(nodes, options.crs or ReadOptions(crs=graph.crs).crs)
    lines = drawing_of(roles, options, must_meet=False).lines
    ids = roles.table.column(heading) if (heading := roles.column("id")) else [link.id for link in links]
    edges = edges_in(roles, options, ids, [link.alias for link in links])
    roles.say_doubts()

    rows, unsettled = [], set()
    for link, agent, sign, is_required, line in zip(
        links, edges.agents, edges.signs, edges.required, lines, strict=True
    ):
        if sign is None and (sign := link.sign) is None and link.is_arc:
            sign = ALONG
            unsettled.add(agent.id)
        if sign and not link.is_arc:
            sign = _sign_by_attributes(link, sign, options)
        row = EdgeRow(link.u, link.v, agent, bool(sign), is_required, away_from(points.get(link.u), line))
        rows.append(row.turned() if sign == AGAINST else row)
    if not are_streets(links):
        rows = by_equal_bids(rows, options, unsettled - edges.declined)
        warn_of_repeats(rows)
    elif any(link.is_arc for link in links):
        rows = by_street(rows, bid)
    else:
        rows = with_loops_once(rows)
    return Reading(in_degrees(build(rows, nodes, points), crs), edges.declined, roles)


def _ends_of(links: Sequence[Link]) -> set[Hashable]:
    return {name for link in links for name in (link.u, link.v)}


def _require_bids(roles: Roles, links: Sequence[Link], bid: str) -> None:
    for link, place, cell in zip(links, roles.table.places, roles.table.cells(bid), strict=True):
        if cell is None:
            others = listing((name for name, value in link.data.items() if value is not None), 12) or "none"
            raise InputError(f"{place}: the bid attribute {bid!r} is missing (it has: {others})")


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
    """Return the vertices' points and their coordinate system. Without one, x and y yield to longitude and latitude."""
    names = list(dict.fromkeys(name for data in nodes.values() for name in data if isinstance(name, str)))
    for axes in vocabulary.AXES[:: 1 if crs is None else -1]:
        x, y = (next((name for name in names if name.casefold() in axis.headings), "") for axis in axes)
        points = {
            name: (coordinate(data[x], f"vertex {name!r}: {x}"), coordinate(data[y], f"vertex {name!r}: {y}"))
            for name, data in nodes.items()
            if not (is_blank(data.get(x)) or is_blank(data.get(y)))
        }
        if points:
            return points, DEGREES if axes[0].name == "lon" else crs
    placed = {name: data["pos"] for name, data in nodes.items() if np.shape(data.get("pos", ())) == (2,)}
    return {name: (coordinate(x, "pos"), coordinate(y, "pos")) for name, (x, y) in placed.items()}, crs
