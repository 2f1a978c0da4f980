"""CSV, TSV and their kin. The delimiter is the one under which the headings make sense."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from operator import itemgetter
from pathlib import Path

from mechkit.errors import InputError
from mechkit.readers.files import read_text, warn_of_open_end
from mechkit.readers.limits import check_cells
from mechkit.readers.tables.cells import restored
from mechkit.readers.tables.table import Layout, Line, Table, bare_row_in, header_in, table_of, top_of
from mechkit.registry.reader import ReadOptions

_DELIMITERS = ",;\t| "
_WITHOUT_HEADINGS = "\t;|, "  # a comma may be a decimal mark, so the others come first
_PADDING = re.compile(r'[^\S\r\n]|"')
_ODD_CELLS = re.compile("[\ufeff\u200b']|=\"")


def delimited_table(path: Path, options: ReadOptions, layout: Layout) -> Table:
    text = read_text(path, options.encoding)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):  # Excel's own hint
        delimiter, text = declared[1], text[declared.end() :]
    else:
        start = text[:100_000]
        delimiter = (
            _fitting(start, _DELIMITERS, lambda top: header_in(top, layout))
            or _fitting(start, _WITHOUT_HEADINGS, lambda top: bare_row_in(top, layout))
            or max(_DELIMITERS[:-1], key=start.count)
        )
    check_cells(text.count(delimiter))
    table = table_of(_lines(text, delimiter), layout, delimiter)
    warn_of_open_end(text)
    return table


def _fitting(text: str, delimiters: str, find: Callable[[list[Line]], int | None]) -> str:
    for delimiter in delimiters:
        top: list[Line] = []
        with suppress(InputError):  # a fault below the headings is reported when the table is read
            top.extend(top_of(_lines(text, delimiter)))
        if find(top) is not None:
            return delimiter
    return ""


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    if delimiter in '"\r\n':
        raise InputError(f"{delimiter!r} cannot be the delimiter")
    text = text.replace("\t", " ") if delimiter == " " else text
    # StringIO would hold a copy at four bytes a character.
    lines = map(itemgetter(0), re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line, text_of = 1, _text_of if _ODD_CELLS.search(text) else str.strip
    is_clean = text_of is str.strip and not _PADDING.search(text)
    try:
        for cells in reader:
            yield line, cells if is_clean else list(map(text_of, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            cause = ", perhaps because a quotation mark is never closed" if reader.line_num > line else ""
            raise InputError(
                f"line {line}: a cell is longer than the limit of {csv.field_size_limit():,} characters{cause}"
            ) from None
        raise InputError(f"line {line}: a quotation mark is misplaced or never closed ({error})") from None


def _text_of(cell: str) -> str:
    cell = cell.strip().strip("\ufeff\u200b")
    if cell.startswith('="') and cell.endswith('"'):  # how exports keep leading zeros
        return cell[2:-1]
    return restored(cell) if "'" in cell else cell
