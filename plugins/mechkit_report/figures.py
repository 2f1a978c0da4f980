"""A figure on the page is a pair: its text, and a float to draw and sort by, which is null if it is unbounded."""

from fractions import Fraction
from typing import TypeAlias

from mechkit import UNBOUNDED, Limit
from mechkit.text import readable, show_work

Figure: TypeAlias = tuple[str, float | None]


def amount(value: Limit | None) -> Figure | None:
    if value is None:
        return None
    return readable(value), None if abs(value) == UNBOUNDED else float(value)


def work(workload: Fraction | int) -> Figure:
    return show_work(workload), float(workload)
