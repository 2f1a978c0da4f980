"""By which headings each kind of table is found in a file, under any rows of titles."""

import re
from collections.abc import Sequence

from mechkit.errors import InputError, listing
from mechkit.readers.roles import vocabulary
from mechkit.readers.roles.bidders import could_name_rows
from mechkit.readers.roles.finder import by_role
from mechkit.readers.roles.prices import is_price, may_be_a_price
from mechkit.readers.tables.headings import folded, is_position
from mechkit.readers.tables.numerals import is_number
from mechkit.readers.tables.table import Cells, Layout
from mechkit.registry.reader import ReadOptions

_NUMBER = re.compile(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?")
_LINE_HEADINGS = set(vocabulary.MEANINGS["geometry"]) - {"shape"}


def given_ends(options: ReadOptions) -> Sequence[str] | None:
    ends = options.ends.split(",") if isinstance(options.ends, str) else options.ends
    if ends is not None and len(ends) != 2:
        raise InputError("--ends takes two columns, as in --ends from,to")
    return ends


def of_edges(options: ReadOptions) -> Layout:
    ends = given_ends(options)
    by_number = ends is not None and all(map(is_position, ends))
    lines = {folded(by_role(options.columns).get("geometry") or "geometry"), *_LINE_HEADINGS}

    def is_header(cells: Cells) -> object:
        present = set(map(folded, cells))
        if ends and not by_number:
            return set(map(folded, ends)) <= present
        has_lines = present & lines and (len(cells) > 1 or present <= lines)
        has_points = any(vocabulary.of_both_ends(cells, axes) for axes in vocabulary.AXES)
        return vocabulary.end_pairs(cells) or has_lines or has_points

    def is_bare(cells: Cells) -> object:
        if ends:
            return by_number and len(cells) >= max(map(int, ends))
        return len(cells) == 3 and _NUMBER.fullmatch(str(cells[2]))

    def hint(cells: Cells) -> str:
        if axes_in(list(dict.fromkeys(map(str, cells))), options):
            return (
                ". That is a table of points: give it with --nodes, beside a table of the edges between them"
            )
        return ". In a table without headings, give the columns by number, as in --ends 1,2 --bid 3"

    usual = "the two ends of an edge, such as u and v or from and to (or name them with --ends A,B)"
    return Layout(is_header, listing(ends) if ends else usual, is_bare, hint)


def of_bids(options: ReadOptions) -> Layout:
    def has_prices(cells: Cells) -> object:
        if options.bid is not None:
            return folded(options.bid) in map(folded, cells)
        return any(is_price(str(cell)) or may_be_a_price(str(cell)) for cell in cells)

    return Layout(
        lambda cells: _has(cells, "id", options), "an id column (see --column id=COLUMN)", is_best=has_prices
    )


def of_bidders(options: ReadOptions) -> list[Layout]:
    """A row of titles may speak of bids too, so headings that also name the bidders are looked for first."""

    def names_bidders(cells: Cells) -> bool:
        return _has(cells, "id", options) or any(map(could_name_rows, cells))

    def has_bids(cells: Cells) -> bool:
        if any(is_number(cell) or re.search("[;|\t]", str(cell)) for cell in cells):
            return False  # a row of figures, or one that is split at the wrong delimiter
        if options.bids is not None:
            return names_bidders(cells)
        if options.bid is not None:
            return folded(options.bid) in map(folded, cells) or (
                is_position(options.bid) and names_bidders(cells)
            )
        return any(is_price(str(cell)) or may_be_a_price(str(cell)) for cell in cells)

    def is_named(cells: Cells) -> bool:
        return has_bids(cells) and names_bidders(cells)

    wanted = "a column of bids, such as bid or price (or name it with --bid COLUMN)"
    return [Layout(is_named, wanted), Layout(has_bids, wanted)]


def of_nodes(options: ReadOptions) -> Layout:
    return Layout(lambda cells: axes_in(cells, options), "x and y, or lon and lat")


def axes_in(cells: Cells, options: ReadOptions) -> tuple[str, ...]:
    fitting = [axes for axes in vocabulary.AXES if all(_has(cells, axis, options) for axis in axes)]
    return max(fitting, key=lambda axes: axes[0] in by_role(options.columns), default=())


def _has(cells: Cells, role: str, options: ReadOptions) -> bool:
    names, named = list(map(str, cells)), by_role(options.columns)
    if role in named and named[role] is None:
        return False
    is_named = role in named and folded(named[role]) in map(folded, names)
    return is_named or vocabulary.meaning(role, names) is not None
