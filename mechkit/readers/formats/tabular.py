"""A table from a file or a pandas DataFrame."""

import os
import sys
from typing import Any

from mechkit.errors import InputError
from mechkit.readers.files import head, on_disk
from mechkit.readers.formats.delimited import delimited_table
from mechkit.readers.formats.workbook import is_workbook, workbook_table
from mechkit.readers.projection import crs_text
from mechkit.readers.tables.cells import quoted
from mechkit.readers.tables.table import Layout, Table
from mechkit.registry.reader import ReadOptions


def is_instance(source: object, module: str, name: str) -> bool:
    """Without importing the library: whoever holds its objects has done that."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def read_table(source: Any, options: ReadOptions, layout: Layout) -> Table:
    if is_instance(source, "pandas", "DataFrame"):
        return _frame_table(source, layout)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a DataFrame, not a {type(source).__name__}")
    with on_disk(source) as path:
        if is_workbook(head(path)):
            return workbook_table(path, options, layout)
        return delimited_table(path, options, layout)


def _frame_table(frame: Any, layout: Layout) -> Table:
    # Before version 1, geopandas has no `active_geometry_name`. Without an active one, this attribute is missing.
    is_map = is_instance(frame, "geopandas", "GeoDataFrame") and hasattr(frame, "geometry")
    if is_map and frame.geometry.name != "geometry" and "geometry" not in frame.columns:
        frame = frame.rename_geometry("geometry")
    if all(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    headings = list(map(str, frame.columns))
    if not (layout.is_header(headings) or layout.is_bare(headings)):
        raise layout.refusal(headings)
    columns = [
        # Through text, a float32 keeps the decimal that it prints as.
        [
            None if missing else float(str(value)) if column.dtype.kind == "f" else value
            for value, missing in zip(
                column.array if column.dtype.kind == "f" else column.tolist(), column.isna(), strict=True
            )
        ]
        for _, column in frame.items()
    ]
    places = [
        f"row {number} (index {label if isinstance(label, int) else quoted(label)})"
        for number, label in enumerate(frame.index, 1)
    ]
    return Table(
        headings,
        places,
        list(zip(*columns, strict=True)),
        is_map=is_map,
        crs=crs_text(frame.crs) if is_map else None,
    )
