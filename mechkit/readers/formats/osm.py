"""OpenStreetMap extracts, through pyosmium. Each way is split at its junctions, and bids its length in metres."""

import math
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from pathlib import Path

import attrs

from mechkit.core.auction import Agent, Auction
from mechkit.errors import InputError, counted, listing, notice, unknown_name
from mechkit.extras import optional
from mechkit.graphs.network import Point
from mechkit.readers import headings as words
from mechkit.readers.builder import Row, build
from mechkit.readers.files import chunks, head
from mechkit.readers.formats.osm_tags import PROFILES, direction
from mechkit.readers.limits import MAX_OSM_BYTES, check_count
from mechkit.registry.reader import ReadOptions

_EARTH_RADIUS = 6_371_009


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
    ways, points, passed_over = _load(path, options.streets)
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
    if options.bid is not None and options.bids is None:
        bid = words.named(
            options.bid, list(dict.fromkeys([bid, *(tag for way in ways for tag in way.tags)])), "tag"
        )
    visits = Counter(node for way in ways for node in way.nodes)
    rows = (row for way in ways for row in _rows(way, directions[way.id] or 0, visits, points, bid))
    return build(rows, (), {str(node): point for node, point in points.items()}, geographic=True)


def _load(path: Path, streets: str) -> tuple[list[_Way], dict[int, Point], int]:
    """Ways first and then their nodes, so that the order of the file does not matter."""
    osmium, start = optional("osmium", "osm", "an OpenStreetMap file"), head(path)
    if b"<!ENTITY" in start:
        raise InputError("it defines XML entities, which can expand without limit and are refused")
    ways: dict[int, _Way] = {}
    others = 0
    with tempfile.TemporaryDirectory() as folder:
        # osmium would unpack without a limit, and would take a name that looks like an address as one.
        copy = Path(folder, "extract.osm.pbf" if is_pbf(start) else "extract.osm")
        with copy.open("wb") as stream:
            stream.writelines(chunks(path, MAX_OSM_BYTES))
        try:
            for way in osmium.FileProcessor(copy, osmium.osm.WAY).with_filter(
                osmium.filter.KeyFilter("highway")
            ):
                tags = dict(way.tags)
                if way.visible and PROFILES[streets](tags):
                    ways[way.id] = _Way(
                        way.id, [node for node, _ in groupby(ref.ref for ref in way.nodes)], tags
                    )
                    check_count(len(ways), "streets")
                else:
                    others += 1
            wanted = {node for way in ways.values() for node in way.nodes}
            nodes = (node for node in osmium.FileProcessor(copy, osmium.osm.NODE) if node.id in wanted)
            points = {node.id: (node.lon, node.lat) for node in nodes if node.location.valid()}
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise InputError(f"the OpenStreetMap data is cut short or damaged: {error}") from None
    return sorted(ways.values(), key=lambda way: way.id), points, others


def _rows(
    way: _Way, sign: int, visits: Mapping[int, int], points: Mapping[int, Point], bid: str
) -> Iterator[Row]:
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
        yield Row(str(nodes[0]), str(nodes[-1]), agent, directed=bool(sign), shape=shape)


def _metres(one: Point, other: Point) -> float:
    lon1, lat1, lon2, lat2 = map(math.radians, (*one, *other))
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS * math.asin(min(1, math.sqrt(haversine)))
