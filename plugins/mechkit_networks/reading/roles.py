"""Which column has which role in a table of edges, of a graph's attributes or of vertices."""

import re
from collections.abc import Sequence

import attrs

from mechkit import InputError, ReadOptions
from mechkit.tables import RESERVE, RoleFinder, Roles, Table, folded, is_blank, named_heading, spelling
from mechkit.text import listing
from mechkit_networks.reading import doubts, layouts, prices, vocabulary
from mechkit_networks.reading.directions import Directions, take_directions
from mechkit_networks.reading.map_table import MapTable
from mechkit_networks.reading.shapes import kind_of

_LEVEL = re.compile(r"-?1?\d|[a-z]|")


@attrs.frozen
class EdgeRoles(Roles):
    """The roles of a network's table. `lengths` is a column that it lacks, to be filled with its lines' lengths."""

    directions: Directions
    lengths: str | None

    @classmethod
    def of(cls, finder: RoleFinder, directions: Directions, lengths: str | None = None) -> "EdgeRoles":
        return cls(**attrs.asdict(finder.roles(), recurse=False), directions=directions, lengths=lengths)


def of_edges(table: Table, options: ReadOptions) -> EdgeRoles:
    """Return the roles of a table with an edge in each row. Its ends are two columns, or else the ends of its line."""
    finder = RoleFinder(table, options)
    ends, drawn = _take_ends(finder), _take_drawing(finder)
    if not (ends or drawn):
        raise InputError(
            "it has neither lines nor columns for the ends of an edge. Name those with --ends A,B"
        )
    if not isinstance(table, MapTable):
        finder.skip_asides(ends or drawn)
    if not finder.table.rows:
        raise InputError("the network has no edges")
    _choose_rows(finder)
    lengths = _take_bid_or_lengths(
        finder, is_drawn=bool(drawn), is_led_by_lines=isinstance(table, MapTable) or not ends
    )
    _take_id(finder)
    if drawn:
        _take_levels(finder)
    directions = _take_marks(finder, finder.column("bid"))
    finder.named("along")
    doubts.of_cross_streets(finder)
    return EdgeRoles.of(finder, directions, lengths)


def of_attributes(table: Table, options: ReadOptions, are_streets: bool) -> EdgeRoles:
    """Return the roles of the attributes of a graph's edges. OSMnx's streets bid their length, if they have one."""
    finder = RoleFinder(table, options, "attribute")
    finder.take(vocabulary.GEOMETRY)
    _choose_rows(finder)
    found = prices.bid_candidates(finder)
    if are_streets and "length" in found:
        found = ["length"]
    if options.bids is None:
        weight = prices.take_bid(finder, found)
    else:
        # The graph's own weights still tell which opposite arcs are one street.
        weight = next((each for each in found[:1] if not any(map(is_blank, finder.table.cells(each)))), "")
        if weight:
            finder.assign("weight", weight)
    finder.named("id")
    return EdgeRoles.of(finder, _take_marks(finder, weight or None))


def of_nodes(table: Table, options: ReadOptions) -> Roles:
    """Return the roles of a table of coordinates by vertex."""
    finder = RoleFinder(table, options)
    for axis in layouts.axes_in(table.headings, options):
        finder.take(axis)
    if not finder.take(vocabulary.NODE):
        finder.assign("node", table.headings[0])
    return finder.roles()


def _choose_rows(finder: RoleFinder) -> None:
    # On a map, a company is more likely a utility than a bidder.
    finder.take_owner(unless="company" if isinstance(finder.table, MapTable) else "")
    geometry = finder.column("geometry")
    finder.choose_rows({geometry: kind_of} if geometry else None)


def _take_ends(finder: RoleFinder) -> list[str]:
    names, ends = finder.table.headings, layouts.given_ends(finder.options)
    if ends is None and _is_bare(finder.table):
        ends = names[:2]
    pairs: Sequence[Sequence[str]] = [ends] if ends else vocabulary.end_pairs(names)
    if not pairs or (not ends and finder.named("u") == []):
        return []
    if len(pairs) > 1:
        raise InputError(
            f"{listing(map(','.join, pairs))} could each be an edge's ends. Name them with --ends A,B"
        )
    return [
        finder.assign(role, named_heading(name, names)) for role, name in zip("uv", pairs[0], strict=True)
    ]


def _is_bare(table: Table) -> bool:
    """Return whether a table is three columns without headings, which are two ends and a bid."""
    return len(table.headings) == 3 and all(name.isdigit() for name in table.headings)


def _take_drawing(finder: RoleFinder) -> list[str]:
    """Take and return a column of lines, or else the columns of both ends' coordinates."""
    geometry = finder.take(vocabulary.GEOMETRY)
    if geometry and any(kind_of(cell) == "line" for cell in finder.table.cells(geometry)):
        return [geometry]
    ends = vocabulary.ends_of(finder)
    for axes in vocabulary.AXES:
        if columns := vocabulary.of_both_ends(finder.free, axes, ends):
            for role, heading in zip(axes * 2, columns, strict=True):
                finder.assign(role.name, heading)
            return columns
    return [geometry] if geometry and not ends else []


def _take_bid_or_lengths(finder: RoleFinder, is_drawn: bool, is_led_by_lines: bool) -> str | None:
    """Take the column of bids, or else let lines bid their lengths. Return the column of lengths to add, if any."""
    table, options = finder.table, finder.options
    lengths = "metres" if "length" in map(folded, table.headings) else "length"
    can_measure = is_drawn and lengths not in table.headings
    if options.bids is None:
        found = (
            finder.free
            if _is_bare(table)
            else prices.bid_candidates(finder, with_measured=not is_led_by_lines)
        )
        is_unasked = options.bid is None
        if can_measure and (options.bid == lengths or (is_unasked and not found)):
            return finder.assign("bid", lengths)
        if can_measure and is_led_by_lines and not any(map(prices.is_sure_on_a_map, found)):
            found = [*found, lengths]
        prices.take_bid(finder, found)
    return lengths if can_measure and is_led_by_lines and lengths == "length" else None


def _take_id(finder: RoleFinder) -> None:
    """Take the column of ids. One that calls itself an id comes before the format's own key."""
    if finder.named("id") is not None:
        return
    key = finder.table.key
    if heading := vocabulary.EDGE_ID.among([each for each in finder.free if each != key]) or key:
        finder.assign("id", heading)


def _take_levels(finder: RoleFinder) -> None:
    """Take the columns that give each end of a line its level, as a map may where one street passes over another."""
    named = [finder.named(role) for role in ("from-level", "to-level", "level")]
    if named[:2].count(None) == 1 and any(named[:2]):
        raise InputError("name the levels of both ends, with --column from-level=A --column to-level=B")
    if named != [None] * 3 or not (pair := vocabulary.of_both_ends(finder.free, [vocabulary.LEVEL])):
        return
    if all(_LEVEL.fullmatch(spelling(cell)) for heading in pair for cell in finder.table.cells(heading)):
        finder.assign("from-level", pair[0])
        finder.assign("to-level", pair[1])
    elif not finder.column("u"):
        finder.doubts.append(
            f"{listing(pair)} do not hold small whole numbers, as levels would, so lines meet whatever "
            "they say. To obey them, pass --column from-level=A --column to-level=B"
        )


def _take_marks(finder: RoleFinder, cost: str | None) -> Directions:
    for role in (vocabulary.REQUIRED, vocabulary.STREET, RESERVE):
        finder.take(role)
    directions = take_directions(finder, cost)
    doubts.of_directions(finder)
    return directions
