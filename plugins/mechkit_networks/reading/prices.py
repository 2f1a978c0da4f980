"""Which column of a network could hold the bids."""

import re
from collections.abc import Sequence

from mechkit.tables import COST, MONEY, RoleFinder, is_label, is_price, main_words, words
from mechkit_networks.reading.quantities import mind_the_quantity

_MEASURED_BY_A_GIS = re.compile(r"\b(shape|st|geom) ?length")
_PLAIN_MEASURE = re.compile(r"length|^(weight|distance|dist)( (m|km|ft|mi))?$")


def bid_candidates(finder: RoleFinder, with_measured: bool = True) -> list[str]:
    """Return the columns that could be the bid. In a simulation that may be a length.

    Without `with_measured`, a GIS program's own length is left out: it may be in degrees or in feet.
    """

    def is_cost(heading: str) -> bool:
        if not with_measured and _MEASURED_BY_A_GIS.search(words(heading)):
            return False
        return is_price(heading) or (bool(COST.search(words(heading))) and not is_label(heading))

    return finder.prices(is_cost)


def is_sure_on_a_map(heading: str) -> bool:
    """Return whether a map's attribute is surely a bid. An amount may be of anything; a weight limit is no weight."""
    return bool(
        re.search(rf"\b{MONEY}\b", words(heading)) or _PLAIN_MEASURE.search(" ".join(main_words(heading)))
    )


def take_bid(finder: RoleFinder, candidates: Sequence[str]) -> str:
    """Take the column of bids, and refuse or doubt one that seems to hold unit prices."""
    bid = finder.take_bid(candidates)
    mind_the_quantity(finder, bid)
    return bid
