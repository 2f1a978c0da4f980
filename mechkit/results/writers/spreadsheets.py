"""Rows as CSV. No user's text can become a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from mechkit.core.values.amounts import UNBOUNDED, decimal_text, show
from mechkit.readers.tables.cells import defused


def to_csv(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    """Return rows as CSV, with exact decimals. Text that a spreadsheet would compute gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [defused(cell_text(cell)) for cell in row] for row in rows
    )
    return text.getvalue()


def cell_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, Fraction):
        return decimal_text(value)
    if value is None:
        return ""
    return show(value) if isinstance(value, float) and value == UNBOUNDED else str(value)
