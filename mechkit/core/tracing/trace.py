"""What one run has learnt about the bid z: the range in which each of its comparisons comes out the same."""

import math
import sys
from fractions import Fraction
from types import FrameType
from typing import NoReturn

from mechkit.core.values.amounts import UNBOUNDED, Limit, well_inside

SCALE = 2**255 - 19
"""A prime by which a traced run multiplies `bids.integers`.

A stage may add a small number to each integer to break ties. That never outweighs a difference in bids, however
fine, since a finer bid makes all the integers larger. At this scale it moves a comparison's root so little that
the true one can be had back, and the prime in a root's denominator shows that it was moved.
"""

_FINEST = 2**2000
_LOWEST = Fraction(-(10**120))
"""A bid far below any that a domain can hold."""
_SIMPLE, _MOVED_AT_MOST = 2**100, Fraction(1, 2**220)


class Escape(BaseException):
    """The signal that a bid cannot be traced further. It is no `Exception`, so that it passes a stage's handlers."""


class Trace:
    """The range `low` to `high` of bids z that give the same run. z lies just above `at`, so no comparison ties."""

    def __init__(self, at: Fraction, denominator: int) -> None:
        self.at, self._denominator = at, denominator
        self.low = Fraction(0) if at >= 0 else _LOWEST
        self.high: Limit = UNBOUNDED
        self.escaped = ""
        self.rounds = False
        self.is_over = False
        self._surely_below, self._surely_above = float(self.low), math.inf

    def sign(self, constant: Fraction | int, slope: Fraction | int) -> int:
        """Return the sign of constant + slope * z, and narrow the range to the bids that give the same sign."""
        if not slope:
            return (constant > 0) - (constant < 0)
        above_root = 1 if slope > 0 else -1
        rough = float(-constant / slope)  # most comparisons teach nothing new, and exact roots are slow
        if rough < self._surely_below:
            return above_root
        if rough > self._surely_above:
            return -above_root
        root = self._unmoved(Fraction(-constant, slope))
        if root <= self.at:
            self.low = max(self.low, root)
            self._surely_below = float(self.low) - 1e-9 * abs(float(self.low))
            return above_root
        if root.denominator > _FINEST and (root - self.at) * _FINEST < 1:
            # A loop that halves an amount until it is below the bid would never end for a bid just above 0.
            self.escape("compares a bid with ever nearer amounts")
        self.high = min(self.high, root)
        self._surely_above = float(self.high) + 1e-9 * abs(float(self.high))
        return -above_root

    def some_bid(self) -> Fraction:
        """Return a bid at which a plain run would have been the same, and whose integer is whole."""
        steps = self._denominator * SCALE
        return Fraction(math.floor(well_inside(self.low, self.high) * steps), steps)

    def divides(self, divisor: int, slope: int) -> bool:
        """Whether slope * z is a multiple of the divisor whenever the bid's own integer is whole."""
        return not slope % (divisor * self._denominator * SCALE)

    def _unmoved(self, root: Fraction) -> Fraction:
        if root.denominator % SCALE:
            return root
        steps = root * self._denominator
        simple = steps.limit_denominator(_SIMPLE)
        if abs(simple - steps) > _MOVED_AT_MOST:
            self.escape("compares bids.integers in a way that depends on their scale")
        return simple / self._denominator

    def escape(self, how: str, rounds: bool = False) -> NoReturn:
        """Raise `Escape`, and record the reason too, since a stage may swallow even that."""
        if not self.escaped:
            frame = caller(__package__ or "", "fractions")
            self.escaped = f"{how} ({frame.f_code.co_filename}, line {frame.f_lineno})"
            self.rounds = rounds
        raise Escape


def caller(*passed_over: str) -> FrameType:
    """Return the innermost frame outside these modules and packages."""
    frame = sys._getframe(1)
    while frame.f_back and any(
        f"{frame.f_globals.get('__name__')}.".startswith(f"{name}.") for name in passed_over
    ):
        frame = frame.f_back
    return frame
