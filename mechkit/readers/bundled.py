"""The plugin that brings the bundled file formats."""

import re
from collections.abc import Callable

from mechkit.readers.formats.arc_routing import read_arc_routing
from mechkit.readers.formats.dimacs import read_dimacs
from mechkit.readers.formats.geojson import read_geojson
from mechkit.readers.formats.gis import is_gis, read_gis
from mechkit.readers.formats.graphml import read_graphml
from mechkit.readers.formats.osm import is_pbf, read_osm
from mechkit.readers.formats.problem_json import read_problem_json
from mechkit.readers.formats.tntp import read_tntp
from mechkit.readers.formats.tsplib import read_tsplib
from mechkit.readers.formats.workbook import is_workbook
from mechkit.readers.main_table import read_main_table
from mechkit.registry.hookspecs import hookimpl
from mechkit.registry.reader import Reader


def _has_line(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(rb"(?:\A|[\r\n])[ \t]*" + pattern, re.IGNORECASE).search


def _is_xml(root: bytes) -> Callable[[bytes], object]:
    return re.compile(rb"\s*(?=<).*?<(\w+:|!DOCTYPE )?" + root + rb"[\s>]", re.DOTALL).match


def _is_geojson(start: bytes) -> object:
    """A problem in JSON may hold a map, so whichever comes first decides."""
    first = re.search(rb'"(FeatureCollection|Feature|problem|problem_literal|agents)"', start)
    return start.lstrip().startswith(b"{") and first and first[1].startswith(b"Feature")


@hookimpl
def register_readers() -> list[Reader]:
    is_carplib = _has_line(rb"CAPACIDAD\s*:")
    return [
        Reader("csv", read_main_table, (".csv", ".tsv"), "A table of edges or of bidders, as text."),
        Reader(
            "gis", read_gis, (".gpkg", ".shp"), "Street centrelines, in a GeoPackage or shapefile.", is_gis
        ),
        Reader(
            "xlsx",
            read_main_table,
            (".xlsx", ".xlsm"),
            "A table of edges or of bidders, in a workbook.",
            is_workbook,
        ),
        Reader("graphml", read_graphml, (".graphml",), "GraphML, OSMnx's included.", _is_xml(b"graphml")),
        Reader(
            "osm",
            read_osm,
            (".osm", ".pbf"),
            "An OpenStreetMap extract.",
            lambda start: is_pbf(start) or _is_xml(b"osm")(start),
        ),
        Reader("dimacs", read_dimacs, (".gr",), "A DIMACS shortest-path graph.", _has_line(rb"p\s+sp\s+\d")),
        Reader(
            "carplib", read_arc_routing, (), "A CARPLIB instance, as a rural postman problem.", is_carplib
        ),
        Reader(
            "corberan",
            read_arc_routing,
            (),
            "Corberán's RPP and MCPP instances.",
            _has_line(rb"(ARISTAS_REQ|NOMBRE)\s*:"),
        ),
        Reader(
            "tsplib",
            read_tsplib,
            (".tsp",),
            "A symmetric TSPLIB instance.",
            _has_line(rb"(DIMENSION|EDGE_WEIGHT_TYPE)\s*:"),
        ),
        Reader(
            "tntp",
            read_tntp,
            (".tntp",),
            "A TNTP network of one-way links.",
            _has_line(rb"<NUMBER OF (ZONES|NODES|LINKS)>"),
        ),
        Reader(
            "geojson", read_geojson, (".geojson", ".json"), "Street centrelines, as GeoJSON.", _is_geojson
        ),
        Reader(
            "json",
            read_problem_json,
            (".json",),
            "Any problem, with its agents' bids.",
            re.compile(rb'\s*\{\s*"').match,
        ),
    ]
