"""What a column of a table of bidders seems to mean. If a mechanism passes it over, that may change the money."""

import re
from collections.abc import Callable

import attrs

from mechkit.tables import MARKS, MONEY, SIDES, Cells, is_blank, is_headed_as_side, is_number, spelling, words


def _has_figures(cells: Cells) -> bool:
    return any(map(is_number, cells))


def is_not_all_ones(cells: Cells) -> bool:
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


SIDE = Meaning(
    "who buys and who sells",
    "",
    bool,
    "If it does, pass --column {option}, and else --column side=none",
    role="side",
)
_ANY_PART = "Any part of an offer may be accepted"
MEANINGS = (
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
        is_not_all_ones,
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
        r"|contracts|lots|demand|supply|tonnes|tons|max(imum)? (output|power))\b|^(power|energy|output)$",
        is_not_all_ones,
        "No bid is weighed by it",
        unless=rf"\b({MONEY}(?! (quantity|qty|volume|size))|per|pu|eur|usd|gbp|factor)\b",
        declared_as=("capacity", "quantity"),
        must_be_named=True,
    ),
    Meaning(
        "the lot or period of each bid",
        r"\b(lot|auction|tender|letting|contract|product|item|keyword|round|session|period|interval|hour|day|date"
        r"|symbol|ticker|instrument|isin|security|commodity|he"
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
            return SIDE
    return next((each for each in MEANINGS if each.fits(heading, cells)), None)
