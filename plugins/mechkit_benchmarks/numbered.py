"""What the benchmark formats share: vertices numbered from 1, and one cost for each edge."""

import re
from collections.abc import Iterator

from mechkit import InputError, ReadOptions
from mechkit.files import check_cells, check_count
from mechkit.tables import COST, words


def vertex_names(size: int) -> list[str]:
    check_count(size, "vertices")
    return [str(number) for number in range(1, size + 1)]


def vertex_name(word: str, size: int, place: str) -> str:
    number = whole_number(word, f"{place}: a vertex")
    if not 1 <= number <= size:
        raise InputError(f"{place}: there is no vertex {number}, as they run from 1 to {size}")
    return str(number)


def require_own_bids(options: ReadOptions) -> None:
    if options.bids is None and options.bid is not None and not COST.search(words(options.bid)):
        raise InputError(
            f"there is no {options.bid!r} in this format: each edge has just its cost, so leave --bid out"
        )


def whole_number(text: str, what: str) -> int:
    if not re.fullmatch(r"\d{1,18}", text, re.ASCII):
        raise InputError(f"{what} is not a whole number: {text[:40]!r}")
    return int(text)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Return the lines that hold something, trimmed, whatever ends them."""
    check_cells(max(text.count("\n"), text.count("\r"), len(text) // 16))
    return (
        (number, line.strip()) for number, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()
    )
