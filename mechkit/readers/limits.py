"""How large an input may be. Each limit lies well above real inputs, and within what a laptop's memory holds."""

import numbers
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from mechkit.core.values.amounts import MAX_DIGITS, exact_number
from mechkit.errors import InputError

Item = TypeVar("Item")

MAX_AGENTS = 1_000_000
MAX_CELLS = 10_000_000
MAX_BYTES = 256 * 2**20
MAX_STREAM_BYTES = 4 * 2**30
MAX_NESTING = 200
MAX_EXPANSION = 200
ALWAYS_UNPACKED = 32 * 2**20
"""Past this many bytes, a file may not be more than `MAX_EXPANSION` times its packed size."""

_UNPRINTABLE, _LARGEST_PRODUCT = 10**4000, 10 ** (3 * MAX_DIGITS)


def at_most(items: Iterable[Item]) -> Iterator[Item]:
    """Return the items up to one past the limit, which is enough for `check_count` to refuse them."""
    return islice(items, MAX_AGENTS + 1)


def check_count(count: int, what: str) -> None:
    if count > MAX_AGENTS:
        raise InputError(f"it has too many {what}: {count:,} or more, where the limit is {MAX_AGENTS:,}")


def check_cells(count: int) -> None:
    """Refuse too many table cells, or other things that become an object each: XML elements, JSON values, lines."""
    if count > MAX_CELLS:
        raise InputError(f"it holds too many values: {count:,} or more, where the limit is {MAX_CELLS:,}")


def check_digits(cells: Sequence[Any], places: Sequence[str], heading: str) -> None:
    """Refuse a Python number that is too long to turn into text. A shorter one meets the limit where it is used."""
    for cell, place in zip(cells, places, strict=True):
        if type(cell) in (int, Fraction) and max(abs(cell.numerator), cell.denominator) > _UNPRINTABLE:
            exact_number(cell, f"{place}: {heading}")


def check_bytes(unpacked: int, packed: int, most: int = MAX_BYTES) -> None:
    if unpacked > most:
        raise InputError(f"it is larger than the limit of {most // 2**20:,} MiB")
    if unpacked > max(ALWAYS_UNPACKED, MAX_EXPANSION * packed):
        raise InputError(f"it unpacks to more than {MAX_EXPANSION} times its size, which is the limit")


def whole_number(value: object, what: str, least: int | None = None, most: int | None = None) -> int:
    if isinstance(value, numbers.Rational):
        exact = exact_number(int(value) if isinstance(value, bool) else value, what)
        if exact.denominator == 1 and (least is None or exact >= least) and (most is None or exact <= most):
            return int(exact)
    bounds = "".join(f" {word} {end:,}" for word, end in (("from", least), ("to", most)) if end is not None)
    raise InputError(f"{what} must be a whole number{bounds}, not {value!r}")


def stored_number(text: object) -> Fraction:
    """Read an amount that mechkit wrote. It has no exponent, and may be a product of numbers within the limit."""
    exact = exact_number(text, "an amount") if "e" in str(text).lower() else Fraction(str(text))
    if abs(exact) >= _LARGEST_PRODUCT:
        raise InputError(f"an amount has more than {3 * MAX_DIGITS} digits")
    return exact
