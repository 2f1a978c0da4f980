"""Formats of maps and graphs that have no reader, and how to convert them."""

import re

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
    (rb"\s*<\?xml", "XML of an unknown kind", "Convert it to GraphML, GeoJSON or a table of edges"),
    (rb"fgb\x03fgb", "FlatGeobuf", _BY_GIS),
]


def advice_for(start: bytes) -> str | None:
    for pattern, name, advice in _UNREAD:
        if re.match(pattern, start, re.DOTALL):
            return f"it is {name}, which mechkit does not read. {advice}"
    return None
