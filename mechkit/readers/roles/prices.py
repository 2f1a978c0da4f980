"""Which column holds the bids. It sets the bill, so where two could, the user is asked."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from mechkit.errors import InputError, listing
from mechkit.readers.roles.role import RESERVE, gist
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import is_blank
from mechkit.readers.tables.headings import COST, MONEY, folded, main_words, named_columns, words
from mechkit.readers.tables.numerals import CURRENCY, has_currency, is_number
from mechkit.readers.tables.table import Table

if TYPE_CHECKING:
    from mechkit.readers.roles.finder import RoleFinder

# These are matched against a heading's words.
_MONEY = re.compile(rf"\b{MONEY}\b")
_LABEL = re.compile(
    r"^(id|ref|no of|number of) |^cost cent(re|er)"
    r"| (id|no|nr|num|number|serial|item|key|ref|reference|code|date|status|rank|bond|deposit)$"
)
_SUM = re.compile(
    r"((total|net|gross|tender|tendered|contract|line) )?amount( tendered)?"
    r"|(tender|lump|contract) (sum|total|value)|quotation"
)
_PERHAPS_A_SUM = re.compile(r"((line|net|gross) )?(total|sum|fee|charge|rate|extension|value|valuation)")
_PLAIN_PRICE = re.compile(
    rf"((our|your|final|total|net|tender|tendered|unit) )*{MONEY}( amount| price)?( per .*)?"
)
_ROWS_LOOKED_AT = 200
_WAY_BACK = {
    "reverse": "",
    "rev": "",
    "backward": "forward",
    "back": "",
    "bwd": "fwd",
    "tf": "ft",
    "ba": "ab",
}
"""The word that marks the reverse of another cost, with its counterpart in that cost's heading."""


def is_price(heading: str) -> bool:
    """Return whether a heading says that its column holds money."""
    is_sum = _SUM.fullmatch(_without_currency(heading)) or (
        may_be_a_price(heading) and CURRENCY.search(heading)
    )
    return bool(_MONEY.search(words(heading)) or is_sum) and not is_label(heading)


def may_be_a_price(heading: str) -> bool:
    return bool(_PERHAPS_A_SUM.fullmatch(_without_currency(heading)))


def _without_currency(heading: str) -> str:
    return " ".join(word for word in main_words(CURRENCY.sub(" ", heading)) if word != "in")


def is_label(heading: str) -> bool:
    """Return whether a heading is that of a serial number or a date, such as `Bid ID`, which is never a price."""
    return bool(_LABEL.search(" ".join(main_words(heading)))) or heading.rstrip().endswith("#")


def could_be_a_price(heading: str) -> bool:
    return is_price(heading) or may_be_a_price(heading)


def is_a_price_of_advertising(heading: str) -> bool:
    """Return whether a heading is a cost for each click, action or thousand views. Any other price comes first."""
    return bool(re.fullmatch(r"(max(imum)? )?e? ?cp[mcav]", _without_currency(heading)))


def is_plainly_a_price(heading: str) -> bool:
    text = _without_currency(heading)
    return bool(_PLAIN_PRICE.fullmatch(text) or _SUM.fullmatch(text))


def candidates(finder: RoleFinder, fits: Callable[[str], bool]) -> list[str]:
    table, claimed = finder.table, set(named_columns(finder.options.columns).values())
    found = [
        heading
        for heading in finder.free
        if heading not in claimed
        and fits(heading)
        and gist(heading) not in RESERVE.headings
        and not reversed_by(heading, table.headings)
        and (COST.search(words(heading)) or _holds_numbers(table, heading))
    ]
    found = [heading for heading in found if not RESERVE.resembles(heading)] or found
    filled = [heading for heading in found if not all(map(is_blank, table.cells(heading)))]
    if any(map(is_plainly_a_price, filled)):
        found = filled  # the form's own column was left empty, and another was added
    own = [heading for heading in found if folded(heading) == "bid"]
    own = own or [heading for heading in found if gist(heading) in ("bid", "bids")]
    if len(own) == 1 and _is_serial(table, own[0]):
        return list(dict.fromkeys([*own, *filter(_is_a_rival_of_bid, found)]))
    return own or found


def _is_a_rival_of_bid(heading: str) -> bool:
    """Return whether a heading could hold the bids beside a column named bid. There, a cost is the owner's true one."""
    return is_price(heading) and not re.search(r"\bcosts?\b", words(heading))


def _holds_numbers(table: Table, heading: str) -> bool:
    return any(map(is_number, table.cells(heading)))


def _is_serial(table: Table, heading: str) -> bool:
    texts = list(map(str, table.cells(heading)[:_ROWS_LOOKED_AT]))
    if len(texts) < 3 or not all(text.isdecimal() and len(text) < 20 for text in texts):
        return False
    return all(int(later) == int(earlier) + 1 for earlier, later in pairwise(texts))


def take_bid(finder: RoleFinder, found: Sequence[str]) -> str:
    noun, wanted = finder.noun, finder.options.bid
    if wanted is not None:
        bid = finder.assign("bid", headings.named_heading(wanted, finder.table.headings, noun))
    elif len(found) == 1:
        bid = finder.assign("bid", found[0])
    elif found:
        doubt = _question(finder, f"{listing(found, 9)} could each be the bid")
        if finder.options.bids is not None:
            doubt.args = (f"{doubt}. If each is a firm's, name them all, as in --bid A,B",)
        raise doubt
    else:
        there = listing(filter(None, finder.table.headings), 20) or "none"
        raise _question(finder, f"no {noun} looks like the bid (there are: {there})")
    return bid


def _question(finder: RoleFinder, doubt: str) -> InputError:
    return InputError(f"{doubt}. Name one with --bid {finder.noun.upper()}, or bid= in Python")


def name_other_prices(finder: RoleFinder, bid: str) -> None:
    """Add a doubt if free columns may hold prices too. Call this after every role is given out."""
    if finder.options.bid is not None:
        return

    def looks_like_money(heading: str) -> bool:
        cells = list(
            islice((cell for cell in finder.table.cells(heading) if not is_blank(cell)), _ROWS_LOOKED_AT)
        )
        if not any(map(is_number, cells)) or finder.table.cells(heading) == finder.table.cells(bid):
            return False
        by_heading = _is_a_rival_of_bid(heading) if is_price(bid) else is_price(heading)
        return by_heading or may_be_a_price(heading) or any(map(has_currency, cells))

    if others := list(filter(looks_like_money, finder.free)):
        finder.doubts.append(
            f"the bids are {bid!r}, though {listing(others)} may hold prices too. --bid names the {finder.noun}"
        )


def reversed_by(heading: str, headings: Sequence[str]) -> str | None:
    """Return the column that one such as `reverse_cost` reverses: "" if that is missing, None for another heading."""
    parts = re.sub(r"^(r|rev|reverse)(?=cost)", "reverse ", words(heading)).split()
    marker = next((word for word in parts if word in _WAY_BACK), None)
    if marker is None or not COST.search(" ".join(parts)):
        return None
    twins = [
        "".join(other if word == marker else word for word in parts)
        for other in (_WAY_BACK[marker], "", "forward")
    ]
    return next((each for twin in twins for each in headings if folded(each) == twin), "")
