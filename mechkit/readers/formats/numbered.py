"""What the benchmark formats share: vertices numbered from 1, and one cost for each edge."""

from mechkit.errors import InputError
from mechkit.readers.limits import check_count
from mechkit.readers.tables.cells import whole_number
from mechkit.readers.tables.headings import COST, words
from mechkit.registry.reader import ReadOptions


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
