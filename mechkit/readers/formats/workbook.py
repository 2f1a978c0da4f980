"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from datetime import date, time
from pathlib import Path
from typing import Any

import attrs

from mechkit.errors import InputError, MechkitError, counted, listing, notice, unknown_name
from mechkit.extras import optional
from mechkit.readers.files import read_bytes
from mechkit.readers.formats.archives import ZIP, members, require_a_workbook
from mechkit.readers.formats.sheet_xml import Markup, check_size
from mechkit.readers.limits import MAX_WORKBOOK_BYTES, check_bytes, check_cells
from mechkit.readers.tables.cells import Unusable, is_blank
from mechkit.readers.tables.numerals import is_number
from mechkit.readers.tables.table import Layout, Line, Table, header_in, table_of, top_of
from mechkit.registry.reader import ReadOptions

_MOST_ROWS = 2**20
_UNCOMPUTED = Unusable(
    "is a formula with no stored value. Open the workbook in a spreadsheet, and save it again"
)
_MERGED_ACROSS = Unusable("is merged with the column to its left, so it has no value of its own")


def is_workbook(head: bytes) -> bool:
    return head.startswith((ZIP, b"\xd0\xcf\x11\xe0"))


def workbook_table(path: Path, options: ReadOptions, layout: Layout) -> Table:
    content = read_bytes(path)
    require_a_workbook(members(content))
    openpyxl = optional("openpyxl", "excel", "a workbook")
    if content.startswith(b"\xd0\xcf"):
        raise InputError("it is an old .xls workbook, or one with a password: save it as .xlsx or .csv")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_bytes(sum(member.file_size for member in archive.infolist()), len(content), MAX_WORKBOOK_BYTES)
        parts = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name)]
        if len(parts) == 1:
            check_size(archive, parts[0])  # before openpyxl spends long on loading its texts
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that mean nothing here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheet = _sheet(book, options, layout)
            if len(parts) != 1:
                check_size(archive, sheet._worksheet_path)
            lines = _shown(sheet, Markup.of(archive, sheet._worksheet_path))
            return attrs.evolve(table_of(lines, layout, unit="sheet row"), sheet=sheet.title)
    except MechkitError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"it is no whole .xlsx workbook: cut short, damaged or of another kind ({error})"
        ) from None


def wanted_sheets(options: ReadOptions) -> list[str]:
    if isinstance(options.sheet, list | tuple):
        return list(options.sheet)
    return [] if options.sheet is None else [options.sheet]


def named_sheet(names: Collection[str], options: ReadOptions, what: str) -> str | None:
    """In a run with several tables, a name that this file lacks may be another's."""
    wanted = wanted_sheets(options)
    if wanted and not options._joins_tables and wanted[-1] not in names:
        raise unknown_name(what, wanted[-1], names)
    return next((name for name in reversed(wanted) if name in names), None)


def _sheet(book: Any, options: ReadOptions, layout: Layout) -> Any:
    """In a run with several tables, `--sheet` is for each that has such a sheet with the right headings."""
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    wanted = named_sheet(sheets, options, "sheet")
    if wanted is not None and not options._joins_tables:
        return sheets[wanted]
    headers = {}
    for title, sheet in sheets.items():
        top = list(top_of(_lines(sheet)))
        if (at := header_in(top, layout)) is not None:
            headers[title] = top[at][1]
    fitting = [title for title, header in headers.items() if layout.is_best(header)] or list(headers)
    if chosen := named_sheet(fitting, options, "sheet") or (None if fitting else wanted):
        return sheets[chosen]
    if len(fitting) > 1 and wanted is None and options.sheet is not None:
        raise unknown_name("sheet", wanted_sheets(options)[-1], fitting, "Repeat --sheet for each file")
    if len(fitting) > 1:
        raise InputError(f"the sheets {listing(fitting)} could each be the table. Name one with --sheet")
    if fitting and len(sheets) > 1:
        notice(f"reading the sheet {fitting[0]!r}")
    return sheets[fitting[0]] if fitting else book.worksheets[0]


def _shown(sheet: Any, markup: Markup) -> Iterator[Line]:
    """The rows as a person sees them: a merged cell stands in each of its rows."""
    spans: dict[int, tuple[int, Any]] = {}
    hidden, shared = [], []
    for number, values in _lines(sheet):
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


def _lines(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_cells(cells := cells + len(row))
        if number > _MOST_ROWS:
            raise InputError(f"the sheet passes the limit of {_MOST_ROWS:,} rows")
        yield number, [_value(cell) for cell in row]


def _value(cell: Any) -> Any:
    """A whole number comes as the text that the sheet shows, so that 7 and "7" name one vertex."""
    value = cell.value
    if cell.data_type == "e":
        return Unusable(f"holds the error {value}")
    if isinstance(value, str | date | time):
        return str(value).strip()
    if type(value) in (int, float) and value % 1 == 0 and abs(value) < 1e16:
        padded = set(cell.number_format or "") == {"0"}
        return str(int(value)).zfill(len(cell.number_format) if padded else 0)
    return value
