"""One agent's workload: how a stage's number becomes an exact one, and when two count as the same."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from mechkit.core.values.amounts import is_decimal, show
from mechkit.errors import counted

Work: TypeAlias = int | Any
"""An `int` or, where work is divisible, a `Fraction`. It is typed so that code for whole work need not test which."""

FLOAT_NOISE = Fraction(1, 10**11)
"""How far, beside the size of its numbers, a computation in floats is taken to stray."""

_SHORT_DIGITS = 8


def exact_work(value: Any) -> Work | None:
    """Return the value as an exact workload, or None if it is no finite number. A float counts as it prints."""
    if type(value) is int or (type(value) is Fraction and value.denominator > 1):
        return value
    if isinstance(value, np.bool_ | numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real | Decimal) and math.isfinite(value):
        exact = Fraction(str(value) if float(value) else 0)  # expanding 1e-999999999 would take minutes
    else:
        return None
    return exact.numerator if exact.denominator == 1 else exact


def without_dust(values: list[Any], below_zero_only: bool = False) -> list[Any]:
    """Return the values without a solver's float noise: 29.599999999999998 becomes 29.6, and -1e-15 becomes 0."""
    floats = [at for at, value in enumerate(values) if isinstance(value, float) and math.isfinite(value)]
    largest = max((abs(values[at]) for at in floats), default=0)
    if not largest:
        return values
    places, cleaned = _SHORT_DIGITS - math.ceil(math.log10(largest)), list(values)
    for at in floats:
        short = round(float(values[at]), max(places, 0))
        if abs(short - values[at]) <= float(FLOAT_NOISE) * largest and (
            values[at] < 0 or not below_zero_only
        ):
            cleaned[at] = short
    return cleaned


def is_from_floats(workloads: Iterable[Work]) -> bool:
    """Return whether some workload is a decimal so long that it must have been a float, such as 0.3333333333333333."""
    return any(work.denominator > 10**12 and is_decimal(work) for work in workloads)


def same_work(one: Work, other: Work) -> bool:
    """Return whether two workloads are equal but for rounding, so that float noise does not pass for a threshold."""
    if one == other:
        return True
    return is_from_floats([one, other]) and bool(abs(one - other) <= FLOAT_NOISE * max(one, other))


def show_work(work: Work, unit: str = "") -> str:
    """Return the workload as text, with its unit if it has one. A long fraction is cut to six digits."""
    if work.denominator == 1:
        return counted(int(work), unit) if unit else str(work)
    text = show(work)
    if len(text) > 12:
        text = f"{float(work):.6g}"
    return f"{text} {unit}s" if unit else text
