"""A table from a file, or from one of pandas, polars or pyarrow."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

from mechkit import plain
from mechkit.errors import InputError
from mechkit.plain import is_instance
from mechkit.readers.files import head, on_disk
from mechkit.readers.formats.delimited import delimited_table
from mechkit.readers.formats.workbook import is_workbook, workbook_table
from mechkit.readers.limits import check_digits
from mechkit.readers.projection import crs_text
from mechkit.readers.tables.cells import quoted
from mechkit.readers.tables.table import Layout, Table
from mechkit.registry.reader import ReadOptions


def is_frame(source: object) -> bool:
    return is_instance(source, "pandas", "DataFrame") or plain.is_arrow_table(source)


def read_table(source: Any, options: ReadOptions, layout: Layout) -> Table:
    if is_instance(source, "pandas", "DataFrame"):
        return _frame_table(source, layout)
    if plain.is_arrow_table(source):
        columns = plain.arrow_columns(source)
        _require_layout([heading for heading, _ in columns], layout)
        return table_of_columns(columns)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a DataFrame, not a {type(source).__name__}")
    with on_disk(source) as path:
        if is_workbook(head(path)):
            return workbook_table(path, options, layout)
        return delimited_table(path, options, layout)


def table_of_columns(
    columns: Sequence[tuple[Any, Any]], places: list[str] | None = None, **rest: Any
) -> Table:
    """From each heading with its column. Without `places`, the rows go by their numbers."""
    headings, cells = [str(heading) for heading, _ in columns], [plain.cells(column) for _, column in columns]
    if len(set(map(len, cells))) > 1:
        raise InputError("the columns differ in length")
    labelled = [column.index for _, column in columns if plain.is_series(column)]
    if not all(labelled[0].equals(index) for index in labelled):
        raise InputError("the columns are Series with different indexes. Join them in a DataFrame first")
    rows = list(zip(*cells, strict=True))
    places = places or [f"row {number}" for number, _ in enumerate(rows, 1)]
    for heading, column in zip(headings, cells, strict=True):
        check_digits(column, places, heading)
    return Table(headings, places, rows, **rest)


def _require_layout(headings: list[str], layout: Layout) -> None:
    """A table may be tried under several layouts, so this comes before its cells are converted."""
    if not (layout.is_header(headings) or layout.is_bare(headings)):
        raise layout.refusal(headings)


def _frame_table(frame: Any, layout: Layout) -> Table:
    # Before version 1, geopandas has no `active_geometry_name`. Without an active one, this attribute is missing.
    is_map = is_instance(frame, "geopandas", "GeoDataFrame") and hasattr(frame, "geometry")
    if is_map and frame.geometry.name != "geometry" and "geometry" not in frame.columns:
        frame = frame.rename_geometry("geometry")
    if frame.columns.nlevels > 1:
        frame = frame.set_axis(_one_level(list(frame.columns)), axis="columns")
    if all(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    _require_layout(list(map(str, frame.columns)), layout)
    columns = [(heading, _with_none_for_missing(column)) for heading, column in frame.items()]
    places = [
        f"row {number} (index {label if isinstance(label, int) else quoted(label)})"
        for number, label in enumerate(frame.index, 1)
    ]
    return table_of_columns(columns, places, is_map=is_map, crs=crs_text(frame.crs) if is_map else None)


def _with_none_for_missing(column: Any) -> list[Any]:
    pairs = zip(plain.cells(column), column.isna(), strict=True)
    return [None if missing else cell for cell, missing in pairs]


def _one_level(headings: list[tuple[Any, ...]]) -> list[str]:
    """A heading of several levels goes by its top one, unless another has that too."""
    tops = Counter(levels[0] for levels in headings)
    return [
        str(levels[0]) if tops[levels[0]] == 1 else " ".join(map(str, levels)).strip() for levels in headings
    ]
