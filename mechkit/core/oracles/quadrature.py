"""The area under a monotone function that is smooth but for some jumps and kinks.

scipy's adaptive Gauss-Kronrod rule does the integration. Three things are added, which no library does, since they
rest on monotonicity. Equal ends prove a range flat. A jump or a kink is found by bisection, in a small share of the
solves that the rule would spend on it. And each panel is checked against its ends, where the rule has no nodes and
would miss a jump without raising its estimate of the error.
"""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mechkit.core.values.amounts import shortest_between
from mechkit.core.values.work import Work
from mechkit.extras import optional

_FEW_PANELS, _MANY_PANELS = 2, 40
_DEGREE = 20
_MOST_SOLVES = 20_000
"""The number of solves after which the error reached is stated as it is, since a noisy stage never converges."""


class Area(NamedTuple):
    """The integral from `low` to `high`, and how far it may be off."""

    low: Fraction
    high: Fraction
    value: Fraction
    error: float


class Integrand:
    """A workload by bid, with its samples. Far above `scale`, the least bid that matters, it follows the logarithm."""

    def __init__(self, workload_at: Callable[[Fraction], Work], scale: Fraction) -> None:
        self._workload_at, self._scale = workload_at, scale
        self.samples: dict[Fraction, Work] = {}
        self._bids: list[Fraction] = []

    def __call__(self, bid: Fraction) -> Work:
        if bid not in self.samples:
            self.samples[bid] = self._workload_at(bid)
            insort(self._bids, bid)
        return self.samples[bid]

    def sampled(self, low: Fraction, high: Fraction) -> list[Fraction]:
        return self._bids[bisect_left(self._bids, low) : bisect_right(self._bids, high)]

    def areas(self, low: Fraction, high: Fraction, goal: float) -> list[Area]:
        """Return areas that cover the range in order, cut at jumps and kinks. Each is within `goal` if it can be."""
        slack = float((high - low) * abs(self(high) - self(low)))
        if slack <= goal:
            return [Area(low, high, (high - low) * (self(low) + self(high)) / 2, slack / 2)]
        cuts: list[Fraction] = []
        for panels in (_FEW_PANELS, _MANY_PANELS):
            area = self._by_rule(low, high, goal, panels)
            if area.error <= goal or len(self.samples) > _MOST_SOLVES:
                return [area]
            if cuts := self._round_a_jump(low, high, goal) or self._round_a_kink(low, high, goal):
                break
        cuts = cuts or [self._bid_at(low, 0.4 * self._place_of(low, high))]  # the panels then end elsewhere
        ends = sorted({low, *cuts, high})
        return [area for left, right in pairwise(ends) for area in self.areas(left, right, goal)]

    def _bid_at(self, low: Fraction, place: float) -> Fraction:
        return low + Fraction(str(float(max(low, self._scale)) * math.expm1(place)))

    def _place_of(self, low: Fraction, bid: Fraction) -> float:
        return math.log1p((bid - low) / max(low, self._scale))

    def _by_rule(self, low: Fraction, high: Fraction, goal: float, panels: int) -> Area:
        """Return the area by Gauss-Kronrod. The last workload is taken off first, so that floats lose no digits."""
        last, end, factor = self(high), self._place_of(low, high), float(max(low, self._scale))
        values: dict[float, float] = {}

        def integrand(place: float) -> float:
            bid = high if place == end else min(self._bid_at(low, place), high)
            values[place] = float(self(bid) - last) * factor * math.exp(place)
            return values[place]

        integrate = optional("scipy.integrate", "scipy", "a continuous stage")
        value, error, run = integrate.quad_vec(
            integrand, 0, end, epsabs=4 * goal, epsrel=0, limit=panels, full_output=True
        )
        for left, right in run.intervals.tolist() if error <= goal else ():
            inner = sorted(place for place in values if left < place < right)
            fitted = _polynomial(inner, [values[place] for place in inner])
            error += abs(fitted(left) - integrand(left)) * (inner[0] - left)
            error += abs(fitted(right) - integrand(right)) * (right - inner[-1])
        return Area(low, high, (high - low) * last + Fraction(value), float(error))

    def _round_a_jump(self, low: Fraction, high: Fraction, goal: float) -> list[Fraction]:
        """Return two bids close on either side of a jump, if the most prominent gap between samples holds one."""
        gaps = list(pairwise(self.sampled(low, high)))
        slopes = [self._slope(*gap) for gap in gaps]

        def prominence(at: int) -> float:
            beside = slopes[max(at - 1, 0) : at] + slopes[at + 1 : at + 2]
            return slopes[at] and slopes[at] / (max(beside) + slopes[at] / 10**6)

        left, right = gaps[max(range(len(gaps)), key=prominence)]
        steep = 100 * self._slope(left, right)
        while (right - left) * abs(self(right) - self(left)) > goal / 100:
            middle = _middle(left, right)
            left, right = max((left, middle), (middle, right), key=lambda half: self._slope(*half))
        return [left, right] if self._slope(left, right) > steep else []

    def _round_a_kink(self, low: Fraction, high: Fraction, goal: float) -> list[Fraction]:
        """Return two bids close round a kink, if the gap that bends most has one. A bid in it is on one side's line."""
        bids = self.sampled(low, high)

        def bend(before: Fraction, left: Fraction, right: Fraction, after: Fraction) -> float:
            return abs(self._slope(right, after) - self._slope(before, left))

        before, left, right, after = max(
            zip(bids, bids[1:], bids[2:], bids[3:], strict=False), key=lambda four: bend(*four)
        )
        sharp = bend(before, left, right, after) / 10
        while (right - left) * abs(self(right) - self(left)) > goal / 10:
            middle = _middle(left, right)
            off_left = abs(self._slope(left, middle) - self._slope(before, left))
            if off_left < abs(self._slope(middle, right) - self._slope(right, after)):
                before, left = left, middle
            else:
                right, after = middle, right
        return [left, right] if bend(before, left, right, after) > sharp else []

    def _slope(self, left: Fraction, right: Fraction) -> float:
        return float(abs(self(right) - self(left)) / (right - left))


def _middle(left: Fraction, right: Fraction) -> Fraction:
    return shortest_between((5 * left + 4 * right) / 9, (4 * left + 5 * right) / 9)


def _polynomial(places: list[float], values: list[float]) -> Callable[[float], float]:
    fitted, _ = np.polynomial.Chebyshev.fit(places, values, min(_DEGREE, len(places) - 1), full=True)
    return lambda place: float(fitted(place))
