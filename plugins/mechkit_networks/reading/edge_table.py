"""From a table with one edge in each row to a network."""

from collections.abc import Hashable

import attrs

from mechkit import InputError, Reading, ReadOptions, notice
from mechkit.tables import Roles, Table, filled, folded, unified
from mechkit.text import listing
from mechkit_networks.reading import projection, vocabulary
from mechkit_networks.reading.agents import edges_in
from mechkit_networks.reading.arcs import by_street, is_osmnx, warn_of_repeats
from mechkit_networks.reading.builder import EdgeRow, build
from mechkit_networks.reading.directions import AGAINST, ALONG
from mechkit_networks.reading.junctions import junctions
from mechkit_networks.reading.lines import Drawing, Line, away_from, drawing_of, points_of
from mechkit_networks.reading.map_table import MapTable
from mechkit_networks.reading.roles import EdgeRoles, of_edges
from mechkit_networks.reading.vocabulary import ends_of

Ends = list[tuple[Hashable, Hashable]]


def network_of_table(found: Table, options: ReadOptions) -> Reading:
    """Return the network of a table with an edge in each row. Its ends are two columns, or those of its line."""
    as_found = roles = of_edges(found, options)
    ends, drawing = _ends_and_lines(roles, options)
    roles, crs = _with_lengths(roles, drawing)
    table, heading = roles.table, roles.column("id")
    edges = edges_in(roles, options, filled(table, heading) if heading else list(map(str, roles.numbers)))
    roles.say_what_was_taken()
    roles.say_doubts()

    signs = edges.signs
    if tuple(map(folded, ends_of(roles))) == vocabulary.ARC_ENDS:
        signs = [ALONG if sign is None else sign for sign in signs]
    if unclear := [table.places[row] for row in sorted(drawing.turned) if signs[row] and drawing.tolerances]:
        notice(
            f"a one-way line whose parts are drawn in opposite directions follows its first part: {listing(unclear)}"
        )
    points, rows = points_of(ends, drawing.lines) if any(drawing.lines) else {}, []
    for (u, v), agent, sign, is_required, line in zip(
        ends, edges.agents, signs, edges.required, drawing.lines, strict=True
    ):
        shape = away_from(points.get(u), line) if len(line) > 2 else ()
        row = EdgeRow(u, v, agent, bool(sign), is_required, shape)
        rows.append(row.turned() if sign == AGAINST else row)
    if is_osmnx(table.headings):
        rows = by_street(rows, roles.column("bid"))
    else:
        warn_of_repeats(rows)
    return Reading(projection.in_degrees(build(rows, (), points), crs), edges.declined, as_found)


def _ends_and_lines(roles: Roles, options: ReadOptions) -> tuple[Ends, Drawing]:
    if ends_of(roles):
        drawing = drawing_of(roles, options, must_meet=False)
        ends = _named_ends(roles, has_lines=all(drawing.lines))
        if not (
            isinstance(roles.table, MapTable)
            and options.ends is None
            and _contradict(ends_of(roles), ends, drawing.lines)
        ):
            return ends, drawing
        notice(
            f"{listing(ends_of(roles))} do not agree with the lines, so these meet where their ends do; see --ends"
        )
    drawing = drawing_of(roles, options, must_meet=True)
    return junctions(roles, drawing, options), drawing


def _named_ends(roles: Roles, has_lines: bool) -> Ends:
    remedy = (
        ". To let the lines meet where their ends do, pass --column u=none --column v=none"
        if has_lines
        else ""
    )
    columns = [filled(roles.table, heading, remedy) for heading in ends_of(roles)]
    if along := roles.column("along"):
        columns.append(filled(roles.table, along))
    if plainest := unified([name for names in columns for name in names], "vertex"):
        columns = [[plainest.get(name, name) for name in names] for names in columns]
    if along:
        return [(_corner(street, u), _corner(street, v)) for u, v, street in zip(*columns, strict=True)]
    return list(zip(*columns, strict=True))


def _corner(street: Hashable, crossing: Hashable) -> str:
    return " & ".join(sorted([str(street), str(crossing)]))


def _contradict(columns: list[str], ends: Ends, lines: list[Line]) -> bool:
    if tuple(map(folded, columns)) not in vocabulary.LOOSE_ENDS or not all(lines):
        return False
    points = points_of(ends, lines)
    return any(
        {points[u], points[v]} != {line[0], line[-1]} for (u, v), line in zip(ends, lines, strict=True)
    )


def _with_lengths(roles: EdgeRoles, drawing: Drawing) -> tuple[EdgeRoles, object]:
    """Return the roles with the lines' lengths as a column, and the coordinate system, which may have to be guessed."""
    table, crs, are_bid = roles.table, drawing.crs, roles.lengths == roles.column("bid")
    if roles.lengths is None or not (are_bid or all(drawing.lines)):
        return roles, crs
    for place in (place for place, line in zip(table.places, drawing.lines, strict=True) if not line):
        raise InputError(
            f"no column looks like the bid (there are: {listing(table.headings, 20)}), and {place} has no line to "
            "measure. Name one with --bid COLUMN, or bid= in Python"
        )
    crs = projection.likely_crs(drawing.lines) if crs is None else crs
    rows = [
        [*row, length] for row, length in zip(table.rows, projection.lengths(drawing.lines, crs), strict=True)
    ]
    table = attrs.evolve(table, headings=[*table.headings, roles.lengths], rows=rows)
    if are_bid:
        notice("the bids are the lines' lengths" + ("" if crs == projection.PLANE else ", in metres"))
    return attrs.evolve(roles, table=table), crs
