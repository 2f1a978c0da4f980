"""A figure on the page is a pair: its text, and a float to draw and sort by, which is null if it is unbounded."""

from fractions import Fraction
from typing import TypeAlias

from mechkit import Limit
from mechkit.text import readable, show_work

Figure: TypeAlias = tuple[str, float | None]


def amount(value: Limit | int | None) -> Figure | None:
    if value is None:
        return None
    return readable(value), None if isinstance(value, float) else _number(value)


def work(workload: Fraction | int) -> Figure:
    return show_work(workload), _number(workload)


def _number(value: Fraction | int) -> float:
    """Return a float that JSON writes briefly: 3, and not 3.0."""
    number = float(value)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
