"""Columns that were not taken, but would change the result. Their values tell as much as their headings."""

import re
import shlex
from collections.abc import Collection

from mechkit.errors import listing
from mechkit.readers.roles import vocabulary
from mechkit.readers.roles.finder import RoleFinder
from mechkit.readers.tables.cells import MARKS, quoted, spelling
from mechkit.readers.tables.headings import folded, words
from mechkit.readers.tables.numerals import CURRENCY
from mechkit.readers.tables.table import Table

_MOST_CODES = 12
_DIRECTION_CODES = [{"1", "-1", "0"}, {"f", "t", "b"}, {"ft", "tf", "b", "both"}, {"+", "-", "0", "="}]
_DIRECTION_HEADING = re.compile(
    r"\b(sens|sentido|senso|\w*richt(ung|ing)|\w*retning|circulation|flow|traffic)\b"
)
_NO_DIRECTION = re.compile(r"\b(layer|level|z ?lev\w*|grade|slope|incline|bicycle|bike|cycle|bus|dir flag)\b")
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
_DEAD_END = re.compile(
    r"dead ?end|cul[- ]?de[- ]?sac|end of (road|street)|(city|town) (limits?|boundary)", re.IGNORECASE
)


def _codes(table: Table, heading: str) -> set[str]:
    """Its values, if it has only a few."""
    cells = table.cells(heading)
    if len(set(map(str, cells[:1000]))) > _MOST_CODES:
        return set()
    return set(map(spelling, {str(cell): cell for cell in cells}.values())) - {""}


def of_directions(finder: RoleFinder) -> None:
    if finder.options.ignore_directions or finder.named("directed") is not None:
        return
    if finder.column("directed") or finder.column("reverse-cost"):
        return
    for heading in finder.free:
        codes = _codes(finder.table, heading)
        by_values = (
            len(codes) > 1 and any(codes <= known for known in _DIRECTION_CODES) and not codes <= MARKS.keys()
        )
        by_values = by_values or any(code.startswith("oneway") for code in codes)
        by_heading = 0 < len(codes) <= 4 and _DIRECTION_HEADING.search(words(heading))
        if (by_values or by_heading) and not _NO_DIRECTION.search(words(heading)):
            finder.doubts.append(
                f"the {finder.noun} {heading!r} holds {listing(sorted(codes))}, which may be directions of travel. "
                f"They are not obeyed unless you pass --column {shlex.quote(f'directed={heading}')}"
            )


def of_status(finder: RoleFinder, filtered: Collection[str]) -> None:
    """`filtered` holds the columns in which the user has chosen the values to keep."""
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
        codes = sorted(code.upper() for code in _codes(finder.table, heading))
        if len(codes) > 1 and all(map(CURRENCY.fullmatch, codes)):
            finder.doubts.append(
                f"warning: the {finder.noun} {heading!r} holds {listing(codes)}, but all amounts count as "
                "one currency. Convert them first"
            )


def of_cross_streets(finder: RoleFinder) -> None:
    """In a list of blocks, From and To name the streets that cross. One name then stands for many junctions."""
    table, ends = finder.table, finder.ends
    if not ends or finder.named("along") is not None or finder.column("geometry"):
        return
    is_loose = tuple(map(folded, ends)) in vocabulary.LOOSE_ENDS
    if not (is_loose or any(re.search(r"\b(street|st|road)\b", words(end)) for end in ends)):
        return
    names = [str(cell) for end in ends for cell in table.cells(end)]
    distinct = set(names)
    along = None
    for heading in [*finder.taken.get("name", ()), *finder.free]:
        streets = {
            cell for cell in table.cells(heading) if isinstance(cell, str) and re.search(r"[^\W\d]{2}", cell)
        }
        if 2 * len(streets & distinct) > len(distinct):
            along = along or heading
    if along or sum(bool(_DEAD_END.fullmatch(name)) for name in names) > 1:
        option = shlex.quote(f"along={along or finder.column('name') or 'COLUMN'}")
        finder.doubts.append(
            f"{listing(ends)} seem to name cross streets, but each name counts as one junction. If each row is "
            f"a block, name the column of its own street with --column {option}"
        )
