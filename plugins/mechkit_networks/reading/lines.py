"""The course of each row on a map."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise

import attrs

from mechkit import InputError, ReadOptions, notice
from mechkit.tables import Roles, amount, numbers_in
from mechkit_networks.reading import projection
from mechkit_networks.reading.builder import Point
from mechkit_networks.reading.cells import coordinate
from mechkit_networks.reading.map_table import crs_of
from mechkit_networks.reading.points import clusters
from mechkit_networks.reading.shapes import Part, kind_of, parts_of, stated_crs
from mechkit_networks.reading.vocabulary import AXES

Line = list[Point]

_MEET_METRES, _NEAR_METRES = 0.02, 1.0
_MEET_SHARE, _NEAR_SHARE = 1 / 200, 1 / 20
"""The most that those distances may be, as shares of a usual line's span. An unknown unit may be far above a metre."""


@attrs.frozen
class Tolerances:
    """How to measure a map: on `flat` points, ends within `reach` meet, and those within `near` get a notice."""

    crs: object
    flat: projection.Convert
    reach: float
    near: float

    @classmethod
    def of(cls, parts: Sequence[Part], crs: object, options: ReadOptions) -> "Tolerances":
        lines = [[point[:2] for point in part] for part in parts]
        crs = projection.likely_crs(lines) if crs is None else crs
        reach, near = _MEET_METRES, _NEAR_METRES
        if crs == projection.PLANE:
            span = statistics.median(math.dist(line[0], line[-1]) for line in lines) or 1
            reach, near = min(reach, _MEET_SHARE * span), min(near, _NEAR_SHARE * span)
        if options.snap is not None:
            reach = float(amount(options.snap, "--snap"))
        return cls(crs, projection.to_metres(crs, [line[0] for line in lines]), reach, max(near, 2 * reach))


@attrs.frozen
class Drawing:
    """A line for each row, which is empty if it has none, and the heights of its ends.

    The rows in `turned` have parts drawn in opposite directions. It has `tolerances` if the lines must meet.
    """

    lines: list[Line]
    heights: list[tuple[float, float]]
    turned: set[int]
    crs: object
    tolerances: Tolerances | None


def drawing_of(roles: Roles, options: ReadOptions, must_meet: bool) -> Drawing:
    """Return the rows' lines. Unless they `must_meet`, they are only drawn, and may be missing or of another kind."""
    table = roles.table
    shapes, crs = _shapes(roles, options, must_meet)
    if not (must_meet or any(shapes)):
        return Drawing([[]] * len(shapes), [], set(), None, None)
    if options.crs is not None:
        crs = options.crs
    tolerances = None
    if must_meet:
        _require_lines(roles, shapes)
        tolerances = Tolerances.of([part for parts in shapes for part in parts], crs, options)
    lines, heights, turned = [], [], set()
    for row, parts in enumerate(shapes):
        course, is_turned = _joined(parts, tolerances)
        if must_meet and not course:
            raise InputError(
                f"{table.places[row]}: the geometry has parts that do not follow on, in any order. "
                "Split it into single lines, or close small gaps with --snap METRES"
            )
        lines.append([point[:2] for point in course] if len(course) > 1 else [])
        heights.append((course[0][2], course[-1][2]) if course else (0.0, 0.0))
        if is_turned:
            turned.add(row)
    return Drawing(lines, heights, turned, tolerances.crs if tolerances else crs, tolerances)


def _shapes(roles: Roles, options: ReadOptions, must_meet: bool) -> tuple[list[list[Part]], object]:
    table, nothing = roles.table, [list[Part]()] * len(roles.table.rows)
    for x, y in ((across.name, up.name) for across, up in AXES):
        if x not in roles.taken:
            continue
        columns = [roles.taken[axis][end] for end in (0, 1) for axis in (x, y)]
        try:
            rows = [
                [
                    coordinate(cell, f"{place}: {heading}")
                    for cell, heading in zip(cells, columns, strict=True)
                ]
                for place, *cells in zip(table.places, *numbers_in(table, columns, options), strict=True)
            ]
        except InputError as error:
            if must_meet:
                raise
            notice(f"the coordinates in the table are not used: {error}")
            return nothing, None
        return [
            [[(a, b, 0.0), (c, d, 0.0)]] for a, b, c, d in rows
        ], projection.DEGREES if x == "lon" else None
    if not (heading := roles.column("geometry")):
        return nothing, None
    cells = table.cells(heading)
    shapes = [
        parts_of(cell, f"{place}: the geometry") for place, cell in zip(table.places, cells, strict=True)
    ]
    return shapes, crs_of(table) or stated_crs(cells[0])


def _require_lines(roles: Roles, shapes: list[list[Part]]) -> None:
    table, heading = roles.table, roles.column("geometry") or ""
    if others := [row for row, parts in enumerate(shapes) if sum(map(len, parts)) < 2]:
        kind = kind_of(table.cells(heading)[others[0]])
        what = {"none": "it is empty", "point": "it is a point", "polygon": "it is a polygon"}
        remedy = (
            "Mend or remove it"
            if kind == "line"
            else f"To read only the rows with lines, pass --where {heading}=line"
        )
        more = f", and {len(others) - 1:,} more rows have none" if len(others) > 1 else ""
        raise InputError(
            f"{table.places[others[0]]}: the geometry is no line ({what.get(kind, 'it cannot be read as one')})"
            f"{more}. {remedy}"
        )


def _joined(parts: list[Part], tolerances: Tolerances | None) -> tuple[Part, bool]:
    """Return one course through all parts, or none, and whether any was reversed. The first keeps its direction."""
    if all(one[-1][:2] == other[0][:2] for one, other in pairwise(parts)):
        return _end_to_end(parts), False
    tips = [part[end][:2] for part in parts for end in (0, -1)]
    labels = clusters(tolerances.flat(tips), tolerances.reach) if tolerances else clusters(tips, 0)
    if max(Counter(labels).values()) > 2:
        return [], False
    first_tip: dict[int, int] = {}
    other_tip: dict[int, int] = {}
    for tip, label in enumerate(labels):
        if (first := first_tip.setdefault(label, tip)) != tip:
            other_tip[first], other_tip[tip] = tip, first
    after, before = _onward(1, other_tip), _onward(0, other_tip)
    if len(after) == len(parts) - 1:
        before = []  # in a ring, both ways reach every part
    if len(after) + len(before) < len(parts) - 1:
        return [], False
    steps = [*(tip ^ 1 for tip in reversed(before)), 0, *after]
    course = [parts[tip // 2][::-1] if tip % 2 else parts[tip // 2] for tip in steps]
    return _end_to_end(course), any(tip % 2 for tip in steps)


def _onward(tip: int, other_tip: dict[int, int]) -> list[int]:
    """Return the tips by which further parts are entered after the first is left by `tip`. Part p has 2p and 2p + 1."""
    entered = []
    while other_tip.get(tip, 0) > 1:
        entered.append(other_tip[tip])
        tip = entered[-1] ^ 1
    return entered


def _end_to_end(parts: list[Part]) -> Part:
    return [*parts[0], *(point for part in parts[1:] for point in part[1:])] if parts else []


def away_from(start: Point | None, line: Line) -> Line:
    if start is None or not line:
        return []
    return line if math.dist(line[0], start) <= math.dist(line[-1], start) else line[::-1]


def points_of(ends: Iterable[tuple[Hashable, Hashable]], lines: Iterable[Line]) -> dict[Hashable, Point]:
    """Place each vertex where most of its lines have an end, whichever way they were drawn."""
    votes: defaultdict[Hashable, Counter[Point]] = defaultdict(Counter)
    for (u, v), line in zip(ends, lines, strict=True):
        for name, near, far in ((u, 0, -1), (v, -1, 0)) if line else ():
            votes[name][line[near]] += 3
            votes[name][line[far]] += 2
    return {name: points.most_common(1)[0][0] for name, points in votes.items()}
