"""Coordinate systems, through pyproj. A network keeps its points in degrees wherever they can be had."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from mechkit import Auction, InputError, Network, notice
from mechkit.text import optional
from mechkit_networks.reading.builder import Point

DEGREES, PLANE = "EPSG:4326", "plane"
_METRES_IN_A_DEGREE = 111_195
Convert = Callable[[Sequence[Point]], list[Point]]


def is_degrees(crs: object) -> bool:
    """Return whether a coordinate system is in degrees from Greenwich, so that its points need no conversion."""
    is_plain = re.search(r"^\+?(init=)?epsg:+4326\b|longlat|crs84$|epsg::4326$", str(crs), re.IGNORECASE)
    return bool(is_plain) and not re.search(r"\bpm=|PRIMEM", str(crs))


def are_in_range(points: Sequence[Any]) -> bool:
    """Return whether every point could be a longitude and a latitude in degrees."""
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def to_degrees(crs: object) -> Convert:
    if is_degrees(crs):
        return list
    pyproj = optional("pyproj", "geo", f"the coordinate system {str(crs)[:40]!r}")
    try:
        transform = pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True).transform
    except pyproj.exceptions.ProjError as error:
        raise InputError(
            f"the coordinate system cannot be used ({str(error)[:200]}). Name it with --crs"
        ) from None

    def convert(points: Sequence[Point]) -> list[Point]:
        found = list(zip(*transform([x for x, _ in points], [y for _, y in points]), strict=True))
        if not are_in_range(found):
            raise InputError(
                f"the point {points[0]} lies outside its coordinate system. Name the right one with --crs"
            )
        return found

    return convert


def to_metres(crs: object, sample: Sequence[Point]) -> Convert:
    """Return a conversion to metres, true enough near `sample` to tell whether ends meet. Unknown units are kept."""
    if crs == PLANE or (is_degrees(crs) and not are_in_range(sample)):
        return list
    try:
        convert = to_degrees(crs)
        centre, _ = convert(sample[:1])[0]
    except InputError:
        if not are_in_range(sample):
            return list
        convert, centre = list, sample[0][0]

    def flat(points: Sequence[Point]) -> list[Point]:
        return [
            (
                ((lon - centre + 180) % 360 - 180) * math.cos(math.radians(lat)) * _METRES_IN_A_DEGREE,
                lat * _METRES_IN_A_DEGREE,
            )
            for lon, lat in (convert(points) if points else ())
        ]

    return flat


def in_degrees(auction: Auction, crs: object) -> Auction:
    """Convert the network's points to degrees. They only serve for drawing, so a failure gives only a notice."""
    network: Network = auction.problem
    if crs is None or crs == PLANE or not network.coordinates:
        return auction
    try:
        convert = to_degrees(crs)
        converted = iter(convert([point for point in network.coordinates if point]))
        shapes = network.shapes and [convert(shape) for shape in network.shapes]
    except InputError as error:
        notice(f"the coordinates stay as they are: {error}")
        return auction
    points = [point and next(converted) for point in network.coordinates]
    return attrs.evolve(
        auction, problem=attrs.evolve(network, coordinates=points, shapes=shapes, geographic=True)
    )


def likely_crs(lines: Sequence[Sequence[Point]]) -> str:
    """Guess the coordinate system of lines that name none: degrees if they span less than one, as a town does."""
    xs, ys = zip(*(points := [point for line in lines for point in line]), strict=True)
    is_small = max(max(xs) - min(xs), max(ys) - min(ys)) < 1
    if is_small and are_in_range(points):
        notice(
            "the lines name no coordinate system, and were taken for degrees; --crs names another, or plane"
        )
        return DEGREES
    notice("the lines name no coordinate system, so lengths are in their own units; --crs names one")
    return PLANE


def lengths(lines: Sequence[Sequence[Point]], crs: object) -> list[Any]:
    """Return the lines' lengths: on a plane in its units, else in metres on the ellipsoid, as projections stretch."""
    if crs == PLANE:
        return [round(sum(map(math.dist, line, line[1:])), 6) for line in lines]
    convert, earth = to_degrees(crs), optional("pyproj", "geo", "measuring lines").Geod(ellps="WGS84")
    measured = []
    for line in map(convert, lines):
        if not are_in_range(line):
            raise InputError(f"the point {line[0]} is not in degrees. Name the coordinate system with --crs")
        measured.append(round(earth.line_length(*zip(*line, strict=True)), 3))
    return measured
