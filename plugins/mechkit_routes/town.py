"""From a map to its streets, their lengths and lots, and the depot."""

import math
import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from typing import Any

import attrs

import mechkit
from mechkit import Auction, InputError, Network, notice
from mechkit.tables import is_blank, key_of, matching, named_heading, warn_of_twins
from mechkit.text import collecting_notices, counted, listing, unknown_name
from mechkit_networks import are_in_range, course, has_coordinates
from mechkit_routes.plan import Street

_PLACES = 6  # the decimal places of a length that count, so that every file can state it exactly


def read_town(source: Any, length: str | None, options: dict[str, Any]) -> Auction:
    """Return the map as an auction in which each street bids its length."""
    if options.keys() & {"bid", "bids"}:
        raise InputError("routes are planned without bids. length= names the column of lengths")
    try:
        with collecting_notices() as said:
            town = mechkit.read(source, bid=length or "length", **options)
    except InputError as error:
        is_piped = isinstance(source, str) and source == "-"  # and so cannot be read again
        if length or is_piped or not re.search(r"unknown \w+ 'length'", str(error)):
            raise
        with collecting_notices() as said:
            town = mechkit.read(source, **options)
        said.append("there is no column 'length', so the bids stand for the lengths. --length names another")
    for text in said:
        notice(text.replace("the bids are the lines' lengths", "the lengths are those of the lines"))
    if not isinstance(network := town.problem, Network):
        raise InputError("routes need a map or a table of streets, and this input lists bidders")
    if town.withdrawn:
        whole, positions = town.withdrawn
        raise InputError(
            f"every street needs a length: {listing(whole.agents[at].place for at in positions)}"
        )
    if not network.required and (options.get("required") or matching("required", _headings(town))):
        raise InputError("no street is required")
    if network.visit or network.end is not None:
        raise InputError("routes take a depot, but no end and no nodes to visit")
    town = town.with_bids([round(agent.bid, _PLACES) for agent in town.agents])
    return attrs.evolve(town, problem=network.on(mechkit.backend()))


def _headings(town: Auction) -> list[str]:
    return list(dict.fromkeys(str(name) for agent in town.agents for name in agent.attributes))


def streets_of(town: Auction) -> list[Street]:
    network: Network = town.problem
    in_degrees = has_coordinates(network) and network.geographic and are_in_range(network.coordinates)
    streets = []
    for at, (agent, edge) in enumerate(zip(town.agents, network.edges, strict=True)):
        u, v = network.vertices[edge.u], network.vertices[edge.v]
        points = tuple(course(network, at)) if in_degrees else ()
        streets.append(Street(agent.id, agent.name, u, v, edge.directed, agent.bid, points))
    return streets


def lots_in_column(town: Auction, column: str) -> dict[str, list[int]]:
    """Return each lot's required streets. If none is marked as required, all that have a lot are."""
    heading = named_heading(column, _headings(town), "column for --lots:")
    cells = [agent.attributes.get(heading) for agent in town.agents]
    required = town.problem.required or [at for at, cell in enumerate(cells) if not is_blank(cell)]
    if missing := [town.agents[at].place for at in required if is_blank(cells[at])]:
        raise InputError(
            f"{heading} is missing for {counted(len(missing), 'required street')}: {listing(missing)}"
        )
    if not town.problem.required:
        notice(f"no street is marked as required, so the {len(required):,} of {len(cells):,} with a lot are")
    lots: dict[str, list[int]] = {}
    for at in required:
        lots.setdefault(key_of(cells[at]), []).append(at)
    warn_of_twins(lots, "lot")
    if idle := {key_of(cell) for cell in cells if not is_blank(cell)} - lots.keys():
        notice(f"these lots have no required street, and get no route: {listing(sorted(idle), len(idle))}")
    return {lot: lots[lot] for lot in sorted(lots, key=lambda lot: lot.zfill(20) if lot.isdigit() else lot)}


def busiest_part(town: Auction, part: Sequence[int], required: Collection[int]) -> int | None:
    """Return the label of the part that holds the greatest length of these streets. None if no part holds one."""
    lengths: Counter[int] = Counter()
    for at in required:
        u, v = town.problem.graph.ends[at]
        if part[u] == part[v]:
            lengths[part[u]] += town.bids.integers[at]
    return max(lengths, key=lengths.__getitem__, default=None)


def find_depot(town: Auction, place: Any, preferred: Collection[int]) -> int:
    """Return the vertex that a node's name, a street's name or coordinates mean, among the `preferred` if it can be."""
    network: Network = town.problem
    nodes: dict[Hashable, int] = {key_of(name): at for at, name in enumerate(network.vertices)}
    if key_of(place) in nodes:
        return nodes[key_of(place)]
    named = [at for at, agent in enumerate(town.agents) if _plain(agent.name) == _plain(place) != ""]
    if named:
        ends = [vertex for at in named for vertex in network.graph.ends[at]]
        depot = next((vertex for vertex in ends if vertex in preferred), ends[0])
    else:
        try:
            x, y = map(float, place.split(",") if isinstance(place, str) else place)
        except (TypeError, ValueError):
            names = dict.fromkeys([*(agent.name for agent in town.agents if agent.name), *nodes])
            raise unknown_name("node or street for --depot:", place, names) from None
        depot = _nearest(network, x, y, preferred)
    notice(f"the depot is the node {network.vertices[depot]!r}")
    return depot


def _plain(name: object) -> str:
    return " ".join(str(name).casefold().split())


def _nearest(network: Network, x: float, y: float, among: Collection[int]) -> int:
    if not has_coordinates(network):
        raise InputError("--depot has coordinates, but the map has none. Give them with --nodes TABLE")
    points = {at: point for at, point in enumerate(network.coordinates) if point}
    xs, ys = zip(*points.values(), strict=True)
    margin = max(max(xs) - min(xs), max(ys) - min(ys)) / 4
    if not (min(xs) - margin <= x <= max(xs) + margin and min(ys) - margin <= y <= max(ys) + margin):
        raise InputError(
            f"--depot {x},{y} is off the map, which reaches from {min(xs)},{min(ys)} to {max(xs)},{max(ys)}. "
            "Give the longitude first"
        )
    squeeze = math.cos(math.radians(y)) if network.geographic else 1
    return min(sorted(among), key=lambda at: math.hypot((points[at][0] - x) * squeeze, points[at][1] - y))
