"""What a writer is."""

from collections.abc import Callable
from typing import Any

import attrs

from mechkit.core.values.auction import Auction
from mechkit.errors import InputError


def _endings(given: str | tuple[str, ...] | list[str]) -> tuple[str, ...]:
    endings = (given,) if isinstance(given, str) else tuple(given)
    if not endings or not all(isinstance(each, str) and each.strip(".") for each in endings):
        raise InputError(f"a writer's suffixes must be endings such as '.md', not {given!r}")
    return tuple("." + ending.lower().removeprefix(".") for ending in endings)


@attrs.frozen
class Writer:
    """An output format. `write` turns an `Outcome` into text or bytes, and mechkit puts them in the file.

    `check` is given the auction before any work, and raises `InputError` if the format could not hold the result.
    """

    name: str
    write: Callable[[Any], str | bytes]
    suffixes: tuple[str, ...] = attrs.field(converter=_endings)
    summary: str = ""
    check: Callable[[Auction], object] | None = None
    needs_tour: bool = False
