"""A table from a file, or from one of pandas, polars or pyarrow."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import attrs

from mechkit import plain
from mechkit.core.stages.blame import blaming
from mechkit.errors import ContractError, InputError, unknown_name
from mechkit.plain import is_instance
from mechkit.readers.files import head, inner_name, on_disk
from mechkit.readers.formats.delimited import delimited_table
from mechkit.readers.limits import check_digits
from mechkit.readers.tables.cells import quoted
from mechkit.readers.tables.conditions import conditions
from mechkit.readers.tables.headings import is_position, named_columns
from mechkit.readers.tables.table import Layout, Table, with_numbers
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.reader import ReadOptions, TableReader


@attrs.frozen
class TableFile:
    """A file whose reader has been chosen, though not yet the layout to look for in it."""

    path: Path
    reader: TableReader


def is_table(source: object) -> bool:
    """Return whether the source that a problem type is given is one for `read_table`."""
    return (
        isinstance(source, TableFile)
        or is_instance(source, "pandas", "DataFrame")
        or plain.is_arrow_table(source)
    )


def inputs_in(given: Any) -> list[Any]:
    """Return the members of a list of paths or data frames. Anything else is one input."""
    if isinstance(given, list | tuple) and all(
        isinstance(each, str | os.PathLike) or is_table(each) for each in given
    ):
        return list(given) or [given]
    return [given]


def read_table(source: Any, options: ReadOptions, layout: Layout) -> Table:
    """Find the table with this layout in a file or a data frame. Raises `LayoutError` if it has no such headings."""
    numbered = _numbers_named(options)
    table = _found_table(source, options, attrs.evolve(layout, numbered=numbered))
    return attrs.evolve(table, headings=with_numbers(table.headings, numbered)) if numbered else table


def _numbers_named(options: ReadOptions) -> frozenset[int]:
    """Return the numbers by which the options name columns."""
    ends = options.ends.split(",") if isinstance(options.ends, str) else options.ends or ()
    named = [
        options.bid,
        *ends,
        *named_columns(options.columns).values(),
        *(condition.column for condition in conditions(options.where, "--where")),
        *(value for value in options.further.values() if isinstance(value, str)),
    ]
    return frozenset(int(str(each)) for each in named if is_position(each))


def _found_table(source: Any, options: ReadOptions, layout: Layout) -> Table:
    if isinstance(source, TableFile):
        return _file_table(source.path, options, layout, source.reader)
    if is_instance(source, "pandas", "DataFrame"):
        return _frame_table(source, layout)
    if plain.is_arrow_table(source):
        columns = plain.arrow_columns(source)
        _require_layout([heading for heading, _ in columns], layout)
        return table_of_columns(columns)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a DataFrame, not a {type(source).__name__}")
    with on_disk(source) as path:
        return _file_table(path, options, layout, None)


def _file_table(path: Path, options: ReadOptions, layout: Layout, chosen: TableReader | None) -> Table:
    """Read a file's table. The content decides the format, as workbooks are often named as text, and the reverse."""
    start, suffix = head(path), Path(inner_name(path)).suffix.lower()
    readers = [each for each in registry().parts(kinds.READER) if isinstance(each, TableReader)]
    fitting = [each for each in readers if each.recognises and each.recognises(start)]
    fitting += [
        each
        for each in readers
        if not each.recognises and (each is chosen if chosen else suffix in each.suffixes)
    ]
    if not fitting:
        return delimited_table(path, options, layout)
    with blaming(f"reader {fitting[0].name!r}"):
        table = fitting[0].read(path, options, layout)
        if not isinstance(table, Table):
            raise ContractError(f"it must return a mechkit.tables.Table, not a {type(table).__name__}")
    return table


def table_of_columns(
    columns: Sequence[tuple[Any, Any]], places: list[str] | None = None, **rest: Any
) -> Table:
    """Return a table from pairs of a heading and its column. Without `places`, the rows go by their numbers."""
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
    """Refuse headings that do not fit. Several layouts may be tried, so this precedes converting the cells."""
    if not (layout.is_header(headings) or layout.is_bare(headings)):
        raise layout.refusal(headings)


def _frame_table(frame: Any, layout: Layout) -> Table:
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
    return table_of_columns(columns, places)


def _with_none_for_missing(column: Any) -> list[Any]:
    pairs = zip(plain.cells(column), column.isna(), strict=True)
    return [None if missing else cell for cell, missing in pairs]


def _one_level(headings: list[tuple[Any, ...]]) -> list[str]:
    """Flatten headings of several levels. Each goes by its top level, unless another has that too."""
    tops = Counter(levels[0] for levels in headings)
    return [
        str(levels[0]) if tops[levels[0]] == 1 else " ".join(map(str, levels)).strip() for levels in headings
    ]


def wanted_sheets(options: ReadOptions) -> list[str]:
    if isinstance(options.sheet, list | tuple):
        return list(options.sheet)
    return [] if options.sheet is None else [options.sheet]


def named_sheet(names: Collection[str], options: ReadOptions, what: str) -> str | None:
    """Return the one of these names that `--sheet` asks for. With several files, a missing one may be another's."""
    wanted = wanted_sheets(options)
    if wanted and not options.files and wanted[-1] not in names:
        raise unknown_name(what, wanted[-1], names)
    return next((name for name in reversed(wanted) if name in names), None)
