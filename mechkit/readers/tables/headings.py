"""Comparing headings, whatever their case, spacing and punctuation."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from mechkit.errors import InputError, listing, unknown_name

# Matched against a heading's words, by the formats as well as by the roles.
MONEY = r"(bid|offer|quote|cost|price)s?"
_MEASURE = r"(weight|length|distance)s?|dist"
COST = re.compile(rf"\b({MONEY}|{_MEASURE})\b")


def folded(heading: object) -> str:
    """Return a heading without its case, spacing and punctuation."""
    return "".join(filter(str.isalnum, str(heading).casefold()))


@lru_cache(maxsize=1024)
def words(heading: str) -> str:
    """Return a heading's words in lower case, with single spaces between them."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).casefold()))


def main_words(heading: object) -> list[str]:
    """Return the words of a heading that stand outside brackets."""
    return words(re.sub(r"\(.*?\)|\[.*?\]", " ", str(heading))).split()


def matching(wanted: object, headings: Sequence[str]) -> list[str]:
    """Return the headings that equal `wanted` or, if none does, those that equal it once both are folded."""
    exact = [each for each in headings if each == str(wanted)]
    return exact or [each for each in headings if folded(each) == folded(wanted)]


def named_heading(wanted: object, headings: Sequence[str], what: str = "column") -> str:
    """Return the heading that the user has named: exactly, loosely, or by its number from 1."""
    if found := matching(wanted, headings):
        return only(found, str(wanted))
    if what == "column" and is_position(wanted) and int(str(wanted)) <= len(headings):
        if heading := headings[int(str(wanted)) - 1]:
            return heading
        raise InputError(f"column {wanted} has no heading. Give it one")
    raise unknown_name(what, wanted, dict.fromkeys(filter(None, headings)))


def named_columns(given: Any) -> dict[str, Any]:
    """Return the option `columns` as a mapping from each role to its heading, or to None for no column."""
    if not isinstance(given, Mapping):
        entries = [given] if isinstance(given, str) else list(given)
        for entry in entries:
            if "=" not in str(entry):
                raise InputError(f"--column takes ROLE=COLUMN or ROLE=none, not {entry!r}")
        given = dict(entry.split("=", 1) for entry in entries)
    return {role: None if heading in (None, "", "none") else str(heading) for role, heading in given.items()}


def is_headed(heading: str, name: str) -> bool:
    """Return whether a heading is this name, in any case, and perhaps with a unit in brackets after it."""
    return heading == name or re.split(r"[(\[]", heading)[0].strip().casefold() == name.casefold()


def is_position(wanted: object) -> bool:
    return bool(re.fullmatch(r"[1-9][0-9]?", str(wanted).strip()))


def only(found: list[str], role: str) -> str:
    if len(found) > 1:
        remedy = (
            "Rename or remove all but one" if len(set(found)) == 1 else "Name one with --column ROLE=COLUMN"
        )
        raise InputError(f"there are several columns for {role}: {listing(found)}. {remedy}")
    return found[0]
