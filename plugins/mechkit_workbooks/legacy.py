"""Workbooks in the binary format of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Iterator
from typing import Any

from mechkit.files import check_cells
from mechkit.tables import Cells, Unusable
from mechkit.text import optional
from mechkit_workbooks.sheet_xml import Markup
from mechkit_workbooks.values import as_shown

LEGACY_MARK = b"\xd0\xcf\x11\xe0"


def _xlrd() -> Any:
    return optional("xlrd", "excel", "an old .xls workbook")


def open_legacy(content: bytes) -> dict[str, Any]:
    """Return the workbook's sheets by title."""
    xlrd = _xlrd()
    # xlrd would write its warnings to standard output, where the result goes.
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: sheet for sheet in book.sheets()}


def legacy_lines(sheet: Any) -> Iterator[tuple[int, Cells]]:
    xlrd = _xlrd()
    check_cells(sum(map(sheet.row_len, range(sheet.nrows))))
    for row in range(sheet.nrows):
        yield row + 1, [_value(cell, sheet.book, xlrd) for cell in sheet.row(row)]


def legacy_markup(sheet: Any) -> Markup:
    markup = Markup({row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden})
    for top, below, left, beyond in sheet.merged_cells:
        markup.merges[top + 1].append((left, beyond - 1, below))
    return markup


def _value(cell: Any, book: Any, xlrd: Any) -> Any:
    if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return None
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unusable(f"holds the error {xlrd.error_text_from_code.get(cell.value, cell.value)}")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return str(moment.time() if cell.value < 1 else moment)
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return as_shown(cell.value, number_format and number_format.format_str)
