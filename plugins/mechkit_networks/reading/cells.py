"""Marks and coordinates, as cells and attributes hold them."""

from typing import Any

from mechkit import InputError
from mechkit.tables import MARKS, quoted, spelling

YES = [word for word, mark in MARKS.items() if mark]
NO = [word for word, mark in MARKS.items() if word and not mark]


def flag(value: object, what: str) -> bool:
    """Return a yes or no, however it is spelt. `what` names it in an error."""
    if (mark := MARKS.get(value if type(value) is str and value in MARKS else spelling(value))) is None:
        raise InputError(f"{what} must be yes or no (or 1 or 0, true or false), not {quoted(value)}")
    return mark


def coordinate(value: Any, what: str) -> float:
    """Return one coordinate of a point. `what` names it in an error."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} is not a number: {quoted(value)}") from None
    if not abs(number) < 1e15:
        raise InputError(f"{what} is no usable coordinate: {quoted(value)}")
    return number
