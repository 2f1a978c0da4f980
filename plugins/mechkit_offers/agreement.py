"""Whether the public figures on a returned form are still those that were sent out."""

import re
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

from mechkit.tables import key_of


def is_rounded(cell: Any, figure: Any) -> bool:
    """Return whether a cell is the figure, to as many digits as the cell shows, under either decimal mark."""
    if key_of(cell) == key_of(figure):
        return True
    for shown in _readings(cell):
        half_a_digit = 10.0 ** int(shown.as_tuple().exponent) / 2
        for exact in map(float, _readings(figure)[:1]):
            if abs(float(shown) - exact) <= half_a_digit + abs(exact) * 1e-14:
                return True
    return False


def _readings(cell: Any) -> list[Decimal]:
    """Return the numbers that a cell may mean, the likelier first. A unit after the number is passed over."""
    text, found = re.sub(r"[\s'\u2019]|(?<=[\d\s])k?m$", "", key_of(cell)), []
    for plain in (
        text,
        text.replace(",", "."),
        text.replace(",", ""),
        text.replace(".", "").replace(",", "."),
    ):
        with suppress(InvalidOperation):
            if (number := Decimal(plain)).is_finite() and abs(number.adjusted()) < 100:
                found.append(number)
    return found
