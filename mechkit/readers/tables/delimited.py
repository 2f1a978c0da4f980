"""CSV, TSV and their kin. The delimiter is the one under which the headings make sense."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mechkit.errors import InputError
from mechkit.readers.files import read_text, warn_of_open_end
from mechkit.readers.tables.table import Cells, IsHeader, Table, has_header, table_of
from mechkit.registry.reader import ReadOptions

_DELIMITERS = ",;\t| "


def delimited_table(path: Path, options: ReadOptions, is_header: IsHeader) -> Table:
    text = read_text(path, options.encoding)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):  # Excel's own hint
        delimiter, text = declared[1], text[declared.end() :]
    else:
        start = text[:100_000]
        fitting = (each for each in _DELIMITERS if _fits(start, each, is_header))
        delimiter = next(fitting, max(_DELIMITERS[:-1], key=start.count))
    table = table_of(_lines(text, delimiter), is_header, delimiter)
    warn_of_open_end(text)
    return table


def _fits(text: str, delimiter: str, is_header: IsHeader) -> bool:
    with suppress(InputError):
        return has_header(_lines(text, delimiter), is_header)
    return False


def _lines(text: str, delimiter: str) -> Iterator[tuple[int, Cells]]:
    if delimiter in '"\r\n':
        raise InputError(f"{delimiter!r} cannot be the delimiter")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            yield line, [_text_of(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quotation mark is misplaced or never closed ({error})") from None


def _text_of(cell: str) -> str:
    cell = cell.strip().strip("\ufeff\u200b")
    return (
        cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
    )  # how exports keep leading zeros
