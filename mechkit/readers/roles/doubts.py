"""Columns that were not taken, but would change the result. Their values tell as much as their headings."""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection
from typing import TYPE_CHECKING

from mechkit.errors import listing
from mechkit.readers.tables.cells import MARKS, quoted, spelling
from mechkit.readers.tables.headings import words
from mechkit.readers.tables.numerals import CURRENCY
from mechkit.readers.tables.table import Table

if TYPE_CHECKING:
    from mechkit.readers.roles.finder import RoleFinder

_MOST_CODES = 12
_THROWN_OUT = re.compile(
    r"\b(withdr[ae]wn?|retracted|disqualified|rejected|cancell?ed|expired|invalid|ineligible|no bid|late (bid|offer)"
    r"|(non|not)[- ]?(responsive|compliant|accepted|valid|eligible))\b"
    r"|^(void|late|excluded|declined|superseded|closed|proposed|planned|abandoned|retired|demolished|inactive"
    r"|(under )?construction|unbuilt|not built|deleted)$",
    re.IGNORECASE | re.MULTILINE,
)
_VALID = re.compile(
    r"((is|bid|offer) )?(valid|compliant|responsive|eligible|accepted|qualified|active)( bid| offer)?"
)


def codes_in(table: Table, heading: str) -> set[str]:
    """Return the spellings in a column, or none if it has more than a few."""
    cells = table.cells(heading)
    if len(set(map(str, cells[:1000]))) > _MOST_CODES:
        return set()
    return set(map(spelling, {str(cell): cell for cell in cells}.values())) - {""}


def of_status(finder: RoleFinder, filtered: Collection[str]) -> None:
    """Add a doubt for each column that marks rows as invalid. `filtered` ones, where the user chose, are exempt."""
    table = finder.table
    for heading in (each for each in finder.free if each not in filtered):
        texts = {cell for cell in table.cells(heading) if isinstance(cell, str | bool)}
        odd = _odd_values(heading, texts)
        if not odd:
            continue
        row = next(
            row
            for row, cell in enumerate(table.cells(heading))
            if isinstance(cell, str | bool) and cell in odd
        )
        options = [f"--where {shlex.quote(f'{heading}!={text}')}" for text in sorted(map(str, odd))]
        finder.doubts.append(
            f"the {finder.noun} {heading!r} says {quoted(table.cells(heading)[row])} in {table.places[row]}, but "
            f"every row counts. To leave such rows out, pass {' '.join(options[:_MOST_CODES])}"
        )


def _odd_values(heading: str, texts: set[str | bool]) -> set[str | bool]:
    if _THROWN_OUT.search(words(heading)):
        return {text for text in texts if MARKS.get(spelling(text), True)}
    if _VALID.fullmatch(words(heading)):
        return {text for text in texts if spelling(text) and MARKS.get(spelling(text)) is False}
    if not _THROWN_OUT.search("\n".join(map(str, texts))):
        return set()
    return {text for text in texts if _THROWN_OUT.search(str(text))}


def of_currencies(finder: RoleFinder) -> None:
    for heading in finder.free:
        codes = sorted(code.upper() for code in codes_in(finder.table, heading))
        if len(codes) > 1 and all(map(CURRENCY.fullmatch, codes)):
            finder.doubts.append(
                f"warning: the {finder.noun} {heading!r} holds {listing(codes)}, but all amounts count as "
                "one currency. Convert them first"
            )
