"""Which way each row may be driven. A column that speaks of it is understood whole, or stops the run."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import attrs

from mechkit import InputError, ReadOptions, notice
from mechkit.tables import (
    RoleFinder,
    Table,
    amount,
    folded,
    gist,
    numbers_in,
    quoted,
    reversed_by,
    spelling,
    words,
)
from mechkit.text import listing
from mechkit_networks.reading.cells import NO, YES

ALONG, BOTH, AGAINST = 1, 0, -1
Sign = int | None
"""A direction: `ALONG`, `BOTH` or `AGAINST`, or None where the input does not say."""


def _convention(along: str = "", against: str = "", both: str = "") -> dict[str, int]:
    signs = {ALONG: along, AGAINST: against, BOTH: both}
    return {word: sign for sign, words in signs.items() for word in words.split()}


_YES, _NO = " ".join(YES), " ".join(NO)
_WORDS = _convention(
    "directed oneway forward forwards ft ab with",
    "backward backwards reverse reversed tf ba against",
    "undirected mutual twoway both bothways bidirectional b tw",
)
_SIGNED = _convention("1 +1", "-1", "0") | _WORDS
_YES_NO = _convention(_YES, "-1", _NO) | {word: sign for word, sign in _WORDS.items() if len(word) > 2}
_FROM_TO = _convention("f", "t", "b")  # HERE's and Geofabrik's
_TWO_WAY = _convention(_NO, "", _YES)
_OSM2PGROUTING = _convention("1 yes", "-1 reversed", "0 2 3 no unknown reversible")
"""osm2pgrouting's codes. Elsewhere 2 can mean "against", so they count only if a reverse cost bears them out."""

_HEADINGS = [  # the first that matches a heading's words decides
    (
        r"\b(bicycle|bike|cycle|bus|psv|foot|conditional|pre|prefix|post|suf|suffix|st|wind|slope|lanes?)\b",
        [],
    ),
    (r"\b((two|2|both) ?ways?|bi ?dir\w*|undirected|both directions)\b", [_TWO_WAY]),
    (
        r"\b((one|1) ?ways?\w*|(is ?)?directed|isoneway|unidir\w*|einbahn\w*|sens ?unique)\b",
        [_YES_NO, _WORDS, _FROM_TO],
    ),
    (r"\b(dir|direction\w*|(traf|trav|flow)\w*dir\w*|dirtravel)\b", [_SIGNED, _FROM_TO]),
]
_PLAINEST = ("directed", "oneway")
_TELLING_VALUES = {"directed", "undirected", "oneway", "twoway", "tf"}
_REMEDY = "Name the right column with --column directed=COLUMN, or pass --column directed=none or --ignore-directions"


Conventions = list[dict[str, int]]


@attrs.frozen
class Directions:
    """Pairs of costs, for the way there and back, and columns of marks with the conventions that each may follow."""

    pairs: list[tuple[str, str]] = attrs.Factory(list)
    columns: dict[str, Conventions] = attrs.Factory(dict)

    def signs_and_bids(
        self, table: Table, options: ReadOptions, bid: str | None, bids: list[Any]
    ) -> tuple[list[Sign], list[Any]]:
        """Return each row's direction and bid. A way that a negative cost closes takes its bid from the other way."""

        def tolerating(signs: Iterator[Sign]) -> list[Sign]:
            try:
                return list(signs)
            except InputError as error:
                if not options.ignore_directions:
                    raise
                notice(f"--ignore-directions passes over this: {str(error).partition('. ')[0]}")
                return [None] * len(table.places)

        said: dict[str, list[Sign]] = {}
        for there, back in self.pairs:
            costs = [
                _costs(table, options, heading, bids if heading == bid else None) for heading in (there, back)
            ]
            if bid in (there, back):
                bids = [one if one >= 0 else other for one, other in zip(*costs, strict=True)]
            said[back] = tolerating(_cost_signs(table, there, back, *costs))
        for heading, conventions in self.columns.items():
            said[heading] = tolerating(_signs(table, heading, conventions))
        return tolerating(_agreed(table, said)), bids


def take_directions(finder: RoleFinder, bid: str | None) -> Directions:
    pairs, found, columns = _cost_pairs(finder, bid), direction_columns(finder), {}
    has_plain = any(gist(heading) in _PLAINEST for heading in found)
    for heading, conventions in found.items():
        if conventions[0] is _SIGNED:
            texts = set(_spellings(finder.table, heading))
            is_of_the_shape = words(heading) == "dir flag"  # in GMNS, the way in which it is drawn
            # Beside a plain `oneway`, a `direction` full of compass points is something else too.
            if has_plain and (is_of_the_shape or texts.isdisjoint(_SIGNED)):
                continue
            if is_of_the_shape and "-1" in texts:
                finder.doubts.append(
                    f"{heading!r} was read as the direction of travel, since there is no column `directed`. In GMNS it "
                    "only says which way a shape is drawn: if it does here, add that column"
                )
        columns[finder.assign("directed", heading)] = [*conventions, _OSM2PGROUTING] if pairs else conventions
    return Directions(pairs, columns)


def direction_columns(finder: RoleFinder) -> dict[str, Conventions]:
    """Return the columns that give directions, each with the conventions that its values may follow."""
    chosen, found = finder.named("directed"), {}
    for heading in finder.free if chosen is None else chosen:
        text = words(heading)
        conventions = next((each for pattern, each in _HEADINGS if re.search(pattern, text)), None)
        if chosen and conventions != [_TWO_WAY]:
            conventions = [_YES_NO, _WORDS, _FROM_TO, _convention("+", "-", "0 =")]
        elif conventions is None and _has_telling_values(finder.table, heading):
            conventions = [_WORDS]
        if conventions:
            found[heading] = conventions
    return found


def _has_telling_values(table: Table, heading: str) -> bool:
    """Return whether a column's values alone show that it holds directions, as those of Gephi's `Type` do."""
    texts = set()
    for cell in {cell for cell in table.cells(heading) if isinstance(cell, str)}:
        texts.add(text := spelling(cell))
        if text and text not in _WORDS and folded(heading) != "type":
            return False
    return bool(texts & _TELLING_VALUES)


def _spellings(table: Table, heading: str) -> list[str]:
    def plain(cell: Any) -> str:
        text = spelling(cell)
        if text.startswith("["):  # OSMnx merged parts into this street, and one one-way part is enough
            return "yes" if re.search("true|yes|1", text) else "no"
        return text

    cells = table.column(heading)
    known = {cell: plain(cell) for cell in {cell for cell in cells if isinstance(cell, str)}}
    return [known[cell] if isinstance(cell, str) else plain(cell) for cell in cells]


def _signs(table: Table, heading: str, conventions: list[dict[str, int]]) -> Iterator[Sign]:
    texts = _spellings(table, heading)
    used = set(texts) - {""}
    best = max(conventions, key=lambda convention: len(used & convention.keys()))
    for row, text in enumerate(texts) if used - best.keys() else ():
        if text and text not in best:
            raise InputError(
                f"{table.places[row]}: {heading} is {quoted(table.cells(heading)[row])}, which gives no "
                f"direction among its values {listing(sorted(used), 8)}. "
                f"Write yes, no and -1, or FT, TF and B. {_REMEDY}"
            )
    if best is _YES_NO and used <= {"t", "f"} and {"T", "F"} & set(map(str, table.cells(heading))):
        doubt = f"in {heading}, T and F could mean true and false, or against and along the row"
        if "" in texts:
            raise InputError(f"{doubt}. Write yes and no, or TF and FT; or B in each empty cell. {_REMEDY}")
        notice(f"{doubt}. They were read as true and false")
    blank = None
    if best is _TWO_WAY and used and "" in texts:
        if used & set(NO):
            raise InputError(f"{table.places[texts.index('')]}: {heading} is empty, and could mean either")
        blank = ALONG  # only the two-way rows are ticked
    yield from (best.get(text, blank) for text in texts)


def _cost_pairs(finder: RoleFinder, bid: str | None) -> list[tuple[str, str]]:
    chosen, every = finder.named("reverse-cost"), finder.table.headings
    pairs = []
    for back in every if chosen is None else chosen:
        there = reversed_by(back, every)
        if (there is not None or chosen) and (there := there or bid) and there != back:
            pairs.append((there, back if back == bid else finder.assign("reverse-cost", back)))
    return pairs


def _costs(table: Table, options: ReadOptions, heading: str, known: list[Any] | None) -> list[Fraction]:
    cells = known or numbers_in(table, [heading], options, are_public=False)[0]
    return [_signed(cell, f"{place}: {heading}") for place, cell in zip(table.places, cells, strict=True)]


def _signed(cell: Any, what: str) -> Fraction:
    text = "" if cell is None else str(cell)
    return -amount(text[1:], what) if text.startswith("-") else amount(cell, what)


def _cost_signs(
    table: Table, there: str, back: str, forward: list[Fraction], backward: list[Fraction]
) -> Iterator[Sign]:
    """Yield each row's direction by pgRouting's rule: a negative cost closes its direction."""
    for place, one, other in zip(table.places, forward, backward, strict=True):
        if max(one, other) < 0:
            raise InputError(
                f"{place}: {there} and {back} are both negative, so it is no street. Remove the row"
            )
        if min(one, other) >= 0 and one != other:
            raise InputError(
                f"{place}: {there} and {back} differ, but an owner has one bid for both directions. "
                "Make it two one-way rows, or pass --column reverse-cost=none"
            )
        yield AGAINST if one < 0 else ALONG if other < 0 else BOTH


def _agreed(table: Table, said: Mapping[str, list[Sign]]) -> Iterator[Sign]:
    if len(said) < 2:
        yield from next(iter(said.values()), [None] * len(table.places))
        return
    for place, *signs in zip(table.places, *said.values(), strict=True):
        if len(given := set(signs) - {None}) > 1:
            raise InputError(
                f"{place}: there are several columns for directed, and they disagree: {listing(said)}. {_REMEDY}"
            )
        yield next(iter(given), None)
