"""A table from a file or a pandas DataFrame."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mechkit.errors import InputError, listing
from mechkit.readers.builder import is_blank
from mechkit.readers.files import head
from mechkit.readers.tables.delimited import delimited_table
from mechkit.readers.tables.table import IsHeader, NoHeaderError, Table
from mechkit.readers.tables.workbook import is_workbook, workbook_table
from mechkit.registry.reader import ReadOptions


def is_instance(source: object, module: str, name: str) -> bool:
    """Without importing the library: whoever holds its objects has done that."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def read_table(source: Any, options: ReadOptions, is_header: IsHeader, wanted: str) -> Table:
    """`wanted` says in words which headings `is_header` looks for."""
    try:
        if is_instance(source, "pandas", "DataFrame"):
            return _frame_table(source, is_header)
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"expected a path or a DataFrame, not a {type(source).__name__}")
        path = Path(source)
        return (workbook_table if is_workbook(head(path)) else delimited_table)(path, options, is_header)
    except NoHeaderError as error:
        found = listing((str(cell)[:30] for cell in error.first_row if not is_blank(cell)), 12)
        raise InputError(
            f"no row of headings has {wanted}. The first row holds: {found or 'nothing'}"
        ) from None


def _frame_table(frame: Any, is_header: IsHeader) -> Table:
    if all(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    headings = list(map(str, frame.columns))
    if not is_header(headings):
        raise NoHeaderError(headings)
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
    rows = enumerate(zip(frame.index, zip(*columns, strict=True), strict=True), 1)
    return Table(headings, [(f"row {number} (index {label!r})", cells) for number, (label, cells) in rows])


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put a file's name before whatever is wrong with it."""
    if not isinstance(source, str | os.PathLike):
        yield
        return
    try:
        yield
    except OSError as error:
        raise InputError(f"{os.fspath(source)}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}") from None
