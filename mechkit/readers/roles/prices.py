"""Which column holds the bids. It sets the bill, so where two could, the user is asked."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, pairwise

from mechkit.errors import InputError, listing
from mechkit.readers.roles import vocabulary
from mechkit.readers.roles.finder import RoleFinder, by_role
from mechkit.readers.roles.quantities import is_measure, is_quantity, mind_the_quantity
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import is_blank
from mechkit.readers.tables.headings import COST, MONEY, folded, main_words, words
from mechkit.readers.tables.numerals import CURRENCY, has_currency, is_number
from mechkit.readers.tables.table import Table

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
_MEASURED_BY_A_GIS = re.compile(r"\b(shape|st|geom) ?length")
_PLAIN_MEASURE = re.compile(r"length|^(weight|distance|dist)( (m|km|ft|mi))?$")

_LISTED_BY_A_RUN = {"workload", "obliged"}
_OTHERS_LISTED = {"u", "v", "directed", "required", "payment", "overpayment", "monopolist", "thresholds"}
_ROWS_LOOKED_AT = 200


def is_price(heading: str) -> bool:
    """Whether it says that it holds money."""
    is_sum = _SUM.fullmatch(_without_currency(heading)) or (
        may_be_a_price(heading) and CURRENCY.search(heading)
    )
    return bool(_MONEY.search(words(heading)) or is_sum) and not _is_label(heading)


def may_be_a_price(heading: str) -> bool:
    return bool(_PERHAPS_A_SUM.fullmatch(_without_currency(heading)))


def _without_currency(heading: str) -> str:
    return " ".join(word for word in main_words(CURRENCY.sub(" ", heading)) if word != "in")


def _is_label(heading: str) -> bool:
    """A serial number or a date, such as `Bid ID`, is never a price."""
    return bool(_LABEL.search(" ".join(main_words(heading)))) or heading.rstrip().endswith("#")


def of_a_network(finder: RoleFinder, with_measured: bool = True) -> list[str]:
    """The columns that could be the bid. In a simulation that may be a length.

    Without `with_measured`, a GIS program's own length is left out: it may be in degrees or in feet.
    """

    def is_cost(heading: str) -> bool:
        if not with_measured and _MEASURED_BY_A_GIS.search(words(heading)):
            return False
        return is_price(heading) or (bool(COST.search(words(heading))) and not _is_label(heading))

    return _candidates(finder, is_cost)


def of_a_table_of_bids(finder: RoleFinder) -> list[str]:
    """A form that comes back repeats each street's length, and that is nobody's price."""

    found = _candidates(finder, lambda heading: is_price(heading) or may_be_a_price(heading))
    found = found or _candidates(finder, lambda heading: folded(heading) == "weight")
    if len(found) == 1 and not _is_plainly_a_price(found[0]):
        # It may be an estimate or a total of metres, while the bids stand under a heading that is not known.
        found += [
            heading
            for heading in finder.free
            if heading not in found and could_be_bids(heading) and _holds_numbers(finder.table, heading)
        ]
    return found


def could_be_bids(heading: str) -> bool:
    return not (is_measure(heading) or is_quantity(heading) or _is_label(heading) or _is_a_reserve(heading))


def of_bidders(finder: RoleFinder) -> list[str]:
    return _candidates(finder, lambda heading: is_price(heading) or may_be_a_price(heading))


def is_sure_on_a_map(heading: str) -> bool:
    """Among a map's many attributes, an amount may be one of anything, and a weight limit is no weight."""
    return bool(_MONEY.search(words(heading)) or _PLAIN_MEASURE.search(" ".join(main_words(heading))))


def _is_plainly_a_price(heading: str) -> bool:
    text = _without_currency(heading)
    return bool(_PLAIN_PRICE.fullmatch(text) or _SUM.fullmatch(text))


def _is_a_reserve(heading: str) -> bool:
    return vocabulary.gist(heading) in vocabulary.MEANINGS["reserve"] or bool(
        vocabulary.lookalikes("reserve", [heading])
    )


def _candidates(finder: RoleFinder, fits: Callable[[str], bool]) -> list[str]:
    table, claimed = finder.table, set(by_role(finder.options.columns).values())
    found = [
        heading
        for heading in finder.free
        if heading not in claimed
        and fits(heading)
        and vocabulary.gist(heading) not in vocabulary.MEANINGS["reserve"]
        and not vocabulary.way_there(heading, table.headings)
        and (COST.search(words(heading)) or _holds_numbers(table, heading))
    ]
    found = [heading for heading in found if not vocabulary.lookalikes("reserve", [heading])] or found
    filled = [heading for heading in found if not all(map(is_blank, table.cells(heading)))]
    if any(map(_is_plainly_a_price, filled)):
        found = filled  # the form's own column was left empty, and another was added
    own = [heading for heading in found if folded(heading) == "bid"]
    own = own or [heading for heading in found if vocabulary.gist(heading) in ("bid", "bids")]
    if len(own) == 1 and _is_serial(table, own[0]):
        return list(dict.fromkeys([*own, *filter(_is_a_rival_of_bid, found)]))
    return own or found


def _is_a_rival_of_bid(heading: str) -> bool:
    """Beside a bid, a cost is the owner's true one."""
    return is_price(heading) and not re.search(r"\bcosts?\b", words(heading))


def _holds_numbers(table: Table, heading: str) -> bool:
    return any(map(is_number, table.cells(heading)))


def _is_serial(table: Table, heading: str) -> bool:
    texts = list(map(str, table.cells(heading)[:_ROWS_LOOKED_AT]))
    if len(texts) < 3 or not all(text.isdecimal() and len(text) < 20 for text in texts):
        return False
    return all(int(later) == int(earlier) + 1 for earlier, later in pairwise(texts))


def take_bid(finder: RoleFinder, candidates: Sequence[str], is_for_an_edge: bool = True) -> str:
    """The column that the user names, or else the only candidate. Any other bid is rightly a price for each unit."""
    noun, wanted = finder.noun, finder.options.bid
    if wanted is not None:
        bid = finder.assign("bid", headings.named(wanted, finder.table.headings, noun))
    elif len(candidates) == 1:
        bid = finder.assign("bid", candidates[0])
    elif candidates:
        doubt = question(finder, f"{listing(candidates, 9)} could each be the bid")
        if finder.options.bids is not None:
            doubt.args = (f"{doubt}. If each is a firm's, name them all, as in --bid A,B",)
        raise doubt
    else:
        there = listing(filter(None, finder.table.headings), 20) or "none"
        raise question(finder, f"no {noun} looks like the bid (there are: {there})")
    if is_for_an_edge:
        mind_the_quantity(finder, bid)
    return bid


def question(finder: RoleFinder, doubt: str) -> InputError:
    return InputError(f"{doubt}. Name one with --bid {finder.noun.upper()}, or bid= in Python")


def name_other_prices(finder: RoleFinder, bid: str) -> None:
    """After every role is given out."""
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


def is_listed_by_a_run(table: Table) -> bool:
    return _LISTED_BY_A_RUN.issubset(table.headings)


def refuse_an_unfilled_list(finder: RoleFinder, bid: str, repeated: str | None) -> None:
    """In the list of edges that a run writes, `bid` holds what that run bid: on a map, the lengths.

    `repeated` is the network's own column that these bids repeat, if there is one.
    """
    is_a_list = is_listed_by_a_run(finder.table)
    if finder.options.bid is not None or not (is_a_list or repeated):
        return
    added = [
        heading
        for heading in finder.free
        if heading not in _LISTED_BY_A_RUN | _OTHERS_LISTED
        and (is_price(heading) or (repeated and not is_measure(heading)))
        and not heading.endswith(("_payment", "surplus"))
        and _holds_numbers(finder.table, heading)
        and finder.table.cells(heading) != finder.table.cells(bid)
    ]
    if added and (is_a_list or is_public(repeated or "")):
        why = f"repeats the network's {repeated!r}" if repeated else "is from an earlier run"
        raise question(finder, f"{listing([bid, *added], 9)} could each be the bid, since {bid!r} {why}")


def is_public(heading: str) -> bool:
    return is_measure(heading) and not is_price(heading)
