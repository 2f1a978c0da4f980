"""Who holds each row. A firm that is taken for two, or two that are taken for one, would be paid wrongly by owner."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Hashable
from itertools import combinations
from typing import TYPE_CHECKING

import attrs

from mechkit.errors import InputError, counted, listing, notice
from mechkit.readers.roles.role import OWNER
from mechkit.readers.tables.cells import is_blank, quoted
from mechkit.readers.tables.headings import main_words
from mechkit.readers.tables.names import unified
from mechkit.readers.tables.table import Table

if TYPE_CHECKING:
    from mechkit.readers.roles.finder import RoleFinder

_HEADING = re.compile(
    r"(name of (the )?)?(owner|bidder|contractor|supplier|firm|vendor|tenderer|company)( s)?( (name|id|no|code))?"
)
_DITTO = re.compile(
    r"[-\s]*([\"'`\u2018-\u201f\u2033\u3003]+|,,|ditto|dito|do|idem|same|(same )?as above)[-.\s]*",
    re.IGNORECASE,
)
_LEGAL_FORMS = re.compile(
    r"\b(the|and|sons|ltd|limited|inc|incorporated|llc|llp|plc|co|company|corp|corporation|gmbh|ag|sa|sarl|bv)\b"
)
_MOST_COMPARED, _ALIKE = 300, 0.9


def take_owner(finder: RoleFinder, unless: str) -> None:
    is_named = finder.named("owner") is not None
    owner = finder.take(OWNER)
    if is_named:
        return
    table = finder.table
    found = [each for each in finder.free if _HEADING.fullmatch(" ".join(main_words(each)))]
    found = [each for each in found if unless not in main_words(each)]
    found = [each for each in found if not all(map(is_blank, table.cells(each)))]
    if found and (owner is None or all(map(is_blank, table.cells(owner)))):
        finder.taken.pop("owner", None)
        owner = finder.assign("owner", found[0])
    if owner and (others := [each for each in found if _groups(table, each) != _groups(table, owner)]):
        finder.doubts.append(
            f"the owners are {owner!r}, though {listing(others)} groups the rows in another way. "
            "--column owner=COLUMN names the one that bids"
        )


def _groups(table: Table, heading: str) -> list[int]:
    numbers: dict[str, int] = {}
    return [numbers.setdefault(str(cell), len(numbers)) for cell in table.cells(heading)]


def without_ditto_marks(table: Table, heading: str) -> Table:
    """Replace each ditto mark by the owner above it. Call this before any rows are left out."""
    cells = list(table.cells(heading))
    marks = {cell for cell in {each for each in cells if isinstance(each, str)} if _DITTO.fullmatch(cell)}
    rows = [row for row, cell in enumerate(cells) if isinstance(cell, str) and cell in marks]
    if not rows:
        return table
    for row in rows:
        if row == 0 or is_blank(cells[row - 1]):
            raise InputError(f"{table.places[row]}: {heading} is a ditto mark, but no owner stands above it")
        cells[row] = cells[row - 1]
    places = listing(table.places[row] for row in rows)
    notice(f"in {heading!r}, each ditto mark was read as the owner above it: {places}")
    at = table.headings.index(heading)
    return attrs.evolve(
        table, rows=[[*row[:at], cell, *row[at + 1 :]] for row, cell in zip(table.rows, cells, strict=True)]
    )


def owners_in(table: Table, heading: str, if_blank: str) -> list[Hashable]:
    """Return each row's owner, with spellings unified. `if_blank` says what becomes of a row without one."""
    owners = [None if is_blank(cell) else cell for cell in table.column(heading)]
    for place, cell in zip(table.places, owners, strict=True):
        if not isinstance(cell, Hashable):
            raise InputError(f"{place}: {heading} must be one name, not {quoted(cell)}")
    blank = [place for place, owner in zip(table.places, owners, strict=True) if owner is None]
    if 0 < len(blank) < len(owners):
        notice(f"{heading!r} is empty in {counted(len(blank), 'row')}, so {if_blank}: {listing(blank)}")
    plainest = unified((each for each in owners if each is not None), "owner", _are_alike)
    return [plainest.get(each, each) for each in owners]


def _are_alike(names: list[Hashable]) -> list[list[Hashable]]:
    """Return groups of names that differ only in case, punctuation, accents or legal form, or by a typing slip."""
    groups: dict[str, list[Hashable]] = {}
    for name in names:
        groups.setdefault(_core(str(name)), []).append(name)
    found = [group for group in groups.values() if len(group) > 1]
    for one, other in combinations(groups, 2) if len(groups) <= _MOST_COMPARED else ():
        if _is_a_slip(one, other):
            found.append([groups[one][0], groups[other][0]])
    return found


def _is_a_slip(one: str, other: str) -> bool:
    """Return whether two names differ by a typing slip, and not at their ends as numbered or lettered firms do."""
    if re.findall(r"\d+", one) != re.findall(r"\d+", other) or one[-1:] != other[-1:]:
        return False
    return sorted(one) == sorted(other) or difflib.SequenceMatcher(None, one, other).ratio() >= _ALIKE


def _core(name: str) -> str:
    text = unicodedata.normalize("NFKD", name).casefold().replace(".", "")
    plain, core = ("".join(filter(str.isalnum, each)) for each in (text, _LEGAL_FORMS.sub("", text)))
    return (core or plain or name).lstrip("0")
