"""The public figures of a market, checked. Each comes from a setting, or else from the problem."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from mechkit import Columns, Domain, InputError, exact_number

Amount = Fraction | int

ANY_PRICE = Domain(low=-(10**9))
"""The bids of a market in which prices may be negative."""

_MODEST = 2**62


def number(value: Any, what: str, *agents: int) -> Fraction | int:
    """Return the value as an exact number from 0. A float counts as it prints. An error names the `agents`' rows."""
    if type(value) is Fraction:  # each solve reads every figure, so the usual ones take a short cut
        top, bottom = value.as_integer_ratio()
        if 0 <= top < _MODEST and bottom < _MODEST:
            return top if bottom == 1 else value
    try:
        exact = exact_number(value, what)
    except InputError as error:
        if "digits" in str(error):
            raise InputError(str(error), agents=agents) from None
        exact = Fraction(-1)
    if exact.numerator < 0:
        shown = "empty" if value is None else repr(str(value))
        raise InputError(f"{what} must be a number from 0, not {shown}", agents=agents)
    return int(exact) if exact.denominator == 1 else exact


def setting(problem: Any, name: str, given: Any, example: str) -> Any:
    """Return the setting as given, or else from the problem, where each generated auction carries its own."""
    if given is None and type(problem) is dict:
        given = problem.get(name)
    if given is None:
        raise InputError(
            f"this market needs the setting {name}: pass --set {name}={example}, or settings={{{name!r}: ...}}"
        )
    return given


def _headings(problem: Any) -> list[Any]:
    return list(problem.keys()) if hasattr(problem, "keys") else []  # a mapping, or a DataFrame


def refuse_headings_like(problem: Any, name: str) -> None:
    """Raise `InputError` if a heading resembles the name of a column that the problem lacks."""
    if alike := [each for each in _headings(problem) if name[:-1] in str(each).casefold()]:
        raise InputError(
            f"is {alike[0]!r} the column {name}? Give it that heading if so, and otherwise one less like it"
        )


def heading(problem: Any, name: str) -> Any:
    """Return the named column's heading, or None. It may be in any case, with a unit in brackets after it."""
    found = [
        each for each in _headings(problem) if re.split(r"[(\[]", str(each))[0].strip().casefold() == name
    ]
    if not found:
        if not isinstance(problem, Columns):  # the reader of a table has already asked about its headings
            refuse_headings_like(problem, name)
        return None
    if len(found) > 1:
        raise InputError(f"there are several columns for {name}: {found}")
    return found[0]


def column(problem: Any, name: str, agents: int) -> list[Fraction | int] | None:
    """Return the named column's numbers, or None if there is no such column."""
    if (found := heading(problem, name)) is None:
        return None
    given = problem[found]
    cells: Sequence[Any] = ()
    if isinstance(given, Iterable) and not isinstance(given, Mapping):
        cells = Columns({name: given})[name]
    if len(cells) != agents:
        raise InputError(
            f"{name} must be a list with a number for each of the {agents} bidders, in their order"
        )
    if set(map(type, cells)) == {int} and min(cells) >= 0 and max(cells) < _MODEST:
        return list(cells)
    return [number(cell, name, agent) for agent, cell in enumerate(cells)]


def whole_units(units: Any) -> int:
    """Return the setting `units` of a market in which each bidder stands for one unit."""
    if units != int(units) or units < 1:
        raise InputError(f"units must be a whole number from 1, not {units}")
    return int(units)
