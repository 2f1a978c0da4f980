"""Excel workbooks, through openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mechkit.errors import InputError, MechkitError, listing, notice, unknown_name
from mechkit.extras import optional
from mechkit.readers.files import read_bytes
from mechkit.readers.limits import MAX_CELLS, check_bytes
from mechkit.readers.tables.table import Cells, IsHeader, Table, has_header, table_of
from mechkit.registry.reader import ReadOptions

_MOST_ROWS = 2**20


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_table(path: Path, options: ReadOptions, is_header: IsHeader) -> Table:
    openpyxl, content = optional("openpyxl", "excel", "a workbook"), read_bytes(path)
    if content.startswith(b"\xd0\xcf"):
        raise InputError("it is an old .xls workbook, or one with a password: save it as .xlsx or .csv")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()), len(content))
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that mean nothing here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return table_of(_lines(_sheet(book, options.sheet, is_header)), is_header, unit="sheet row")
    except MechkitError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"it is no whole .xlsx workbook: cut short, damaged or of another kind ({error})"
        ) from None


def _sheet(book: Any, wanted: str | None, is_header: IsHeader) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if wanted is not None:
        if wanted not in sheets:
            raise unknown_name("sheet", wanted, sheets)
        return sheets[wanted]
    fitting = [title for title, sheet in sheets.items() if has_header(_lines(sheet), is_header)]
    if len(fitting) > 1:
        raise InputError(f"the sheets {listing(fitting)} could each be the table. Name one with --sheet")
    if fitting and len(sheets) > 1:
        notice(f"reading the sheet {fitting[0]!r}")
    return sheets[fitting[0]] if fitting else book.worksheets[0]


def _lines(sheet: Any) -> Iterator[tuple[int, Cells]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if cells > MAX_CELLS or number > _MOST_ROWS:
            raise InputError(f"the sheet passes the limit of {MAX_CELLS:,} cells or {_MOST_ROWS:,} rows")
        yield number, [_value(cell) for cell in row]


def _value(cell: Any) -> Any:
    """A whole number comes as the text that the sheet shows, so that 7 and "7" name one vertex."""
    value = cell.value
    if isinstance(value, str):
        return value.strip()
    if type(value) in (int, float) and value % 1 == 0 and abs(value) < 1e16:
        padded = set(cell.number_format or "") == {"0"}
        return str(int(value)).zfill(len(cell.number_format) if padded else 0)
    return value
