"""What a column of a table of bidders seems to mean. If a mechanism passes it over, that may change the money."""

import re
import shlex
from collections.abc import Callable, Collection, Mapping, Sequence

import attrs

from mechkit.errors import InputError, listing, notice
from mechkit.readers.roles.sides import SIDES, is_headed_as_side
from mechkit.readers.tables.cells import MARKS, is_blank, spelling
from mechkit.readers.tables.headings import MONEY, folded, words
from mechkit.readers.tables.numerals import is_number
from mechkit.readers.tables.table import Cells


def _has_figures(cells: Cells) -> bool:
    return any(map(is_number, cells))


def _is_not_all_ones(cells: Cells) -> bool:
    return _has_figures(cells) and any(cell != 1 for cell in cells)


def _is_ever_set(cells: Cells) -> bool:
    return any(MARKS.get(spelling(cell), True) for cell in cells)


def _is_ever_unset(cells: Cells) -> bool:
    return any(not is_blank(cell) and MARKS.get(spelling(cell)) is False for cell in cells)


def _groups_rows(cells: Cells) -> bool:
    return 1 < len(set(map(str, cells))) < len(cells)


@attrs.frozen
class Meaning:
    """A column means `what` if its heading's words match `heading` but not `unless`, and its cells pass `holds`.

    `advice` says what follows if it is passed over, and may have the fields `column` and `option`. A column for the
    `role`, or the user's word that there is none, settles the matter. `declared_as` has the names under which
    mechanisms read such a column. If one of them is missing and `must_be_named`, the run stops.
    """

    what: str
    heading: str
    holds: Callable[[Cells], bool]
    advice: str
    unless: str = "$^"
    role: str = ""
    declared_as: tuple[str, ...] = ()
    must_be_named: bool = False

    def fits(self, heading: str, cells: Cells) -> bool:
        text = words(heading)
        return bool(re.search(self.heading, text)) and not re.search(self.unless, text) and self.holds(cells)


_SIDE = Meaning(
    "who buys and who sells",
    "",
    bool,
    "If it does, pass --column {option}, and else --column side=none",
    role="side",
)
_ANY_PART = "Any part of an offer may be accepted"
_MEANINGS = (
    Meaning(
        "the sign of each price",
        r"\b(pay(ment)?|price|cash ?flow) direction\b|\b(sign|payer|who pays|debit credit|credit debit)\b",
        bool,
        "Each bid counts as it is written. Where the money goes the other way, write a negative bid",
        unless=r"\bsign (up|in|off|on|date)\b",
    ),
    Meaning(
        "a floor on prices",
        rf"floor( price)?\b|\b(min(imum)?|start(ing)?|open(ing)?|upset) ?{MONEY}\b",
        _has_figures,
        "To apply it, pass --column {option}",
        role="reserve",
    ),
    Meaning(
        "a least output",
        r"\bp ?min\b|\bmust ?run\b|\b(indivisible|all or no(ne|thing)|fill or kill)\b"
        r"|\bmin(imum)? ?(output|gen(eration)?|load|stable|power|capacity|quantity|qty|volume|mwh?|accept\w*)\b",
        _is_ever_set,
        _ANY_PART,
    ),
    Meaning("the offers that cannot be split", r"^(is )?divisible$", _is_ever_unset, _ANY_PART),
    Meaning(
        "a rate of clicks or a quality",
        r"\b([pe]?ctr|click ?(through|rate|prob\w*)|quality|relevance)\b",
        _is_not_all_ones,
        "The bids are ranked without it",
        declared_as=("quality",),
    ),
    Meaning(
        "a rate",
        r"\b(yield|rate|discount|coupon|spread)\b",
        _has_figures,
        "If the bidders compete on that, pass --bid {column}",
        unless=r"\b(heat|ramp|outage|emissions?|tax|vat) rate\b",
        role="bid",
    ),
    Meaning(
        "a quantity",
        r"\b(quantit(y|ies)|qty|vol(ume)?s?|capacit(y|ies)|p ?(nom|max)|[kmg] ?wh?|units|shares|size|amount"
        r"|demand|supply|tonnes|tons|max(imum)? (output|power))\b|^(power|energy|output)$",
        _is_not_all_ones,
        "No bid is weighed by it",
        unless=rf"\b({MONEY}(?! (quantity|qty|volume|size))|per|pu|eur|usd|gbp|factor)\b",
        declared_as=("capacity", "quantity"),
        must_be_named=True,
    ),
    Meaning(
        "the lot or period of each bid",
        r"\b(lot|auction|tender|letting|contract|product|item|keyword|round|session|period|interval|hour|day|date"
        r"|time|timestamp|datetime|snapshot|bidding zone)( ?(id|no|nr|num|number|code|name|ending|start|from|utc))?$",
        _groups_rows,
        "All rows compete in one auction. To clear each lot on its own, pass --lots {column}",
        unless=r"\b(bid ?(date|time)|submi\w+|received|per|lead|up|down)\b",
    ),
)


def meaning_of(heading: str, cells: Cells) -> Meaning | None:
    """Return the first meaning that fits a column, if any does."""
    if all(isinstance(cell, str) for cell in cells) or is_headed_as_side(heading):
        texts = set(map(spelling, set(map(str, cells))))
        has_both = {SIDES.get(text) for text in texts} == {"buy", "sell"}
        if has_both or (len(texts) == 2 and is_headed_as_side(heading)):
            return _SIDE
    return next((each for each in _MEANINGS if each.fits(heading, cells)), None)


def mind_passed_over(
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


def mind_missing(mechanism: str, name: str, passed_over: Mapping[str, Cells]) -> None:
    """Refuse to run without a declared column if another looks as if it were that, since a default would stand in."""
    meanings = {heading: meaning_of(heading, cells) for heading, cells in passed_over.items()}
    alike = [heading for heading, meaning in meanings.items() if _could_be(name, heading, meaning)]
    if alike:
        options = " or ".join(f"--column {_option(name, heading)}" for heading in alike)
        raise InputError(
            f"{mechanism} reads a column {name!r}. The table has none, but {listing(alike)} may be meant. "
            f"Pass {options} to use it, or --column {name}=none"
        )
    unknown = [each for each, cells in passed_over.items() if not meanings[each] and _is_not_all_ones(cells)]
    if unknown and name == "capacity":  # most tables of offers have one, under some heading or other
        notice(
            f"{mechanism} finds no column {name!r}, and runs without one. "
            f"If {listing(unknown)} gives it, pass --column {name}=COLUMN"
        )


def mind_table_of_bids(mechanism: str, missing: Sequence[str], passed_over: Mapping[str, Cells]) -> None:
    """Refuse a table of bids that has the sides or a missing column, since only the main input can give those."""
    for heading, cells in passed_over.items():
        meaning = meaning_of(heading, cells)
        for name in missing:
            is_meant = meaning is _SIDE if name == "side" else _could_be(name, heading, meaning)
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
        if not is_of_that_kind and any(name in each.declared_as for each in _MEANINGS):
            return False  # a least capacity is not the capacity
    is_longer = f" {words(name)} " in f" {words(heading)} " or (
        len(name) > 5 and folded(name) in folded(heading)
    )
    return is_longer and not re.search(rf"\b{MONEY}\b", words(heading).replace(words(name), ""))


def _option(role: str, heading: str) -> str:
    return shlex.quote(f"{role}={heading}")
