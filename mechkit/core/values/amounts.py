"""Exact amounts of money: the one place where text and floats become rationals, and back."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from mechkit import plain
from mechkit.errors import InputError

UNBOUNDED = math.inf
"""A monopolist's last threshold and, without a reserve, its payment."""

Limit: TypeAlias = Fraction | float
"""An exact amount, or `UNBOUNDED`: the only float that mechkit computes with."""

DEFAULT_PRECISION = 6
MAX_DIGITS = 100
"""The most digits before the point, and the highest precision."""

_MOST_PLACES = 1000
"""The most digits after the point, before they are rounded to the precision. Every float has fewer."""

_EXTRA_PLACES, _SHORT, _TOO_LARGE, _FINEST = 18, 40, 10**MAX_DIGITS, 10**_MOST_PLACES
_LONG_DENOMINATOR, _LONG_TEXT = 1000, 40
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
NUMBER = re.compile(rf"{_DECIMAL.pattern}|[+-]?\d+/0*[1-9]\d*", re.ASCII)
_INFINITE = re.compile(r"[+-]?(inf|infinity|∞)", re.IGNORECASE)


def exact_number(value: object, what: str = "the number") -> Fraction:
    """Read a number exactly, as mechkit reads its own input. A float stands for the decimal that it prints as.

    Returns a `Fraction`. Raises `InputError`, which begins with `what`, for anything but a finite number with at most
    100 digits before the point.

    Examples:
        >>> exact_number(0.1), exact_number("-1/3")
        (Fraction(1, 10), Fraction(-1, 3))
    """
    if isinstance(value, str) and value.count("/") == 1:
        dividend, divisor = (_parse(part.strip(), what) for part in value.split("/"))
        if not divisor:
            raise InputError(f"{what} {value} divides by zero")
        value = dividend / divisor
    if type(value) is Fraction:
        exact = value
    elif type(value) is int:
        exact = Fraction(value)
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        exact = Fraction(int(value.numerator), int(value.denominator))
    else:
        exact = _parse("" if value is None else str(plain.value(value)).strip(), what)
    top, bottom = exact.as_integer_ratio()
    if abs(top) >= _TOO_LARGE * bottom:
        raise InputError(f"{what} has more than {MAX_DIGITS} digits")
    if bottom > _FINEST:
        raise InputError(f"{what} has more than {_MOST_PLACES:,} digits after the point")
    return exact


def signed_amount(value: object, what: str) -> Fraction:
    """Read a number of either sign. Text must be a decimal, since 1/3 in a table may be a date."""
    if type(value) is str and len(value) < _SHORT and (short := _plain(value)) is not None:
        return short
    return exact_number(_parse(value.strip(), what) if isinstance(value, str) else value, what)


def amount(value: object, what: str = "the amount") -> Fraction:
    """Read a number from 0, as `signed_amount` reads it."""
    exact = signed_amount(value, what)
    if exact.numerator < 0:
        raise InputError(f"{what} is negative: {value}")
    return exact


@lru_cache(2**14)
def _plain(text: str) -> Fraction | None:
    """Return the value of digits with at most a point, or else None. This is a short cut for large tables."""
    whole, _, part = text.partition(".")
    digits = whole + part
    return Fraction(int(digits), 10 ** len(part)) if digits.isascii() and digits.isdigit() else None


def _parse(text: str, what: str) -> Fraction:
    if not text:
        raise InputError(f"{what} is missing")
    if _INFINITE.fullmatch(text):
        raise InputError(f"{what} is infinite: {text}")
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise InputError(f"{what} is not a number: {text[:40]!r}")
    # Expanding 1e999999999 would take minutes, so look at the text first.
    if len(text) > _MOST_PLACES or abs(int((match[2] or "e0")[1:])) > _MOST_PLACES:
        raise InputError(f"{what} has more than {MAX_DIGITS} digits: {text[:40]!r}")
    return Fraction(Decimal(text))


def is_decimal(value: Fraction | int) -> bool:
    """Whether finitely many decimal places hold the value."""
    return pow(10, value.denominator.bit_length(), value.denominator) == 0


def decimal_text(value: Fraction | int) -> str:
    """Return all the value's digits, with no exponent. One like 1/3 is rounded far past its last significant place."""
    if value.denominator == 1:
        return str(value.numerator)
    places = (
        value.denominator.bit_length() if is_decimal(value) else len(str(value.denominator)) + _EXTRA_PLACES
    )
    whole, part = divmod(abs(round(value * 10**places)), 10**places)
    return f"{'-' if value < 0 else ''}{whole}.{part:0{places}d}".rstrip("0").rstrip(".")


def show(value: Limit | int) -> str:
    """Return the amount as exact text for people to read."""
    if isinstance(value, float):
        return "unbounded" if value > 0 else "an unbounded deficit"
    return decimal_text(value) if is_decimal(value) else str(value)


def show_briefly(value: Limit) -> str:
    """Return the amount as text: a short decimal as it is, and any other amount rounded to one."""
    if isinstance(value, float) or not value:
        return show(value)
    rounded = round(value, max(8, 7 - math.floor(math.log10(abs(value)))))
    text = decimal_text(rounded)
    if len(text) > _LONG_TEXT:
        return f"about {Decimal(text):.7e}"
    return text if rounded == value else f"about {text}"


def readable(value: Limit | int) -> str:
    """Return the amount as exact text, or rounded if it is too long for anyone to tell its size."""
    if isinstance(value, Fraction) and value.denominator > _LONG_DENOMINATOR and not is_decimal(value):
        return show_briefly(value)
    text = show(value)
    return text if len(text) <= _LONG_TEXT else show_briefly(Fraction(value))


def show_error(bound: Fraction) -> str:
    """Return a bound on an error as text with one digit, rounded up so that it is still a bound."""
    unit = power_of_ten_above(bound) / 10
    return f"{float(math.ceil(bound / unit) * unit):.0e}"


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in a closed range."""
    if math.ceil(low) <= high:
        return Fraction(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


def shortest_between(low: Fraction, high: Fraction) -> Fraction:
    """The decimal with the fewest places in a range that is not a single point."""
    places = 0
    while not low <= (value := round((low + high) / 2, places)) <= high:
        places += 1
    return value


def plainest_near(value: Fraction, error: Fraction, grid: Fraction) -> Fraction:
    """Return what an inexact value stands for: a fraction of the grid too simple to be near by chance, or a decimal."""
    low, high = value - error, value + error
    if low <= 0 <= high:
        return Fraction(0)
    simplest = simplest_between(low / grid, high / grid)
    if is_no_chance(simplest, error / grid):
        return simplest * grid
    return shortest_between(low, high)


def is_no_chance(fraction: Fraction, distance: Fraction) -> bool:
    """Whether hardly any numbers lie within this distance of a fraction that is as simple."""
    return 100 * fraction.denominator**2 * distance <= 1


def power_of_ten_above(value: Fraction | float) -> Fraction:
    return Fraction(10) ** math.ceil(math.log10(value))


def well_inside(low: Fraction, high: Limit) -> Fraction:
    """A simple amount near the middle of a range or, of a wide one, near its geometric mean."""
    if low < 0:
        return Fraction(0) if high > 0 else -well_inside(-Fraction(high), -low)
    if isinstance(high, float):
        return Fraction(2 * math.floor(low) + 2)
    if high > 16 * low > 0:
        return low * math.isqrt(high // low)
    margin = (high - low) * Fraction(7, 16)
    return simplest_between(low + margin, high - margin)


def as_ratio(given: object) -> Fraction | str | None:
    """Return an approximation ratio as a number, or as text such as "ln n" if it depends on the instance."""
    if given is None or (isinstance(given, str) and not NUMBER.fullmatch(given.strip())):
        return given
    if not isinstance(given, str | numbers.Number):
        raise InputError(f"a ratio must be a number, or text such as 'ln n', not {given!r}")
    return exact_number(given, "the ratio")
