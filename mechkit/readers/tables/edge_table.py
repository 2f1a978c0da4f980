"""A table with one edge in each row. Its ends are two columns, or else the ends of its line on a map."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, listing, notice
from mechkit.readers import headings, projection
from mechkit.readers import lines as drawn
from mechkit.readers.arcs import by_street, is_osmnx, warn_of_repeats
from mechkit.readers.builder import Row, build
from mechkit.readers.cells import ERROR_VALUES, is_blank
from mechkit.readers.directions import AGAINST, ALONG
from mechkit.readers.edges import agents_and_marks
from mechkit.readers.names import unified
from mechkit.readers.options import named_columns
from mechkit.readers.roles import Roles
from mechkit.readers.tables.sources import read_table
from mechkit.readers.tables.table import Cells, Layout, Table
from mechkit.registry.reader import ReadOptions

Ends = list[tuple[Hashable, Hashable]]

_NUMBER = re.compile(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?")
_LINE_HEADINGS = set(headings.spellings("geometry")) - {"shape"}


def read_edge_table(source: Any, options: ReadOptions) -> Auction:
    return edges_of(read_table(source, options, _layout(options)), options)


def edges_of(table: Table, options: ReadOptions) -> Auction:
    if not table.rows:
        raise InputError("the network has no edges")
    roles = Roles(table, options)
    columns = _end_columns(roles)
    lines, crs = _lines(roles, columns)
    ends = _named_ends(roles, columns) if columns else []
    if ends and table.is_map and options.ends is None and _contradict(columns, ends, lines):
        notice(
            f"{listing(columns)} do not agree with the lines, so these meet where their ends do; see --ends"
        )
        ends = []
    if not ends:
        crs = projection.likely_crs(lines) if crs is None else crs
        are_degrees = crs != projection.PLANE and projection.are_in_range([line[0] for line in lines])
        ends = drawn.junctions(lines, are_degrees)
        drawn.warn_of_gaps(ends, lines, table.places, are_degrees)
    bid = _bid_column(roles, lines, crs, are_led_by_lines=table.is_map or not columns)
    ids = (
        _filled(table, heading) if (heading := roles.take("id")) else list(map(str, range(1, len(ends) + 1)))
    )
    agents, signs, required = agents_and_marks(roles, bid, ids)
    roles.say_which()

    if tuple(map(headings.folded, columns)) == headings.ARC_ENDS:
        signs = [ALONG if sign is None else sign for sign in signs]
    points, rows = drawn.points_of(ends, lines) if any(lines) else {}, []
    for (u, v), agent, sign, is_required, line in zip(ends, agents, signs, required, lines, strict=True):
        shape = drawn.away_from(points.get(u), line) if len(line) > 2 else ()
        row = Row(u, v, agent, bool(sign), is_required, shape)
        rows.append(row.turned() if sign == AGAINST else row)
    if is_osmnx(table.headings):
        rows = by_street(rows, bid)
    else:
        warn_of_repeats(rows)
    return projection.in_degrees(build(rows, (), points), crs)


def _given_ends(options: ReadOptions) -> Sequence[str] | None:
    ends = options.ends.split(",") if isinstance(options.ends, str) else options.ends
    if ends is not None and len(ends) != 2:
        raise InputError("--ends takes two columns, as in --ends from,to")
    return ends


def _layout(options: ReadOptions) -> Layout:
    ends = _given_ends(options)
    by_number = ends is not None and all(map(headings.is_position, ends))
    line = headings.folded(named_columns(options).get("geometry") or "geometry")

    def is_header(cells: Cells) -> object:
        present = set(map(headings.folded, cells))
        if ends and not by_number:
            return set(map(headings.folded, ends)) <= present
        has_lines = present & {line, *_LINE_HEADINGS} and (
            len(cells) > 1 or present <= {line, *_LINE_HEADINGS}
        )
        return (
            headings.end_pairs(cells)
            or has_lines
            or any(drawn.end_columns(cells, axes) for axes in headings.AXES)
        )

    def is_bare(cells: Cells) -> object:
        if ends:
            return by_number and len(cells) >= max(map(int, ends))
        return len(cells) == 3 and _NUMBER.fullmatch(str(cells[2]))

    def hint(cells: Cells) -> str:
        if any(
            all(headings.meaning(axis, list(dict.fromkeys(map(str, cells)))) for axis in axes)
            for axes in headings.AXES
        ):
            return (
                ". That is a table of points: give it with --nodes, beside a table of the edges between them"
            )
        return ". In a table without headings, give the columns by number, as in --ends 1,2 --bid 3"

    usual = "the two ends of an edge, such as u and v or from and to (or name them with --ends A,B)"
    return Layout(is_header, listing(ends) if ends else usual, is_bare, hint)


def _end_columns(roles: Roles) -> list[str]:
    names, ends = roles.table.headings, _given_ends(roles.options)
    if ends is None and len(names) == 3 and all(name.isdigit() for name in names):
        ends = names[:2]
    pairs = [ends] if ends else [] if roles.named("u") == [] else headings.end_pairs(names)
    if len(pairs) > 1:
        raise InputError(
            f"{listing(map(','.join, pairs))} could each be an edge's ends. Name them with --ends A,B"
        )
    return [
        roles.assign(role, headings.named(name, names))
        for pair in pairs
        for role, name in zip("uv", pair, strict=True)
    ]


def _lines(roles: Roles, end_columns: list[str]) -> tuple[list[drawn.Line], object]:
    """A line for each row, which may be empty if the ends have columns, and their coordinate system."""
    table = roles.table
    lines, crs = drawn.lines_in(roles, are_needed=not end_columns), table.crs
    if any(lines):
        crs = crs or next(filter(None, map(drawn.stated_crs, table.rows[0])), None)
    else:
        straight, are_degrees = drawn.straight_lines(roles, end_columns)
        lines, crs = straight or lines, projection.DEGREES if are_degrees else None
    if not (end_columns or any(lines)):
        raise InputError(
            "it has neither lines nor columns for the ends of an edge. Name those with --ends A,B"
        )
    return lines, roles.options.crs if any(lines) and roles.options.crs is not None else crs


def _named_ends(roles: Roles, columns: list[str]) -> Ends:
    us, vs = (_filled(roles.table, heading) for heading in columns)
    if plainest := unified([*us, *vs], "vertex"):
        us, vs = ([plainest.get(name, name) for name in names] for names in (us, vs))
    return list(zip(us, vs, strict=True))


def _filled(table: Table, heading: str) -> Cells:
    cells = table.column(heading)
    if set(map(type, cells)) == {str} and all(cells) and "".join(cells).isalnum():
        return cells
    for place, cell in zip(table.places, cells, strict=True):
        if is_blank(cell):
            raise InputError(f"{place}: {heading} is missing")
        if not isinstance(cell, Hashable) or (isinstance(cell, str) and cell in ERROR_VALUES):
            raise InputError(f"{place}: {heading} is {cell!r}, which is no name")
    return cells


def _contradict(columns: list[str], ends: Ends, lines: list[drawn.Line]) -> bool:
    if tuple(map(headings.folded, columns)) not in headings.LOOSE_ENDS or not all(lines):
        return False
    points = drawn.points_of(ends, lines)
    return any(
        {points[u], points[v]} != {line[0], line[-1]} for (u, v), line in zip(ends, lines, strict=True)
    )


def _bid_column(roles: Roles, lines: list[drawn.Line], crs: object, are_led_by_lines: bool) -> str | None:
    """Lines that have no column of bids bid their lengths, which become a column like any other."""
    table, options = roles.table, roles.options
    found = headings.bid_candidates(roles.free, with_measured=not are_led_by_lines)
    measured = "metres" if "length" in map(headings.folded, table.headings) else "length"
    is_bid = options.bids is None and (options.bid == measured or (options.bid is None and not found))
    if (
        all(lines)
        and measured not in table.headings
        and (is_bid or (are_led_by_lines and measured == "length"))
    ):
        crs = projection.likely_crs(lines) if crs is None else crs
        roles.table = table.with_column(measured, projection.lengths(lines, crs))
        if is_bid:
            notice("the bids are the lines' lengths" + ("" if crs == projection.PLANE else ", in metres"))
            found = [measured]
    if options.bids is not None:
        return None
    if len(table.headings) == 3 and all(name.isdigit() for name in table.headings):
        found = roles.free
    return roles.take_bid(
        found[0] if len(found) == 1 and (are_led_by_lines or found[0].isdigit() or is_bid) else None
    )
