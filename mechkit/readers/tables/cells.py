"""Single values, as tables and attributes hold them."""

import numbers
import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

_YES = ("1", "true", "t", "yes", "y", "x", "wahr", "vrai", "ja", "oui")
_NO = ("0", "false", "f", "no", "n", "falsch", "faux", "nein", "non")
MARKS = dict.fromkeys(_YES, True) | dict.fromkeys([*_NO, ""], False)
ERROR_VALUES = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!")

_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_INNER_FORMULA = re.compile(r"""([;\t\r\n])(?=['" ]*[=+\-@])""")
_DEFUSED_INNER_FORMULA = re.compile(r"""([;\t\r\n])'(?=['" ]*[=+\-@])""")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?")


_TOTAL = re.compile(
    r"\b((sub|grand)[- ]?)?totals?\b|^sum\b|summe\b|^gesamt|^totaal|(carried|brought) forward", re.IGNORECASE
)
_NO_BID = re.compile(
    r"n[/.]?b\.?|dnb|(no|not|didnot)(bid|offer|offered|quote|quoted|tender|tendered|price)|declined?|withdrawn"
)


@attrs.frozen(repr=False)
class Unusable:
    """A cell without a value. That is an error only in a column that is used."""

    why: str

    def __repr__(self) -> str:
        return "(no value)"


def quoted(value: object) -> str:
    """Return a value in quotes for a message, as the file has it and not as Python would write it."""
    text = str(value)
    return repr(text if len(text) <= 80 else f"{text[:77]}...")


def is_total(value: object) -> bool:
    return isinstance(value, str) and bool(_TOTAL.search(value))


def is_prose(value: object) -> bool:
    """Return whether a cell holds words, and not a row of cells that has the wrong delimiter."""
    if not isinstance(value, str) or re.search(
        r"[,;|\t].*[,;|\t] ?[\d.,]+\s*([,;|\t]|$)|[,;|\t][\d.,]+$", value
    ):
        return False
    return len(value.split()) > 1 and any(map(str.isalpha, value))


def declines(value: object) -> bool:
    """Return whether a cell says "no bid". A blank or a dash may be a slip, and does not count."""
    return bool(_NO_BID.fullmatch(spelling(value).rstrip(".")))


def are_all_words(cells: Sequence[Any]) -> bool:
    """Return whether every cell is alphanumeric text: a quick test that none in a large column is blank or odd."""
    return set(map(type, cells)) == {str} and all(cells) and "".join(cells).isalnum()


def spelling(value: object) -> str:
    """Return a cell's text without its case, its spacing and any decimals that are all zero."""
    text = "" if is_blank(value) else str(value).strip().casefold().replace("\u2212", "-")
    return re.sub(r"(?<=\d)[.,]0+$|(?<=\w)[\s_-]+", "", text)


def defused(text: str) -> str:
    """Return text for CSV, which has no types: what a spreadsheet would compute gets a leading apostrophe.

    So does such text after a semicolon, a tab or a line break, where a spreadsheet with other settings begins a cell.
    """
    text = _INNER_FORMULA.sub(r"\1'", text)
    return f"'{text}" if _is_formula(text) else text


def restored(text: str) -> str:
    """Return text without the apostrophes that `defused` added."""
    text = text[1:] if text.startswith("'") and _is_formula(text[1:]) else text
    return _DEFUSED_INNER_FORMULA.sub(r"\1", text)


def _is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _PLAIN_NUMBER.fullmatch(text)


def is_blank(value: object) -> bool:
    """Return whether a cell or attribute holds nothing. Data frames and igraph's files write NaN for that."""
    if isinstance(value, str):
        return not value.strip()
    return value is None or (isinstance(value, numbers.Real | np.floating) and value != value)


def lacks_value(cell: object) -> bool:
    return is_blank(cell) or isinstance(cell, Unusable)
