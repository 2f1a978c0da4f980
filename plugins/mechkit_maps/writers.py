"""The writers of an outcome as GeoJSON and as GPX."""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import mechkit
from mechkit import Auction, InputError, Network, Outcome, notice
from mechkit.text import dumps, payment_records, xml_safe
from mechkit_networks import Point, are_in_range, course, has_coordinates, tour_records

__all__ = ["geojson_of", "gpx_of"]


def require_degrees(auction: Auction) -> None:
    if not isinstance(auction.problem, Network) or not has_coordinates(auction.problem):
        raise InputError("this format needs coordinates for every vertex. Give them with --nodes TABLE")
    if not are_in_range(auction.problem.coordinates):
        raise InputError(
            "this format needs longitudes and latitudes, and these coordinates are out of their range. "
            "Name their coordinate system with --crs, such as EPSG:27700, which needs the extra 'geo'"
        )


def to_geojson(outcome: Outcome) -> str:
    """Return GeoJSON with a line for each edge, and one more for the tour."""
    network = _network(outcome)
    lines = [
        (course(network, edge), {"kind": "edge"} | record)
        for edge, record in enumerate(payment_records(outcome))
    ]
    if outcome.tour and outcome.tour.edges:
        lines.append(
            (_track(outcome), {"kind": "tour", "mechanism": outcome.mechanism, "cost": outcome.cost})
        )
    return geojson_of(lines)


def geojson_of(lines: Iterable[tuple[list[Point], dict[str, Any]]]) -> str:
    """Return GeoJSON with a feature for each line and its properties."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": points},
            "properties": properties,
        }
        for points, properties in lines
    ]
    return dumps({"type": "FeatureCollection", "features": features})


def to_gpx(outcome: Outcome) -> str:
    _network(outcome)
    return gpx_of(f"Tour by {outcome.mechanism}", _track(outcome))


def gpx_of(name: str, points: Iterable[Point]) -> str:
    """Return GPX with one track through these longitudes and latitudes."""
    root = Element("gpx", version="1.1", creator="mechkit", xmlns="http://www.topografix.com/GPX/1/1")
    track = SubElement(root, "trk")
    SubElement(track, "name").text = xml_safe(name)
    segment = SubElement(track, "trkseg")
    for x, y in points:
        SubElement(segment, "trkpt", lat=f"{y:.7f}", lon=f"{x:.7f}")
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode") + "\n"


def _network(outcome: Outcome) -> Network:
    network: Network = outcome.auction.problem
    if not network.geographic:
        notice("the coordinates are written as they are; maps will take x for longitude and y for latitude")
    return network


def _track(outcome: Outcome) -> list[Point]:
    network, points = outcome.auction.problem, list[Point]()
    for step in tour_records(outcome):
        edge = outcome.auction.position(step["edge"])
        forward = network.vertices[network.edges[edge].u] == step["from"]
        points += course(network, edge)[:: 1 if forward else -1][bool(points) :]
    return points


@mechkit.hookimpl
def register_writers() -> list[mechkit.Writer]:
    return [
        mechkit.Writer(
            "geojson", to_geojson, ".geojson", "The edges and the tour as lines.", require_degrees
        ),
        mechkit.Writer("gpx", to_gpx, ".gpx", "The tour as a track.", require_degrees, needs_tour=True),
    ]
