"""By which headings a table of edges or of vertices is found in a file, under any rows of titles."""

import re
from collections.abc import Sequence

from mechkit import InputError, ReadOptions
from mechkit.tables import (
    Cells,
    Layout,
    Role,
    could_be_a_price,
    folded,
    is_blank,
    is_number,
    is_position,
    named_columns,
)
from mechkit.text import listing
from mechkit_networks.reading import vocabulary

_NUMBER = re.compile(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?")
_LINE_HEADINGS = set(vocabulary.GEOMETRY.headings) - {"shape"}


def given_ends(options: ReadOptions) -> Sequence[str] | None:
    ends = options.ends.split(",") if isinstance(options.ends, str) else options.ends
    if ends is not None and len(ends) != 2:
        raise InputError("--ends takes two columns, as in --ends from,to")
    return ends


def of_edges(options: ReadOptions) -> Layout:
    ends = given_ends(options)
    by_number = ends is not None and all(map(is_position, ends))
    lines = {folded(named_columns(options.columns).get("geometry") or "geometry"), *_LINE_HEADINGS}

    def is_header(cells: Cells) -> object:
        present = set(map(folded, cells))
        if ends and not by_number:
            return set(map(folded, ends)) <= present
        has_lines = present & lines and (len(cells) > 1 or present <= lines)
        has_points = any(vocabulary.of_both_ends(cells, axes) for axes in vocabulary.AXES)
        return (
            vocabulary.end_pairs(cells)
            or has_lines
            or has_points
            or (by_number and _heads_only_prices(cells))
        )

    def is_bare(cells: Cells) -> object:
        if ends:
            return by_number and len(cells) >= max(map(int, ends))
        return len(cells) == 3 and _NUMBER.fullmatch(str(cells[2])) and not _is_for_bidders(options)

    def hint(cells: Cells) -> str:
        if axes_in(list(dict.fromkeys(map(str, cells))), options):
            return (
                ". That is a table of points: give it with --nodes, beside a table of the edges between them"
            )
        return ". In a table without headings, give the columns by number, as in --ends 1,2 --bid 3"

    usual = "the two ends of an edge, such as u and v or from and to (or name them with --ends A,B)"
    return Layout(is_header, listing(ends) if ends else usual, is_bare, hint)


def _heads_only_prices(cells: Cells) -> bool:
    """Return whether a row is one of headings in which the first is missing, as a data frame's index leaves it."""
    is_text = not any(map(is_number, cells))
    return is_text and any(map(is_blank, cells[:2])) and any(could_be_a_price(str(cell)) for cell in cells)


def _is_for_bidders(options: ReadOptions) -> bool:
    """Return whether the options rule out that three columns without headings are two ends and a bid."""
    roles = {"id", "name", "owner", "reserve", *(role.name for role in vocabulary.ROLES)}
    return str(options.bid) in ("1", "2") or not roles.issuperset(named_columns(options.columns))


def of_nodes(options: ReadOptions) -> Layout:
    return Layout(lambda cells: axes_in(cells, options), "x and y, or lon and lat")


def axes_in(cells: Cells, options: ReadOptions) -> tuple[Role, ...]:
    fitting = [axes for axes in vocabulary.AXES if all(axis.is_in(cells, options) for axis in axes)]
    return max(fitting, key=lambda axes: axes[0].name in named_columns(options.columns), default=())
