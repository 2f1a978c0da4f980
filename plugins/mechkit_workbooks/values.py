"""A cell's value, in either format of workbook."""

from datetime import date, time
from typing import Any


def as_shown(value: Any, number_format: str | None) -> Any:
    """Return a cell's value. A whole number comes as the text shown, so that 7 and "7" name one vertex."""
    if isinstance(value, str | date | time):
        return str(value).strip()
    if type(value) in (int, float) and value % 1 == 0 and abs(value) < 1e16:
        digits = number_format or ""
        return str(int(value)).zfill(len(digits) if set(digits) == {"0"} else 0)
    return value
