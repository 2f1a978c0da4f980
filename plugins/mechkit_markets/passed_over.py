"""The check of a table for columns that a mechanism passes over, although they look as if they mattered."""

import re
import shlex
from collections.abc import Collection, Mapping, Sequence

from mechkit import ColumnUse, InputError, Mechanism, TableCheck, notice
from mechkit.tables import MONEY, SIDES, Cells, folded, spelling, words
from mechkit.text import listing
from mechkit_markets.meanings import MEANINGS, SIDE, Meaning, is_not_all_ones, meaning_of


def _check(use: ColumnUse) -> None:
    mechanism = use.mechanism
    for name in use.missing:
        # Where all are buyers, one unit each is the usual case, so a notice will do.
        if not (mechanism.selling and name == "quantity"):
            _mind_missing(mechanism.name, name, use.passed_over)
    if "side" not in use.settled:
        _mind_the_other_side(mechanism, use.passed_over)
    sought = use.missing if "side" in use.settled else [*use.missing, "side"]
    _mind_table_of_bids(mechanism.name, sought, use.beside_the_bids)
    if mechanism.declares_columns:
        _mind_passed_over(mechanism.name, use.missing, use.passed_over, use.settled)
    if "quantity" in use.found and "quantity" not in use.named and not mechanism.two_sided:
        notice(
            f"{mechanism.name} reads {use.found['quantity']!r} as each bidder's number of units, and its bid as the "
            "price of one. With --column quantity=none, each stands for one unit"
        )


passed_over = TableCheck(
    "passed-over", _check, "Names an unread column that looks like a side, a lot or a quantity."
)


def _mind_passed_over(
    mechanism: str, missing: Sequence[str], passed_over: Mapping[str, Cells], settled: Collection[str]
) -> None:
    """Give a notice for each column that the mechanism does not read, if it looks as if it mattered.

    `settled` has the roles that need no column any more, and `missing` the declared columns that the table lacks.
    """
    for heading, cells in passed_over.items():
        meaning = meaning_of(heading, cells)
        if meaning is None or any(name in settled for name in (meaning.role, *meaning.declared_as)):
            continue
        advice = meaning.advice.format(column=shlex.quote(heading), option=_option(meaning.role, heading))
        for name in (name for name in missing if name in meaning.declared_as):
            advice += f". If it is the {name}, pass --column {_option(name, heading)}"
        notice(f"{mechanism} does not read the column {heading!r}, which may give {meaning.what}. {advice}")


def _mind_the_other_side(mechanism: Mechanism, passed_over: Mapping[str, Cells]) -> None:
    """Give a notice if a column calls every row a buyer where the mechanism takes sellers, or the other way round."""
    wanted, wrong = ("buyers", "sell") if mechanism.selling else ("sellers", "buy")
    for heading, cells in passed_over.items():
        if all(
            isinstance(cell, str) and cell.casefold().startswith(wrong) and spelling(cell) in SIDES
            for cell in cells
        ):
            notice(
                f"warning: {mechanism.name} takes every row for one of the {wanted}, but {heading!r} says {cells[0]!r}"
            )


def _mind_missing(mechanism: str, name: str, passed_over: Mapping[str, Cells]) -> None:
    """Refuse to run without a declared column if another looks as if it were that, since a default would stand in."""
    meanings = {heading: meaning_of(heading, cells) for heading, cells in passed_over.items()}
    alike = [heading for heading, meaning in meanings.items() if _could_be(name, heading, meaning)]
    if alike:
        options = " or ".join(f"--column {_option(name, heading)}" for heading in alike)
        raise InputError(
            f"{mechanism} reads a column {name!r}. The table has none, but {listing(alike)} may be meant. "
            f"Pass {options} to use it, or --column {name}=none"
        )
    unknown = [each for each, cells in passed_over.items() if not meanings[each] and is_not_all_ones(cells)]
    if unknown and name in (
        "capacity",
        "quantity",
    ):  # most tables of offers have one, under some heading or other
        notice(
            f"{mechanism} finds no column {name!r}, and runs without one. "
            f"If {listing(unknown)} gives it, pass --column {name}=COLUMN"
        )


def _mind_table_of_bids(mechanism: str, missing: Sequence[str], passed_over: Mapping[str, Cells]) -> None:
    """Refuse a table of bids that has the sides or a missing column, since only the main input can give those."""
    for heading, cells in passed_over.items():
        meaning = meaning_of(heading, cells)
        for name in missing:
            is_meant = meaning is SIDE if name == "side" else _could_be(name, heading, meaning)
            if is_meant:
                raise InputError(
                    f"the table of bids has the column {heading!r}, but {mechanism} takes the {name} only from the "
                    f"main input. Move it there, or pass --column {name}=none"
                )


def _could_be(name: str, heading: str, meaning: Meaning | None) -> bool:
    if meaning:
        is_of_that_kind = name in meaning.declared_as
        if is_of_that_kind and meaning.must_be_named:
            return True
        if not is_of_that_kind and any(name in each.declared_as for each in MEANINGS):
            return False  # a least capacity is not the capacity
    is_longer = f" {words(name)} " in f" {words(heading)} " or (
        len(name) > 5 and folded(name) in folded(heading)
    )
    return is_longer and not re.search(rf"\b{MONEY}\b", words(heading).replace(words(name), ""))


def _option(role: str, heading: str) -> str:
    return shlex.quote(f"{role}={heading}")
