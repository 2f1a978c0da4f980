"""What a picture of a workload curve shows, in floats. matplotlib and a notebook both draw this."""

from fractions import Fraction
from itertools import pairwise

import attrs

from mechkit import Curve

Point = tuple[float, float]


@attrs.frozen
class Bars:
    """A row of bars. Bar i reaches from `ends[i]` to `ends[i + 1]`, and from `bottoms[i]` up to `tops[i]`."""

    ends: list[float]
    bottoms: list[float]
    tops: list[float]


@attrs.frozen
class CurveShape:
    """A curve to draw: step i has height `levels[i]`, from `ends[i]` to `ends[i + 1]`. `paid`'s area is the payment."""

    ends: list[float]
    levels: list[float]
    is_smooth: bool
    paid: Bars | None

    @classmethod
    def of(cls, curve: Curve) -> "CurveShape":
        marks = _marks(curve)
        right = 1.25 * float(max(*marks, Fraction(0))) or float(-min(marks)) / 4 or 1
        # The lowest of the negative bids that a stage takes can be far from all that happens.
        left = max(float(curve.start), 1.25 * float(min(*marks, Fraction(0))))
        steps = [(max(float(low), left), float(work)) for low, _, work in curve.steps() if low < right]
        ends, levels = [*(low for low, _ in steps), right], [level for _, level in steps]
        return cls(ends, levels, bool(curve.area_error), _paid(attrs.evolve(curve, solve=None), right))

    @property
    def left(self) -> float:
        return min(self.ends[0], 0)

    @property
    def right(self) -> float:
        return self.ends[-1]

    @property
    def is_whole(self) -> bool:
        return all(level.is_integer() for level in self.levels)

    @property
    def top(self) -> float:
        return max(self.levels) + 0.5 if self.is_whole else 1.1 * max(self.levels)

    @property
    def line(self) -> list[Point]:
        steps = list(zip(pairwise(self.ends), self.levels, strict=True))
        if not self.is_smooth:
            return [(end, level) for ends, level in steps for end in ends]
        points = []
        for (low, high), level in steps:
            is_flat = high - low > self.right / 8  # samples crowd wherever the workload changes
            points += [(low, level), (high, level)] if is_flat else [((low + high) / 2, level)]
        return [(self.ends[0], self.levels[0]), *points, (self.right, self.levels[-1])]


def _marks(curve: Curve) -> list[Fraction]:
    """Return the bids that must be in sight. A smooth curve's long tail is not."""
    marks = [max(curve.start, Fraction(0)), *([] if curve.bid is None else [curve.bid])]
    if curve.reserve is not None and curve.workloads[-1] > curve.obliged:
        marks.append(curve.reserve)
    if not curve.area_error:
        return [*marks, *curve.thresholds]
    last, change = curve.workloads[-1], abs(curve.workloads[-1] - curve.workloads[0])
    return marks + [low for low, _, workload in curve.steps() if abs(workload - last) > change / 10]


def _paid(curve: Curve, right: float) -> Bars | None:
    if curve.bid is None or min([curve.bid, *curve.thresholds, curve.reserve or 0]) < 0:
        return None  # with negative prices, no area is the payment
    if curve.selling:  # a buyer pays for the area to the left of its curve, up to the workload that it wins
        floor = curve.start if curve.reserve is None else curve.reserve
        if floor < 0 and curve.workloads[0] <= curve.obliged:
            floor = Fraction(0)
        if not 0 <= floor <= curve.bid:
            return None
        ends = [floor, *(at for at in curve.thresholds if floor < at < curve.bid), curve.bid]
        bottoms = [float(each) for each in (curve.obliged, *map(curve, ends[:-1]))]
        return Bars([0, *map(float, ends)], bottoms, [float(curve(curve.bid))] * len(bottoms))
    top = right if curve.reserve is None else min(right, float(curve.reserve))
    above = [at for at in curve.thresholds if curve.bid < at < top]
    tops = [float(curve(bid)) for bid in (curve.bid, *above)]
    return Bars([0, *map(float, above), top], [float(curve.obliged)] * len(tops), tops)
