"""OpenStreetMap extracts, through pyosmium. Each way is split at its junctions, and bids its length in metres."""

import math
import mmap
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from itertools import groupby, pairwise
from pathlib import Path

import attrs

from mechkit import Agent, Auction, InputError, ReadOptions, notice
from mechkit.files import check_bytes, check_count, head
from mechkit.tables import named_heading
from mechkit.text import counted, listing, optional, unknown_name
from mechkit_maps.osm_tags import PROFILES, direction, stops_cars
from mechkit_networks import EdgeRow, Point, build

_EARTH_RADIUS = 6_371_009
_GONE = re.compile(rb"action=.delete|visible=.false")


MOST_OSM_BYTES = 4 * 2**30
"""The limit on an extract's size. It is streamed, where the other formats are held in memory whole."""


@attrs.frozen
class _Way:
    id: int
    nodes: list[int]
    tags: dict[str, str]


def is_pbf(start: bytes) -> bool:
    return b"OSMHeader" in start[:32]


def read_osm(path: Path, options: ReadOptions) -> Auction:
    if options.streets not in PROFILES:
        raise unknown_name("kind of streets", options.streets, PROFILES)
    ways, points, barriers, passed_over = _load(path, options.streets)
    if not ways:
        raise InputError(f"it holds no street to {options.streets} on")
    notice(f"took {counted(len(ways), 'way')} to {options.streets} on, and left out {passed_over:,} others")
    if gaps := [way.id for way in ways if not all(node in points for node in way.nodes)]:
        notice(
            f"{counted(len(gaps), 'way')} name nodes that the file lacks, and were cut there: {listing(gaps)}"
        )
    directions = {way.id: direction(way.tags) if options.streets == "drive" else 0 for way in ways}
    if unclear := [way for way, sign in directions.items() if sign is None]:
        notice(
            f"took {counted(len(unclear), 'way')} with a changing or unclear oneway tag as two-way: {listing(unclear)}"
        )

    bid = "length"
    if options.bids is None:
        tags = dict.fromkeys([bid, *(tag for way in ways for tag in way.tags)])
        bid = named_heading(options.bid or bid, list(tags), "tag")
    visits = Counter([*(node for way in ways for node in way.nodes), *barriers])
    rows = [row for way in ways for row in _rows(way, directions[way.id] or 0, visits, points, bid)]
    places = {str(node): point for node, point in points.items()}
    return build(_parted(rows, barriers, places), (), places, geographic=True)


def _load(path: Path, streets: str) -> tuple[list[_Way], dict[int, Point], dict[int, str], int]:
    """Return the ways, their nodes' points, the barriers among those, and the number of ways left out.

    Ways come first and then their nodes, so that the order of the file does not matter.
    """
    osmium, start = optional("osmium", "osm", "an OpenStreetMap file"), head(path)
    if b"<!ENTITY" in start:
        raise InputError("it defines XML entities, which can expand without limit and are refused")
    check_bytes(size := path.stat().st_size, size, MOST_OSM_BYTES)
    # osmium would take a relative name that looks like an address as one.
    source = osmium.io.File(str(path.absolute()), "pbf" if is_pbf(start) else "osm")
    deleted = set() if is_pbf(start) or not size else _deleted(path)
    ways: dict[int, _Way] = {}
    points: dict[int, Point] = {}
    barriers, others = {}, 0
    try:
        for way in osmium.FileProcessor(source, osmium.osm.WAY).with_filter(
            osmium.filter.KeyFilter("highway")
        ):
            tags = dict(way.tags)
            if way.visible and ("way", way.id) not in deleted and PROFILES[streets](tags):
                # Overpass's `out geom` puts the points in the way, and may leave their ids out.
                ids = [ref.ref or -((ref.x + 2**31) * 2**32 + ref.y) for ref in way.nodes]
                placed = zip(ids, way.nodes, strict=True)
                points |= {node: (ref.lon, ref.lat) for node, ref in placed if ref.location.valid()}
                ways[way.id] = _Way(way.id, [node for node, _ in groupby(ids)], tags)
                check_count(len(ways), "streets")
            else:
                ways.pop(way.id, None)  # an earlier version
                others += 1
        wanted = {node for way in ways.values() for node in way.nodes if ("node", node) not in deleted}
        for node in osmium.FileProcessor(source, osmium.osm.NODE):
            if node.id in wanted and node.location.valid():
                points[node.id] = node.lon, node.lat
                if streets == "drive" and "barrier" in node.tags and stops_cars(dict(node.tags)):
                    barriers[node.id] = node.tags["barrier"]
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"the OpenStreetMap data is cut short or damaged: {error}") from None
    return sorted(ways.values(), key=lambda way: way.id), points, barriers, others


def _deleted(path: Path) -> set[tuple[str, int]]:
    """Return the deleted nodes and ways. osmium ignores JOSM's `action`, and its filter hides tagless versions."""
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text:
        tags = [
            text[max(0, text.rfind(b"<", 0, mark.start())) : text.find(b">", mark.end())]
            for mark in _GONE.finditer(text)
        ]
    found = (re.match(rb"<(node|way)\b.*?\sid=.(-?\d+)", tag, re.DOTALL) for tag in tags)
    return {(match[1].decode(), int(match[2])) for match in found if match}


def _rows(
    way: _Way, sign: int, visits: Mapping[int, int], points: Mapping[int, Point], bid: str
) -> Iterator[EdgeRow]:
    runs = [list(run) for is_known, run in groupby(way.nodes, points.__contains__) if is_known]
    pieces = (
        run[start : end + 1]
        for run in runs
        for start, end in pairwise(
            at for at, node in enumerate(run) if visits[node] > 1 or at in (0, len(run) - 1)
        )
    )
    for number, piece in enumerate(pieces, 1):
        nodes, name = piece[:: sign or 1], f"{way.id}-{number}"
        shape = [points[node] for node in nodes]
        attributes = way.tags | {"osmid": str(way.id), "length": f"{sum(map(_metres, shape, shape[1:])):.3f}"}
        agent = Agent(name, attributes.get(bid), place=f"edge {name}", attributes=attributes)
        yield EdgeRow(str(nodes[0]), str(nodes[-1]), agent, directed=bool(sign), shape=shape)


def _parted(rows: list[EdgeRow], barriers: Mapping[int, str], places: dict[str, Point]) -> list[EdgeRow]:
    """Give each street an end of its own at a barrier, so that no tour passes it. Add the new ends to `places`."""
    seen, names = Counter[Hashable](), set(map(str, barriers))

    def own(node: Hashable) -> Hashable:
        seen[node] += node in names
        if seen[node] < 2:
            return node
        places[f"{node}/{seen[node]}"] = places[str(node)]
        return f"{node}/{seen[node]}"

    parted = [attrs.evolve(row, u=own(row.u), v=own(row.v)) for row in rows]
    if cuts := [f"{kind} {node}" for node, kind in barriers.items() if seen[str(node)] > 1]:
        notice(f"streets end at {counted(len(cuts), 'barrier')} that cars cannot pass: {listing(cuts)}")
    return parted


def _metres(one: Point, other: Point) -> float:
    lon1, lat1, lon2, lat2 = map(math.radians, (*one, *other))
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS * math.asin(min(1, math.sqrt(haversine)))
