"""The formats of maps and graphs: GeoJSON, GeoPackage, shapefile, GraphML and OpenStreetMap."""

import re
from collections.abc import Callable

import mechkit
from mechkit import Reader
from mechkit_maps.geojson import read_geojson
from mechkit_maps.gis import is_gis, read_gis
from mechkit_maps.graphml import read_graphml
from mechkit_maps.osm import MOST_OSM_BYTES, is_pbf, read_osm
from mechkit_maps.unread import advice_for


def _is_xml(root: bytes) -> Callable[[bytes], object]:
    return re.compile(rb"\s*(?=<).*?<(\w+:|!DOCTYPE )?" + root + rb"[\s>]", re.DOTALL).match


def _is_osm(start: bytes) -> object:
    return is_pbf(start) or _is_xml(b"osm")(start)


def _is_geojson(start: bytes) -> object:
    """Return whether a file starts as GeoJSON. A problem in JSON may hold a map, so the first telling key decides."""
    first = re.search(rb'"(FeatureCollection|Feature|problem|problem_literal|agents)"', start)
    return start.lstrip().startswith(b"{") and first and first[1].startswith(b"Feature")


@mechkit.hookimpl
def register_readers() -> list[Reader]:
    return [
        Reader(
            "gis",
            read_gis,
            (".gpkg", ".shp"),
            "Street centrelines, in a GeoPackage or shapefile.",
            is_gis,
            in_archives=(".shp", ".shx", ".dbf"),
        ),
        Reader("graphml", read_graphml, (".graphml",), "GraphML, OSMnx's included.", _is_xml(b"graphml")),
        Reader(
            "osm",
            read_osm,
            (".osm", ".pbf"),
            "An OpenStreetMap extract.",
            _is_osm,
            most_bytes=MOST_OSM_BYTES,
        ),
        Reader(
            "geojson",
            read_geojson,
            (".geojson", ".json"),
            "Street centrelines, as GeoJSON.",
            _is_geojson,
            advises=advice_for,
        ),
    ]
