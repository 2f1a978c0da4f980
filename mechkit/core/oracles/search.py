"""Thresholds of any monotone stage, by bisection on the bid. Real thresholds are simple, so those are tried early."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from itertools import count
from typing import Any

from mechkit.core.oracles.axis import (
    ANY_BID,
    NO_CROSSING,
    Axis,
    Crossing,
    TrialError,
    modest_growth,
    thresholds_by,
)
from mechkit.core.oracles.protocol import Stage, oracle
from mechkit.core.tracing.stretch import UntraceableError, stretch_above
from mechkit.core.values.amounts import simplest_between, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.margin import Margin, Threshold

TOLERANCE = Fraction(1, 10**18)

_FLOAT_STEP, _FLOAT_NOISE = Fraction(1, 2**50), Fraction(1, 2**46)


class _Arithmetic(Enum):
    """What a stage computes in, and so how fine a bid it can tell from another."""

    EXACT = auto()
    FLOATS = auto()
    MACHINE_INTEGERS = auto()


@oracle(serves=lambda stage: True, tolerance=TOLERANCE)
def search(stage: Stage, given: Any, bids: Bids, solved: object) -> Any:
    """Thresholds of any monotone stage, to within 10^-18, or what its floats or machine integers allow."""
    return thresholds_by(_next_crossing, stage, given, bids, solved)


def _next_crossing(axis: Axis, low: Fraction, result: Any, top: Fraction) -> Crossing:
    try:
        stretch_above(axis.solve, axis.bids, axis.agent, low)
    except UntraceableError as error:
        return searched_crossing(axis, low, result, top, error.rounds)
    return searched_crossing(axis, low, result, top, rounds=False)


def searched_crossing(
    axis: Axis, low: Fraction, result: Any, top: Fraction, rounds: bool, untraceable: str = ""
) -> Crossing:
    """A stage that `rounds` to floats changes its mind a little beside where exact arithmetic would."""
    bracket = _Bracket(axis, low, result)
    if not bracket.find_top(top):
        return NO_CROSSING
    try:
        value, tolerance = bracket.narrow(_Arithmetic.FLOATS if rounds else _Arithmetic.EXACT)
    except TrialError:  # a fine bid makes the integers too long for numpy or a native solver
        value, tolerance = bracket.narrow(_Arithmetic.MACHINE_INTEGERS)
    margin = Margin(tolerance, repr(axis.stage), untraceable)
    return Crossing(Threshold(max(value, low), (margin,)), bracket.high, bracket.beyond)


class _Bracket:
    """The workload is still the same at `low`. At `high` it is another, and the result is `beyond`."""

    def __init__(self, axis: Axis, low: Fraction, result: Any) -> None:
        self._axis, self._result = axis, result
        self.low = self.high = low
        self.beyond: Any = None
        self._grid = Fraction(1, axis.bids.denominator)
        self._total = axis.bids.total(range(len(axis.bids)))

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

    def _try(self, bid: Fraction, remedy: str = ANY_BID, fine: bool = False) -> None:
        result = self._axis.at(bid, remedy, fine)
        if self._axis.keeps(self._axis.workload(self._result), result):
            self.low = bid
        else:
            self.high, self.beyond = bid, result

    def narrow(self, arithmetic: _Arithmetic) -> tuple[Fraction, Fraction]:
        """The threshold, and how far it may be off."""
        bids, tried, is_exact = self._axis.bids, set[Fraction](), arithmetic is _Arithmetic.EXACT
        others = {bids[other] for other in range(len(bids)) if other != self._axis.agent}
        rivals = sorted(bid for bid in others if self.low <= bid <= self.high)
        while inside := [bid for bid in rivals if self.low < bid < self.high]:
            self._try(inside[len(inside) // 2])
        while True:
            noise = _power_of_ten_above((self._total + self.high) * _FLOAT_NOISE)
            hair, finest = self._resolution(arithmetic, noise)
            suspect = next((each for each in self._suspects(others) if each not in tried), None)
            if suspect is not None:
                tried.add(suspect)
                for bid in self._beside(suspect, hair, arithmetic):
                    if self.low < bid < self.high:
                        self._try(bid, fine=is_exact)
                if suspect - hair <= self.low and self.high <= suspect + hair:
                    return suspect, hair if is_exact else max(noise, hair)
            elif self.high - self.low > finest:
                self._try(
                    self._grid * well_inside(self.low / self._grid, self.high / self._grid), fine=is_exact
                )
            else:
                value = simplest_between(self.low, self.high)
                # So close to a simple value, it is the rounding of floats that tracing did not get to see.
                is_noisy = not is_exact or any(abs(value - each) < noise for each in tried)
                return value, max(noise, finest) if is_noisy else finest

    def _resolution(self, arithmetic: _Arithmetic, noise: Fraction) -> tuple[Fraction, Fraction]:
        """How far beside a suspect to try, and the width at which bisection stops."""
        if arithmetic is _Arithmetic.EXACT:
            return TOLERANCE, TOLERANCE
        finest = _power_of_ten_above(self.high * _FLOAT_STEP)
        if arithmetic is _Arithmetic.MACHINE_INTEGERS:
            finest = max(finest, _power_of_ten_above(self._grid / modest_growth(self._axis.bids)))
        hair = max(min(noise, self._grid / 1000), finest)
        return hair, max(finest, hair / 10**6)

    def _beside(self, suspect: Fraction, hair: Fraction, arithmetic: _Arithmetic) -> list[Fraction]:
        if arithmetic is not _Arithmetic.MACHINE_INTEGERS:
            return [suspect - hair, suspect + hair]
        # Multiples of the hair, so that the suspect's own denominator does not scale the integers up further.
        return [(math.ceil(suspect / hair) - 1) * hair, (math.floor(suspect / hair) + 1) * hair]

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
