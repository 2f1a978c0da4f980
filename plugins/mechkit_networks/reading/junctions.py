"""Where lines meet: at ends that lie close together, and on one level. Line r has the tips 2r and 2r + 1."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from mechkit import ReadOptions, notice
from mechkit.tables import Roles, named_columns, spelling, words
from mechkit.text import counted, listing
from mechkit_networks.reading.builder import Point
from mechkit_networks.reading.lines import Drawing, Tolerances
from mechkit_networks.reading.points import Grid, clusters, near_pairs

_LEAST_CLEARANCE, _MOST_CLEARANCE = 2, 50
"""The height of one street over another. Beyond this range, a height of 0 more likely stands for an unknown one."""
_HEIGHT = re.compile(r"elev|\bz\b(?! lev)")
_LEVEL_OF_A_LINE = re.compile(r"\b(layer|z ?lev\w*|level|z order|bridge|tunnel|grade ?sep\w*)\b")


def junctions(roles: Roles, drawing: Drawing, options: ReadOptions) -> list[tuple[Hashable, Hashable]]:
    """Return the two end vertices of each line. The vertices are numbered from 1."""
    tolerances, places = drawing.tolerances, roles.table.places
    assert tolerances
    tips = tolerances.flat([line[end] for line in drawing.lines for end in (0, -1)])
    spots = clusters(tips, tolerances.reach)
    if options.snap is not None:
        _say_what_snapped(tips, spots, places)
    numbers: dict[Hashable, str] = {}
    names = [
        numbers.setdefault(each, str(len(numbers) + 1))
        for each in zip(spots, _levels(roles, drawing, spots, options), strict=True)
    ]
    _name_near_misses(tips, spots, tolerances, places)
    _name_touching_dead_ends(drawing, tolerances, tips, spots, places)
    return list(zip(names[::2], names[1::2], strict=True))


def _levels(roles: Roles, drawing: Drawing, spots: list[int], options: ReadOptions) -> Sequence[Hashable]:
    """Return the level of each tip, from the columns of levels or else from the lines' heights."""
    table, named = roles.table, named_columns(options.columns)

    def of_tips(columns: Sequence[str]) -> list[str]:
        return [
            spelling(cell) or "0" for pair in zip(*map(table.column, columns), strict=True) for cell in pair
        ]

    levels: Sequence[Hashable]
    if "from-level" in roles.taken:
        columns = [*roles.taken["from-level"], *roles.taken["to-level"]]
        levels, source = of_tips(columns), listing(columns)
        if "from-level" not in roles.as_named and _HEIGHT.search(words(columns[0])):
            # They may be heights above the ground, and a little off.
            levels = _where_crossing(spots, levels, str.__eq__)
    elif column := roles.column("level"):
        levels, source = _where_crossing(spots, of_tips([column, column]), str.__eq__), repr(column)
    elif named.keys() & {"level", "from-level", "to-level"}:
        return [None] * len(spots)
    else:
        heights = [height for pair in drawing.heights for height in pair]
        levels = _where_crossing(
            spots, heights, lambda a, b: not _LEAST_CLEARANCE <= abs(a - b) <= _MOST_CLEARANCE
        )
        source = "the lines' heights"
        for heading in (each for each in roles.free if _LEVEL_OF_A_LINE.search(words(each))):
            marks = [spelling(cell) or "0" for cell in table.cells(heading) for _ in range(2)]
            if parted := _parted(spots, _where_crossing(spots, marks, str.__eq__)):
                notice(
                    f"by {heading!r}, one street may pass over another at an end of "
                    f"{listing(table.places[tip // 2] for tip in parted)}, but the lines were joined there. "
                    f"Pass --column 'level={heading}' to part them, or --column level=none"
                )
    if parted := _parted(spots, levels):
        notice(
            f"by {source}, lines pass over each other without a junction at {counted(len(parted), 'point')}, "
            f"first at an end of {table.places[parted[0] // 2]}. --column level=none joins them"
        )
    return levels


def _where_crossing(spots: list[int], values: Sequence[Any], agree: Callable[[Any, Any], bool]) -> list[int]:
    """Return a level for each tip. It is 0 unless two or more lines pass its spot at each of several values.

    A bridge that just comes down to a junction has one tip there, and stays joined.
    """
    levels = [0] * len(spots)
    at_spot = defaultdict(list)
    for tip, spot in enumerate(spots):
        at_spot[spot].append(tip)
    for tips in (each for each in at_spot.values() if len(each) >= 4):
        groups: list[list[int]] = []
        for tip in tips:
            group = next((each for each in groups if agree(values[each[0]], values[tip])), None)
            if group is None:
                groups.append([tip])
            else:
                group.append(tip)
        for level, group in enumerate(groups) if min(map(len, groups)) >= 2 else ():
            for tip in group:
                levels[tip] = level
    return levels


def _parted(spots: list[int], levels: Sequence[Hashable]) -> list[int]:
    """Return a tip at each spot that has several levels."""
    first: dict[int, Hashable] = {}
    found: dict[int, int] = {}
    for tip, (spot, level) in enumerate(zip(spots, levels, strict=True)):
        if first.setdefault(spot, level) != level:
            found.setdefault(spot, tip)
    return list(found.values())


def _say_what_snapped(tips: list[Point], spots: list[int], places: Sequence[str]) -> None:
    first: dict[int, Point] = {}
    gaps = [math.dist(first.setdefault(spot, tip), tip) for tip, spot in zip(tips, spots, strict=True)]
    notice(f"--snap joined {counted(sum(map(bool, gaps)), 'end')} to others, from up to {max(gaps):.3g} away")
    rows = range(len(places))
    if closed := [
        places[row]
        for row in rows
        if spots[2 * row] == spots[2 * row + 1] and tips[2 * row] != tips[2 * row + 1]
    ]:
        notice(
            f"--snap joined both ends of {counted(len(closed), 'line')}, which are now loops: {listing(closed)}"
        )


def _name_near_misses(
    tips: list[Point], spots: list[int], tolerances: Tolerances, places: Sequence[str]
) -> None:
    """Give a notice of junctions that lie close with no line between them, and were most likely meant as one."""
    distinct = list({point: tip for tip, point in enumerate(tips)}.values())
    linked = set(map(frozenset, zip(spots[::2], spots[1::2], strict=True)))
    misses: dict[frozenset[int], tuple[float, int, int]] = {}
    for one, other, gap in near_pairs([tips[tip] for tip in distinct], tolerances.near):
        pair = frozenset((spots[distinct[one]], spots[distinct[other]]))
        if len(pair) == 2 and pair not in linked:
            misses[pair] = min(misses.get(pair, (math.inf, 0, 0)), (gap, distinct[one], distinct[other]))
    if misses:
        gap, one, other = min(misses.values())
        step = 10 ** math.floor(math.log10(widest := max(misses.values())[0]))
        notice(
            f"lines end next to each other without joining at {counted(len(misses), 'point')}: those of "
            f"{places[one // 2]} and {places[other // 2]} are {gap:.3g} apart. "
            f"--snap {(math.floor(widest / step) + 1) * step:g} would join them all"
        )


def _name_touching_dead_ends(
    drawing: Drawing, tolerances: Tolerances, tips: list[Point], spots: list[int], places: Sequence[str]
) -> None:
    """Give a notice of dead ends next to a point inside another line. Such a one is usually a junction not drawn."""
    degrees, grid = Counter(spots), Grid(tolerances.near)
    for tip in (tip for tip, spot in enumerate(spots) if degrees[spot] == 1):
        grid.add(tip // 2, tips[tip])
    owners = [row for row, line in enumerate(drawing.lines) for _ in line[1:-1]]
    inner = tolerances.flat([point for line in drawing.lines for point in line[1:-1]])
    rows = {
        row
        for other, point in zip(owners, inner, strict=True)
        for row, _ in grid.near(point)
        if set(spots[2 * row : 2 * row + 2]).isdisjoint(spots[2 * other : 2 * other + 2])
    }
    if rows:
        notice(
            f"{counted(len(rows), 'line')} end at or next to another without joining it: "
            f"{listing(places[row] for row in sorted(rows))}. Lines meet only where their ends do, "
            "so split them at junctions"
        )
