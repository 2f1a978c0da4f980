"""Which reader a file is for, and what to do with a format that has none."""

import re
from pathlib import Path

from mechkit.core.stages.blame import blaming
from mechkit.errors import InputError
from mechkit.readers.files import head, inner_name, read_bytes
from mechkit.readers.formats import archives
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.reader import Reader

_BY_GIS = "Convert it to GeoJSON or a GeoPackage, with QGIS or ogr2ogr"
_JSON = rb'\s*\{(?:(?!"(?:problem|problem_literal|agents|FeatureCollection)").)*?'
_XML = rb"\s*(?:<[?!][^>]*>\s*|<!--.*?-->\s*)*<(?:\w+:)?"
_UNREAD = [
    (_JSON + rb'("type"\s*:\s*"Topology"|"arcs"\s*:\s*\[)', "TopoJSON", _BY_GIS),
    (
        _JSON + rb'("esriGeometry|"displayFieldName"|"paths"\s*:\s*\[)',
        "Esri JSON",
        f"{_BY_GIS}, or ask its server for f=geojson",
    ),
    (
        _JSON + rb'"nodes"\s*:\s*\[',
        "a graph in node-link JSON",
        "Load it with networkx, and pass the graph or save it as GraphML",
    ),
    (
        _XML + rb"net[\s>]",
        "a SUMO network",
        "Convert it to GeoJSON with SUMO's net2geojson.py, or to a table of edges",
    ),
    (
        _XML + rb"network[\s>]",
        "a MATSim network",
        "Convert its links to a table with the columns from, to, length and directed",
    ),
    (_XML + rb"kml[\s>]", "KML", _BY_GIS),
    (_XML + rb"gpx[\s>]", "GPX", _BY_GIS),
    (_XML + rb"FeatureCollection[\s>]", "GML", _BY_GIS),
    (_XML + rb"gexf[\s>]", "GEXF", "Export it from Gephi as GraphML"),
    (
        rb"(?i)\s*(<!doctype html|<html|<table)",
        "a web page",
        "Download the data itself, or save the table as .csv",
    ),
    (rb"\s*<\?xml", "XML of an unknown kind", "Convert it to GraphML, GeoJSON or a table of edges"),
    (rb"PAR1", "Parquet", "Load it with pandas or geopandas and pass the frame, or save it as .csv"),
    (rb"fgb\x03fgb", "FlatGeobuf", _BY_GIS),
    (rb"%PDF-", "a PDF document", "Copy its table into a spreadsheet, and save that as .xlsx or .csv"),
]
_BROAD = ("csv", "json", "geojson")
"""These would take a file of nearly any kind, and then complain of the wrong thing."""


def recognise(path: Path) -> str | Reader:
    """By name where the content does not contradict it, else by content, else as a table."""
    suffix = Path(inner_name(path)).suffix.lower()
    readers: list[Reader] = registry().parts(kinds.READER)
    start, named, recognising = head(path), [reader for reader in readers if suffix in reader.suffixes], []
    for reader in readers:
        with blaming(f"reader {reader.name!r}"):
            if reader.recognises and reader.recognises(start):
                recognising.append(reader)
    agreed = [reader for reader in named if reader in recognising or reader.recognises is None]
    found = next(iter(agreed + recognising + named), None)
    if found is None or found.name in _BROAD:
        _refuse_unread(start)
    elif (
        found.name == "xlsx"
        and start.startswith(archives.ZIP)
        and archives.holds_a_shapefile(archives.members(read_bytes(path)))
    ):
        return "gis"
    return found or "csv"


def _refuse_unread(start: bytes) -> None:
    for pattern, name, advice in _UNREAD:
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"it is {name}, which mechkit does not read. {advice}")
