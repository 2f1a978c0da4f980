"""Which points lie near each other. scipy and shapely have trees for this, but a table of lines needs neither."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from mechkit_networks.reading.builder import Point

_MOST_IN_A_CELL = 32
"""The most points compared in a cell, so that a reach which spans the whole map cannot make the work quadratic."""
_AROUND = list(product((-1, 0, 1), repeat=2))


class Grid:
    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._cells: defaultdict[tuple[float, float], list[tuple[int, Point]]] = defaultdict(list)

    def add(self, number: int, point: Point) -> None:
        self._cells[point[0] // self._reach, point[1] // self._reach].append((number, point))

    def near(self, point: Point) -> Iterator[tuple[int, float]]:
        """Yield the numbers of the points within reach, each with its distance."""
        column, row = point[0] // self._reach, point[1] // self._reach
        for across, up in _AROUND:
            if cell := self._cells.get((column + across, row + up)):
                for number, other in cell[-_MOST_IN_A_CELL:]:
                    if (distance := math.dist(point, other)) <= self._reach:
                        yield number, distance


def near_pairs(points: Iterable[Point], reach: float) -> Iterator[tuple[int, int, float]]:
    """Yield each pair of points within reach, as their two positions and their distance."""
    grid = Grid(reach)
    for number, point in enumerate(points):
        for other, distance in grid.near(point):
            yield other, number, distance
        grid.add(number, point)


def clusters(points: Sequence[Point], reach: float) -> list[int]:
    """Return a label for each point. Two share one if a chain of points, each within reach of the next, joins them."""
    distinct = {point: number for number, point in enumerate(dict.fromkeys(points))}
    leader = list(range(len(distinct)))

    def label(number: int) -> int:
        while leader[number] != number:
            leader[number] = leader[leader[number]]
            number = leader[number]
        return number

    for one, other, _ in near_pairs(distinct, reach) if reach else ():
        leader[label(other)] = label(one)
    return [label(distinct[point]) for point in points]
