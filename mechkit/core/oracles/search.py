"""Thresholds of any monotone stage, by bisection on the bid. Real thresholds are simple, so those are tried early."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from typing import Any

from mechkit.core.oracles.axis import Axis, Step, TrialError, thresholds_by
from mechkit.core.oracles.protocol import FirstThresholds, Near, SecondThreshold, Stage, oracle
from mechkit.core.tracing.stretch import UntraceableError, stretch_above
from mechkit.core.values.amounts import UNBOUNDED, simplest_between, well_inside
from mechkit.core.values.bids import Bids

TOLERANCE = Fraction(1, 10**18)

_FLOAT_STEP, _FLOAT_NOISE = Fraction(1, 2**50), Fraction(1, 2**46)


@oracle(serves=lambda stage: True, tolerance=TOLERANCE)
def search(stage: Stage, given: Any, bids: Bids, solved: object) -> FirstThresholds | SecondThreshold:
    """Thresholds of any monotone stage, to within 10^-18, or the rounding of a stage that uses floats."""
    return thresholds_by(_next_step, stage, given, bids, solved)


def _next_step(axis: Axis, low: Fraction, result: Any, top: Fraction) -> Step:
    try:
        stretch_above(axis.solve, axis.bids, axis.agent, low)
    except UntraceableError as error:
        return searched_step(axis, low, result, top, error.rounds)
    return searched_step(axis, low, result, top, rounds=False)


def searched_step(axis: Axis, low: Fraction, result: Any, top: Fraction, rounds: bool, why: str = "") -> Step:
    """A stage that `rounds` changes its mind a little beside where exact arithmetic would."""
    bracket = _Bracket(axis, low, result)
    if not bracket.find_top(top):
        return Step(UNBOUNDED)
    try:
        value, tolerance = bracket.narrow(rounds)
    except TrialError:
        if rounds:
            raise
        value, tolerance = bracket.narrow(
            rounds=True
        )  # a fine bid makes integers too long for a native solver
    return Step(Near.of(max(value, low), tolerance, why), bracket.high, bracket.beyond)


class _Bracket:
    """The workload is still the same at `low`. At `high` it is another, and the result is `beyond`."""

    def __init__(self, axis: Axis, low: Fraction, result: Any) -> None:
        self._axis, self._result = axis, result
        self.low = self.high = low
        self.beyond: Any = None
        self._grid = Fraction(1, axis.bids.denominator)

    def find_top(self, top: Fraction) -> bool:
        for round in count():
            if self.low >= top or self.beyond is not None:
                break
            remedy = f"To need no such bid, set a reserve of at most {float(self.low):.3g}"
            try:
                self._try(min(self._axis.above(self.low, round), top), remedy)
            except TrialError as error:
                error.reached, error.result = self.low, self._result
                raise
        return self.beyond is not None

    def _try(self, bid: Fraction, *remedy: str) -> None:
        result = self._axis.at(bid, *remedy)
        if self._axis.keeps(self._axis.workload(self._result), result):
            self.low = bid
        else:
            self.high, self.beyond = bid, result

    def narrow(self, rounds: bool) -> tuple[Fraction, Fraction]:
        """The threshold, and how far it may be off."""
        bids, tried = self._axis.bids, set[Fraction]()
        total = bids.total(range(len(bids)))
        others = {bids[other] for other in range(len(bids)) if other != self._axis.agent}
        rivals = sorted(bid for bid in others if self.low <= bid <= self.high)
        while inside := [bid for bid in rivals if self.low < bid < self.high]:
            self._try(inside[len(inside) // 2])
        while True:
            noise = _power_of_ten_above((total + self.high) * _FLOAT_NOISE)
            finest = _power_of_ten_above(self.high * _FLOAT_STEP) if rounds else TOLERANCE
            hair = max(min(noise, self._grid / 1000), finest) if rounds else TOLERANCE
            finest = max(finest, hair / 10**6)
            suspect = next((each for each in self._suspects(others) if each not in tried), None)
            if suspect is not None:
                tried.add(suspect)
                for bid in (suspect - hair, suspect + hair):
                    if self.low < bid < self.high:
                        self._try(bid)
                if suspect - hair <= self.low and self.high <= suspect + hair:
                    return suspect, max(noise, hair) if rounds else hair
            elif self.high - self.low > finest:
                self._try(self._grid * well_inside(self.low / self._grid, self.high / self._grid))
            else:
                value = simplest_between(self.low, self.high)
                # So close to a simple value, it is the rounding of floats that tracing did not get to see.
                is_noisy = rounds or any(abs(value - each) < noise for each in tried)
                return value, max(noise, finest) if is_noisy else finest

    def _suspects(self, rivals: set[Fraction]) -> Iterator[Fraction]:
        """A rival's bid, or a value far simpler than so narrow a range would hold by chance."""
        yield from (end for end in (self.low, self.high) if end in rivals or not end)
        for unit in (self._grid, Fraction(1)):
            low, high = self.low / unit, self.high / unit
            if high - low <= 1 and unit == self._grid:
                yield from (end * unit for end in (low, high) if end.denominator == 1)
            simplest = simplest_between(low, high)
            if 4 * simplest.denominator**2 * (high - low) <= 1:
                yield simplest * unit


def _power_of_ten_above(value: Fraction) -> Fraction:
    return Fraction(10) ** math.ceil(math.log10(value))
