"""Conditions on a column, such as `highway=residential,tertiary`, by which `--where` and `--required` choose rows."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from mechkit.errors import InputError, listing
from mechkit.readers.tables.cells import Unusable, is_blank
from mechkit.readers.tables.names import key_of


@attrs.frozen
class Condition:
    text: str
    column: str
    values: frozenset[str]
    is_negated: bool

    def rows(self, cells: Iterable[Any], places: Iterable[str], noun: str = "row") -> set[int]:
        """Return the rows that meet the condition. Raise if none does, since its value is most likely misspelt."""
        each = [_values(cell, f"{place}: {self.column}") for cell, place in zip(cells, places, strict=True)]
        found = {row for row, own in enumerate(each) if bool(own & self.values) != self.is_negated}
        if not found:
            there = listing(sorted(set().union(*each) - {""}), 12)
            raise InputError(f"no {noun} has {self.text}. Its values are: {there}")
        return found


def conditions(given: Any, option: str) -> list[Condition]:
    """Parse conditions from one text, several, or a mapping from each column to its value or values."""
    if isinstance(given, Mapping):
        given = [f"{column}={_as_text(value)}" for column, value in given.items()]
    found = []
    for entry in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        column, equals, text = str(entry).partition("=")
        if not equals:
            raise InputError(f"{option} takes ATTRIBUTE=VALUE, such as highway=residential, not {entry!r}")
        values = frozenset(key_of(part).casefold() for part in [text, *filter(None, text.split(","))])
        found.append(Condition(entry, column.removesuffix("!").strip(), values, column.endswith("!")))
    return found


def _as_text(value: Any) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value)


def _values(cell: Any, what: str) -> set[str]:
    """Return the values in a cell. It may hold a list of them, or the text of such a list."""
    if isinstance(cell, Unusable):
        raise InputError(f"{what} {cell.why}")
    if isinstance(cell, str) and cell.startswith("[") and cell.endswith("]"):
        cell = [item.strip("'\"") for item in re.findall(r"'[^']*'|\"[^\"]*\"|[^,\s]+", cell[1:-1])]
    items = cell if isinstance(cell, list | tuple | set | np.ndarray) else [cell]
    return {"" if is_blank(item) else key_of(item).casefold() for item in items}
