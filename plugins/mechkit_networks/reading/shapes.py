"""A cell that holds a geometry: GeoJSON's, shapely's, or WKT."""

import re
from collections.abc import Mapping
from typing import Any

from mechkit import InputError
from mechkit.tables import is_blank
from mechkit_networks.reading.cells import coordinate

Part = list[tuple[float, float, float]]
"""Points with their heights, which are 0 where the cell gives none."""

# Only lines are wanted of WKT, and the tables that hold it should open without an extra.
_WKT = re.compile(
    r"\s*(?:SRID=(\d+);)?(?:MULTI)?LINESTRING\s*(Z?M?)\s*(\(.*\))\s*", re.IGNORECASE | re.DOTALL
)


def parts_of(cell: Any, what: str) -> list[Part]:
    """Return the lines in a cell. The list is empty unless the cell holds a line or several."""
    shape = getattr(cell, "__geo_interface__", cell)
    parts: Any = ()
    if isinstance(shape, Mapping):
        if shape.get("type") == "LineString":
            parts = [shape.get("coordinates")]
        elif shape.get("type") == "MultiLineString":
            parts = shape.get("coordinates")
    elif match := _WKT.fullmatch(str(cell)):
        size = 2 if match[2].upper() == "M" else 3  # a measure along the line is no height
        texts = re.findall(r"\(([^()]*)\)", match[3])
        parts = [[point.split()[:size] for point in text.split(",")] for text in texts]
    try:
        return [
            [(coordinate(x, what), coordinate(y, what), _height(rest)) for x, y, *rest in part]
            for part in parts or ()
            if len(part)
        ]
    except (TypeError, ValueError):
        raise InputError(f"{what} has a point that is not two numbers") from None


def _height(rest: list[Any]) -> float:
    try:
        return coordinate(rest[0], "") if rest else 0.0
    except InputError:
        return 0.0


def kind_of(cell: Any) -> str:
    """Return the kind of geometry in a cell: line, point, polygon, none or other."""
    shape = getattr(cell, "__geo_interface__", cell)
    if is_blank(shape) or (
        isinstance(shape, Mapping) and "coordinates" in shape and not shape["coordinates"]
    ):
        return "none"
    name = str(shape.get("type") if isinstance(shape, Mapping) else shape)[:40].partition("(")[0].lower()
    if name.endswith("empty"):
        return "none"
    return next((kind for kind in ("line", "point", "polygon") if kind in name), "other")


def stated_crs(cell: object) -> str | None:
    """Return the coordinate system that a cell of PostGIS's extended WKT states, if any."""
    match = _WKT.fullmatch(cell) if isinstance(cell, str) else None
    return f"EPSG:{match[1]}" if match and match[1] else None
