"""The problem of an auction that comes as a table of bidders."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NoReturn

from mechkit import plain
from mechkit.errors import InputError, unknown_name


def _cells(column: Iterable[Any]) -> tuple[Any, ...]:
    return column if type(column) is tuple else tuple(plain.cells(column))


def column_names(given: Iterable[str] | None) -> tuple[str, ...] | None:
    """Return the names that `columns=` declares, each once, or None if it was left out."""
    if given is None:
        return None
    names = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    if not all(isinstance(name, str) and name for name in names):
        raise InputError(f"columns takes the names of public columns, such as ('capacity',), not {given!r}")
    return tuple(dict.fromkeys(names))


class Columns(dict[str, tuple[Any, ...]]):
    """A table's public columns: `problem["capacity"][agent]`. It never holds the bids.

    A column of numbers holds integers if they are all whole, and else fractions. An empty cell is None.
    It is a plain `dict`, so a generator or a test may give a stage a `dict` of lists in its place.
    """

    def __init__(self, columns: Mapping[str, Iterable[Any]] | None = None) -> None:
        super().__init__({name: _cells(cells) for name, cells in (columns or {}).items()})

    def __missing__(self, name: str) -> NoReturn:
        raise unknown_name(
            "column", name, self, "The bids are no column of the problem: they are the stage's `bids`"
        )

    def without(self, agents: Collection[int]) -> "Columns":
        """Return the columns without the rows at these positions."""
        return Columns(
            {
                name: tuple(cell for at, cell in enumerate(cells) if at not in agents)
                for name, cells in self.items()
            }
        )

    def simpler(self) -> Iterator[tuple["Columns", list[int]]]:
        """Yield the columns with each row left out in turn, and the rows kept, for shrinking a witness."""
        rows = list(range(len(next(iter(self.values()), ()))))
        for gone in rows if len(rows) > 1 else ():
            kept = rows[:gone] + rows[gone + 1 :]
            yield self.without([gone]), kept
