"""A bid is the price of one pass along a whole edge. Unit prices must not be added up as if they were."""

import re

from mechkit import InputError
from mechkit.tables import RoleFinder, main_words, words

_UNIT = r"(k?m|lm|lf|(kilo)?met(er|re)s?|mi|miles?|ft|foot|feet|yd|yards?)"
_PER_LENGTH = re.compile(rf"\bper (\w+ )*({_UNIT}|unit|length)\b|^price {_UNIT}$")
_PER_UNIT = re.compile(r"\b(unit (price|cost|bid|rate)|rate|each)\b")
_MEASURE = re.compile(rf"\b((length|distance)s?|dist)\b|^{_UNIT}$")
_QUANTITY = re.compile(r"\b(quantity|quantities|qty)\b|^units$")


def is_measure(heading: str) -> bool:
    """Return whether a heading names a length, a distance or a unit of those."""
    return bool(_MEASURE.search(" ".join(main_words(heading))))


def is_quantity(heading: str) -> bool:
    """Return whether a heading names a number of units, such as `Qty`."""
    return bool(_QUANTITY.search(words(heading)))


def mind_the_quantity(finder: RoleFinder, bid: str) -> None:
    # A row of units may stand under the headings.
    texts = [words(str(text).replace("/", " per ")) for text in (bid, finder.first_row.get(bid, ""))]
    is_per_length = any(map(_PER_LENGTH.search, texts)) or main_words(bid) == ["rate"]
    is_per_unit = is_per_length or bool(_PER_UNIT.search(texts[0]))
    quantities = [
        heading
        for heading in finder.free
        if (is_quantity(heading) or (is_per_unit and is_measure(heading)))
        and set(map(str, finder.table.cells(heading))) != {"1"}
    ]
    if not (quantities or is_per_length):
        return
    doubt = f"{bid!r} may be a price for each unit of {repr(quantities[0]) if quantities else 'length'}"
    remedy = "a bid is the price of the whole edge. Add a column with the products"
    if is_per_unit and finder.options.bid is None:
        raise InputError(f"{doubt}, but {remedy}, or pass --bid {bid!r} to take it as it is")
    finder.doubts.append(f"{doubt}, but it counts as it is: {remedy} if that is meant")
