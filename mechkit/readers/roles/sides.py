"""Which column says who buys and who sells. Its cells count too, since a side may be left or right."""

from collections.abc import Iterable
from typing import Any

from mechkit.core.values.auction import SIDES
from mechkit.errors import InputError, listing
from mechkit.readers.roles.finder import RoleFinder
from mechkit.readers.tables.cells import MARKS, is_blank, quoted, spelling
from mechkit.readers.tables.headings import folded, main_words
from mechkit.readers.tables.table import Table

_OPPOSITE = {"buy": "sell", "sell": "buy"}
_VAGUE_WORDS = ("direction", "type", "kind", "role", "action")


def is_headed_as_side(heading: str) -> bool:
    """Return whether a heading, such as `Order side` or `Buy/Sell`, speaks of nothing but the side."""
    words = main_words(heading)
    names_both = {SIDES.get(word) for word in words} >= {"buy", "sell"}
    return names_both or words[-1:] == ["side"] or folded(heading) in ("buysell", "bidask", "bs", "orderside")


def take_side(finder: RoleFinder, listed: Table) -> None:
    """Take the column of sides, if there is one. `listed` has the rows from before `--where` chose among them."""
    if finder.named("side") is not None:
        return
    found = [heading for heading in finder.free if _holds_sides(heading, listed.cells(heading))]
    found = [heading for heading in found if is_headed_as_side(heading)] or found
    if len(found) > 1 and len({tuple(sides_in(finder.table, heading)) for heading in found}) > 1:
        raise InputError(
            f"{listing(found)} could each say who buys and who sells. Name one with --column side=COLUMN"
        )
    if not found:
        return
    finder.assign("side", found[0])
    if folded(found[0]) != "side":
        finder.doubts.append(
            f"the column {found[0]!r} is taken to say who buys and who sells. If it does not, pass --column side=none"
        )


def sides_in(table: Table, heading: str) -> list[str]:
    """Return "buy" or "sell" for each row, and refuse a cell that says neither."""
    meanings, sides = SIDES | _marks_under(heading), []
    for place, cell in zip(table.places, table.column(heading), strict=True):
        side = meanings.get(spelling(cell))
        if side is None:
            found = "is missing" if is_blank(cell) else f"is {quoted(cell)}"
            raise InputError(
                f"{place}: {heading} {found}, but it must say who buys and who sells, as in buy or sell. "
                "If that column means something else, pass --column side=none"
            )
        sides.append(side)
    return sides


def _marks_under(heading: str) -> dict[str, str]:
    """Return the sides that yes and no stand for under a heading such as `buying` or `is_seller`."""
    word = folded(heading).removeprefix("is")
    if len(word) < 2 or word not in SIDES:
        return {}
    side = SIDES[word]
    return {mark: side if is_yes else _OPPOSITE[side] for mark, is_yes in MARKS.items() if mark}


def _holds_sides(heading: str, cells: Iterable[Any]) -> bool:
    words, marks = main_words(heading), _marks_under(heading)
    is_vague = bool(words) and words[-1] in _VAGUE_WORDS
    # Under `demand`, `bid` or `buyer`, a 1 is an amount or a name.
    is_a_question = bool(marks) and (
        words[0] == "is" or folded(heading) in ("buying", "selling", "buy", "sell")
    )
    if not (is_a_question if marks else is_vague or is_headed_as_side(heading)):
        return False
    texts = set(map(spelling, cells)) - {""}
    if is_a_question:
        return 2 * len(texts & marks.keys()) > len(texts)
    if {SIDES.get(text) for text in texts} >= {"buy", "sell"}:
        return True
    # Alone among other values, S may be south and B a class.
    words_of_sides = [text for text in texts if text in SIDES and (len(text) > 1 or len(texts) == 1)]
    return bool(words_of_sides) and not is_vague
