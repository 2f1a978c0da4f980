"""A table that came from a GIS."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mechkit import ReadOptions
from mechkit.files import check_cells, check_digits
from mechkit.tables import Layout, Table, is_instance, read_table


@attrs.frozen
class MapTable(Table):
    """A table whose column of geometries is in the coordinate system `crs`."""

    crs: object = None

    @classmethod
    def of(cls, table: Table, crs: object) -> "MapTable":
        return cls(table.headings, table.places, table.rows, table.delimiter, table.key, table.sheet, crs)


def crs_of(table: Table) -> object:
    return table.crs if isinstance(table, MapTable) else None


def read_map_or_table(source: Any, options: ReadOptions, layout: Layout) -> Table:
    """Read a table as `read_table` does, but keep a GeoDataFrame's coordinate system."""
    # Before version 1, geopandas has no `active_geometry_name`. Without an active one, this attribute is missing.
    if not (is_instance(source, "geopandas", "GeoDataFrame") and hasattr(source, "geometry")):
        return read_table(source, options, layout)
    if source.geometry.name != "geometry" and "geometry" not in source.columns:
        source = source.rename_geometry("geometry")
    return MapTable.of(read_table(source, options, layout), None if source.crs is None else str(source.crs))


def table_of_records(records: Sequence[Mapping[Any, Any]], places: list[str]) -> Table:
    """Return the table of records such as a map's features. Their numbers have a decimal point."""
    names = list(dict.fromkeys(name for record in records for name in record))
    check_cells(len(names) * len(records))
    rows = [list(map(record.get, names)) for record in records]
    for name, cells in zip(names, zip(*rows, strict=True), strict=False):
        check_digits(cells, places, str(name))
    return Table(list(map(str, names)), places, rows, ",")
