"""The course of each row on a map, and the junctions at which such lines meet."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise, product
from typing import Any

from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.network import Point
from mechkit.readers import headings
from mechkit.readers.cells import coordinate
from mechkit.readers.roles import Roles
from mechkit.readers.tables.numerals import numbers_in

Line = list[Point]

# Only lines are wanted of WKT, and the tables that hold it should open without an extra.
_WKT = re.compile(r"\s*(?:SRID=(\d+);)?(?:MULTI)?LINESTRING\s*Z?M?\s*(\(.*\))\s*", re.IGNORECASE | re.DOTALL)
_NEAR_METRES, _METRES_IN_A_DEGREE = 1, 111_000


def lines_in(roles: Roles, are_needed: bool = False) -> list[Line]:
    """Lines that only serve for drawing may be missing or of another kind."""
    table, heading = roles.table, roles.take("geometry")
    if heading is None:
        return [[]] * len(table.places)
    lines = []
    for place, cell in zip(table.places, table.cells(heading), strict=True):
        parts = _parts(cell, f"{place}: the geometry")
        is_one = all(one[-1:] == other[:1] for one, other in pairwise(parts))
        line = [point for at, part in enumerate(parts) for point in part[bool(at) :]] if is_one else []
        if are_needed and len(line) < 2:
            why = "is no line" if is_one else "has parts that do not follow on. Split it into single lines"
            shown = cell.get("type") if isinstance(cell, Mapping) else str(cell)[:30]
            raise InputError(f"{place}: the geometry ({shown}) {why}")
        lines.append(line if len(line) > 1 else [])
    return lines


def stated_crs(cell: object) -> str | None:
    """That of PostGIS's extended WKT."""
    match = _WKT.fullmatch(cell) if isinstance(cell, str) else None
    return f"EPSG:{match[1]}" if match and match[1] else None


def _parts(cell: Any, what: str) -> list[Line]:
    shape = getattr(cell, "__geo_interface__", cell)
    parts: Any
    if isinstance(shape, Mapping):
        parts = {"LineString": [shape.get("coordinates")], "MultiLineString": shape.get("coordinates")}.get(
            str(shape.get("type"))
        )
    else:
        match = _WKT.fullmatch(str(cell))
        parts = match and [
            [pair.split() for pair in part.split(",")] for part in re.findall(r"\(([^()]*)\)", match[2])
        ]
    try:
        return [[(coordinate(x, what), coordinate(y, what)) for x, y, *_ in part] for part in parts or ()]
    except (TypeError, ValueError):
        raise InputError(f"{what} has a point that is not two numbers") from None


def straight_lines(roles: Roles, ends: Sequence[str]) -> tuple[list[Line], bool]:
    """From columns such as x1, y1, x2, y2 or start_lon, and whether they are in degrees."""
    for axes in headings.AXES:
        if columns := end_columns(roles.free, axes, ends):
            try:
                cells = zip(*numbers_in(roles.table, columns, roles.options), strict=True)
                rows = [
                    [
                        coordinate(cell, f"{place}: {heading}")
                        for cell, heading in zip(row, columns, strict=True)
                    ]
                    for place, row in zip(roles.table.places, cells, strict=True)
                ]
            except InputError as error:
                if not ends:
                    raise
                notice(f"the coordinates in the table are not used: {error}")
                break
            for heading, role in zip(columns, axes * 2, strict=True):
                roles.assign(role, heading)
            return [[(x, y), (far_x, far_y)] for x, y, far_x, far_y in rows], "lon" in axes
    return [], False


def end_columns(names: Iterable[Any], axes: Sequence[str], ends: Sequence[str] = ()) -> list[str]:
    by_folded = {headings.folded(name): name for name in names}
    named = [list(map(headings.folded, ends))] if ends else []
    for pair in [*named, *headings.END_WORDS]:
        found = [
            next(
                (
                    by_folded[key]
                    for word in headings.spellings(axis)
                    for key in (end + word, word + end)
                    if key in by_folded
                ),
                "",
            )
            for end, axis in product(pair, axes)
        ]
        if all(found):
            return found
    return []


def away_from(start: Point | None, line: Line) -> Line:
    if start is None or not line:
        return []
    return line if math.dist(line[0], start) <= math.dist(line[-1], start) else line[::-1]


def points_of(ends: Iterable[tuple[Hashable, Hashable]], lines: Iterable[Line]) -> dict[Hashable, Point]:
    """Each vertex lies where most of its lines have an end, whichever way they were drawn."""
    votes: defaultdict[Hashable, Counter[Point]] = defaultdict(Counter)
    for (u, v), line in zip(ends, lines, strict=True):
        for name, near, far in ((u, 0, -1), (v, -1, 0)) if line else ():
            votes[name][line[near]] += 3
            votes[name][line[far]] += 2
    return {name: points.most_common(1)[0][0] for name, points in votes.items()}


def junctions(lines: Sequence[Line], are_degrees: bool) -> list[tuple[Hashable, Hashable]]:
    """The ends of each line, numbered from 1. Ends meet if they agree to about a centimetre."""
    numbers: dict[Point, str] = {}

    def rounded(point: Point) -> Point:
        return round(point[0], 7 if are_degrees else 3), round(point[1], 7 if are_degrees else 3)

    def number(point: Point) -> Hashable:
        return numbers.setdefault(rounded(point), str(len(numbers) + 1))

    return [(number(line[0]), number(line[-1])) for line in lines]


def warn_of_gaps(
    ends: Sequence[tuple[Hashable, Hashable]], lines: Sequence[Line], places: Sequence[str], are_degrees: bool
) -> None:
    """A dead end next to another line's point is usually a junction that was not drawn as one."""
    near = _NEAR_METRES / _METRES_IN_A_DEGREE if are_degrees else _NEAR_METRES / 2
    degrees = Counter(name for pair in ends for name in pair)
    dead_ends = defaultdict(list)
    for row, (pair, line) in enumerate(zip(ends, lines, strict=True)):
        for name, point in zip(pair, (line[0], line[-1]), strict=True):
            for steps in product((-1, 0, 1), repeat=2) if degrees[name] == 1 else ():
                dead_ends[point[0] // near + steps[0], point[1] // near + steps[1]].append((row, point))
    rows = {
        row
        for other, line in enumerate(lines)
        for x, y in line
        for row, point in dead_ends.get((x // near, y // near), ())[:16]
        if row != other and math.dist(point, (x, y)) <= near and not set(ends[row]) & set(ends[other])
    }
    if rows:
        notice(
            f"{counted(len(rows), 'line')} end at or next to another without joining it: "
            f"{listing(places[row] for row in sorted(rows))}. Lines meet only where their ends do, "
            "so split and snap them at junctions"
        )
