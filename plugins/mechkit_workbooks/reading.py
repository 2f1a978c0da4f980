"""Excel workbooks, through openpyxl. Those in the old binary format go to `legacy`."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from mechkit import InputError, MechkitError, ReadOptions, notice
from mechkit.files import check_bytes, check_cells, read_bytes, zip_members
from mechkit.tables import (
    Cells,
    Layout,
    Table,
    Unusable,
    headings_in,
    is_blank,
    is_number,
    named_sheet,
    table_of,
    wanted_sheets,
)
from mechkit.text import counted, listing, optional, unknown_name
from mechkit_workbooks.legacy import LEGACY_MARK, legacy_lines, legacy_markup, open_legacy
from mechkit_workbooks.sheet_xml import Markup, check_size
from mechkit_workbooks.values import as_shown

Lines = Iterable[tuple[int, Cells]]

_MOST_BYTES = 512 * 2**20
_MOST_ROWS = 2**20
_UNCOMPUTED = Unusable(
    "is a formula with no stored value. Open the workbook in a spreadsheet, and save it again"
)
_MERGED_ACROSS = Unusable("is merged with the column to its left, so it has no value of its own")


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", LEGACY_MARK))


def workbook_table(path: Path, options: ReadOptions, layout: Layout) -> Table:
    content = read_bytes(path)
    if content.startswith(LEGACY_MARK):
        return _legacy_table(content, options, layout)
    _require_a_workbook(zip_members(content))
    openpyxl = optional("openpyxl", "excel", "a workbook")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_bytes(sum(member.file_size for member in archive.infolist()), len(content), _MOST_BYTES)
        parts = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name)]
        if len(parts) == 1:
            check_size(archive, parts[0])  # before openpyxl spends long on loading its texts
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that mean nothing here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheet = _sheet({each.title: each for each in book.worksheets}, _lines, options, layout)
            if len(parts) != 1:
                check_size(archive, sheet._worksheet_path)  # noqa: SLF001
            lines = _shown(_lines(sheet), Markup.of(archive, sheet._worksheet_path))  # noqa: SLF001
            return attrs.evolve(table_of(lines, layout, unit="sheet row"), sheet=sheet.title)
    except MechkitError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"it is no whole .xlsx workbook: cut short, damaged or of another kind ({error})"
        ) from None


def _legacy_table(content: bytes, options: ReadOptions, layout: Layout) -> Table:
    try:
        sheet = _sheet(open_legacy(content), legacy_lines, options, layout)
        lines = _shown(legacy_lines(sheet), legacy_markup(sheet))
        return attrs.evolve(table_of(lines, layout, unit="sheet row"), sheet=sheet.name)
    except MechkitError:
        raise
    except Exception as error:  # xlrd passes on whatever goes wrong in a damaged file
        raise InputError(
            "it starts as an old .xls workbook does, but is cut short, damaged, locked by a password or of another "
            f"kind ({error}). Save it as .xlsx or .csv, without a password"
        ) from None


def _sheet(
    sheets: Mapping[str, Any], lines_of: Callable[[Any], Lines], options: ReadOptions, layout: Layout
) -> Any:
    """Choose the sheet to read. With several tables, `--sheet` is for each with such a sheet and the right headings."""
    wanted = named_sheet(sheets, options, "sheet")
    if wanted is not None and not options.files:
        return sheets[wanted]
    headers = {}
    for title, sheet in sheets.items():
        if (header := headings_in(lines_of(sheet), layout)) is not None:
            headers[title] = header
    fitting = [title for title, header in headers.items() if layout.is_best(header)] or list(headers)
    if chosen := named_sheet(fitting, options, "sheet") or (None if fitting else wanted):
        return sheets[chosen]
    if len(fitting) > 1 and wanted is None and options.sheet is not None:
        raise unknown_name("sheet", wanted_sheets(options)[-1], fitting, "Repeat --sheet for each file")
    if len(fitting) > 1:
        raise InputError(f"the sheets {listing(fitting)} could each be the table. Name one with --sheet")
    if fitting and len(sheets) > 1:
        notice(f"reading the sheet {fitting[0]!r}")
    if fitting:
        return sheets[fitting[0]]
    # A table without headings is looked for in the first sheet that holds anything.
    filled = (
        each
        for each in sheets.values()
        if not all(is_blank(cell) for _, row in lines_of(each) for cell in row)
    )
    return next(filled, next(iter(sheets.values())))


def _shown(lines: Lines, markup: Markup) -> Iterator[tuple[int, Cells]]:
    """Yield the rows as a person sees them: a merged cell stands in each of its rows."""
    spans: dict[int, tuple[int, Any]] = {}
    hidden, shared = [], []
    for number, values in lines:
        cells = dict(enumerate(values)) | dict.fromkeys(markup.uncomputed.get(number, ()), _UNCOMPUTED)
        for first, last, bottom in markup.merges.get(number, ()):
            across = range(first + 1, min(last + 1, first + 256)) if not is_blank(cells.get(first)) else ()
            if bottom > number and is_number(cells.get(first)):
                shared.append(number)
            spans |= {first: (bottom, cells.get(first))} | dict.fromkeys(across, (bottom, _MERGED_ACROSS))
        if not all(map(is_blank, cells.values())):
            spans = {column: span for column, span in spans.items() if span[0] >= number}
            cells |= {column: value for column, (_, value) in spans.items()}
            if number in markup.hidden:
                hidden.append(number)
            yield number, list(map(cells.get, range(max(cells) + 1)))
    if shared:
        notice(
            f"a number that is merged over several rows counts in each of them: sheet rows {listing(shared)}"
        )
    if hidden:
        notice(f"the sheet has {counted(len(hidden), 'hidden row')}, read like the others: {listing(hidden)}")


def _lines(sheet: Any) -> Iterator[tuple[int, Cells]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_cells(cells := cells + len(row))
        if number > _MOST_ROWS:
            raise InputError(f"the sheet passes the limit of {_MOST_ROWS:,} rows")
        yield number, [_value(cell) for cell in row]


def _value(cell: Any) -> Any:
    if cell.data_type == "e":
        return Unusable(f"holds the error {cell.value}")
    return as_shown(cell.value, cell.number_format if type(cell.value) in (int, float) else None)


def _require_a_workbook(names: list[str]) -> None:
    if not names or any(name.startswith("xl/") for name in names):
        return
    if "content.xml" in names:
        raise InputError("it is an OpenDocument file, which mechkit does not read. Save it as .xlsx or .csv")
    if "doc.kml" in names:
        raise InputError(
            "it is KMZ, which mechkit does not read. Convert it to GeoJSON, with QGIS or ogr2ogr"
        )
    raise InputError(
        f"it is a zip archive, but no workbook or shapefile. Unpack it, and give one of its files: {listing(names, 8)}"
    )
