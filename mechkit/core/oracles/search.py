"""Thresholds of any monotone stage, by bisection on the bid. Real thresholds are simple, so those are tried early."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mechkit.core.oracles.axis import MOST_FINENESS, NO_CROSSING, Axis, Crossing, TrialError, thresholds_by
from mechkit.core.oracles.bracket import Bracket
from mechkit.core.oracles.protocol import Stage, oracle
from mechkit.core.oracles.stepping import stepped_crossing
from mechkit.core.tracing.interval import UntraceableError, interval_above
from mechkit.core.tracing.profiling import profile_solve
from mechkit.core.values.amounts import (
    is_no_chance,
    power_of_ten_above,
    shortest_between,
    simplest_between,
    well_inside,
)
from mechkit.core.values.bids import Bids, total_size
from mechkit.core.values.margin import Margin, Threshold
from mechkit.core.values.within import origin_of

TOLERANCE = Fraction(1, 10**18)

_FLOAT_STEP, _FLOAT_NOISE = Fraction(1, 2**50), Fraction(1, 2**46)
_FLOAT32_BITS = 24

_SOLVER_SLACK = Fraction(1, 10**6)
"""The difference below which solvers take two costs for equal. HiGHS's own tolerances are 10^-7 and 10^-6."""

_Found = tuple[Fraction, Fraction]
"""A threshold, and how far it may be off."""


@oracle(serves=lambda stage: True, tolerance=TOLERANCE)
def search(stage: Stage, given: Any, bids: Bids, solved: object) -> Any:
    """Thresholds of any monotone stage, to within 10^-18, or what its floats, integers or solver allow."""
    return thresholds_by(_next_crossing, stage, given, bids, solved)


def _next_crossing(axis: Axis, low: Fraction, result: Any, top: Fraction) -> Crossing:
    if axis.stage.domain.step:
        return stepped_crossing(axis, low, result, top)
    if low >= top:
        return NO_CROSSING
    try:
        interval_above(axis.solve, axis.bids, axis.agent, low)
    except UntraceableError as error:
        return searched_crossing(axis, low, result, top, error)
    return searched_crossing(axis, low, result, top, None)


def searched_crossing(
    axis: Axis, low: Fraction, result: Any, top: Fraction, escape: UntraceableError | None, why: str = ""
) -> Crossing:
    """Return the next crossing, by search. `escape` tells where tracing failed, and so what the stage computes in."""
    bracket = Bracket(axis, low, result)
    if not bracket.find_top(top):
        return NO_CROSSING
    rivals = bracket.narrow_to_rivals()
    measured = escape and profile_solve(axis.solve, axis.bids)
    if measured and measured.reads_integers:
        found = _among_short_fractions(bracket, rivals)
    else:
        try:
            found = _by_bisection(bracket, rivals, in_floats=bool(escape and escape.rounds))
        except TrialError:  # a fine bid is too long for it all the same
            found = _among_short_fractions(bracket, rivals)
    if measured and escape and escape.rounds:
        found = _allowing_for_a_solver(bracket, rivals, found, measured.calls_library)
        found = _allowing_for_short_floats(bracket, found, measured.float_bits)
    margin = Margin(found[1], repr(axis.stage), why)
    return Crossing(Threshold(max(found[0], low), (margin,)), bracket.high, bracket.beyond)


def _by_bisection(bracket: Bracket, rivals: set[Fraction], in_floats: bool) -> _Found:
    """Return the threshold and its error, by bisection. A stage `in_floats` changes a little beside the exact one."""
    bids, tried = bracket.axis.bids, set[Fraction]()
    grid, total = Fraction(1, bids.denominator), total_size(bids)
    while True:
        noise = power_of_ten_above((total + bracket.size) * _FLOAT_NOISE)
        hair = finest = TOLERANCE  # how far beside a suspect to try, and the width at which to stop
        if in_floats:
            float_step = power_of_ten_above(bracket.size * _FLOAT_STEP)
            hair = max(min(noise, grid / 1000), float_step)
            finest = max(float_step, hair / 10**6)
        suspect = next((each for each in _suspects(bracket, rivals, hair) if each not in tried), None)
        if suspect is not None:
            tried.add(suspect)
            if _lies_within(bracket, suspect, hair):
                return suspect, max(noise, hair) if in_floats else hair
        elif bracket.high - bracket.low > finest:
            bracket.narrow_at(grid * well_inside(bracket.low / grid, bracket.high / grid))
        else:
            value = shortest_between(bracket.low, bracket.high)
            # So close to a simple value, it is the rounding of floats that tracing did not get to see.
            is_noisy = in_floats or any(abs(value - each) < noise for each in tried)
            return value, max(noise, finest) if is_noisy else finest


def _among_short_fractions(bracket: Bracket, rivals: set[Fraction]) -> _Found:
    """Return the threshold and its error, trying only bids of p / q grid steps with q small: integers grow by q."""
    grid, tried = Fraction(1, bracket.axis.bids.denominator), set[Fraction]()
    while True:
        low, high = bracket.low / grid, bracket.high / grid
        suspect = next((each for each in _suspects(bracket, rivals, Fraction(0)) if each not in tried), None)
        if suspect is not None and (length := (suspect / grid).denominator) <= MOST_FINENESS:
            tried.add(suspect)
            hair = grid / (MOST_FINENESS // length * length)
            if _lies_within(bracket, suspect, hair):
                return suspect, power_of_ten_above(hair)
            continue
        sliver = (high - low) / MOST_FINENESS**3
        inside = (well_inside(low, high), simplest_between(low + sliver, high - sliver))
        short = next((each for each in inside if each.denominator <= MOST_FINENESS), None)
        if short is None:
            return shortest_between(bracket.low, bracket.high), power_of_ten_above(bracket.high - bracket.low)
        bracket.narrow_at(grid * short)


def _allowing_for_a_solver(
    bracket: Bracket, rivals: set[Fraction], found: _Found, calls_library: bool
) -> _Found:
    """Correct `found` for a solver, which changes late: only once another answer is better by its tolerance."""
    (value, error), grid = found, Fraction(1, bracket.axis.bids.denominator)
    if calls_library:
        error = max(error, _SOLVER_SLACK)
    if value in rivals or (value / grid).denominator == 1:
        return value, error
    # A solver scales its costs, and its tolerance with them.
    for reach in (_SOLVER_SLACK, 100 * _SOLVER_SLACK) if calls_library else ():
        low, high = max(value - reach, origin_of(bracket.axis.stage.domain)), value + reach
        simple = [each for each in rivals if low <= each <= high]
        if is_no_chance(steps := simplest_between(low / grid, high / grid), reach / grid):
            simple.append(steps * grid)
        if simple:
            nearest = min(simple, key=lambda each: abs(each - value))
            return nearest, max(error, power_of_ten_above(abs(nearest - value) + found[1]))
    return (round(value, 8), error + Fraction(1, 10**8)) if calls_library else (value, error)


def _allowing_for_short_floats(bracket: Bracket, found: _Found, bits: int) -> _Found:
    """Widen the error in `found` if the stage uses short floats. With float32, it changes halfway between two."""
    (value, error), bids = found, bracket.axis.bids
    half_step = Fraction(2) ** (math.frexp(value)[1] - _FLOAT32_BITS - 1)
    halfway = (2 * math.floor(value / (2 * half_step)) + 1) * half_step
    is_halfway = bracket.low <= halfway <= bracket.high < bracket.low + half_step / 100
    if is_halfway and bids.denominator % value.denominator:
        bits = min(bits, _FLOAT32_BITS)
    noise = (total_size(bids) + bracket.size) * Fraction(16, 2**bits)
    return value, max(error, power_of_ten_above(noise)) if bits <= _FLOAT32_BITS else error


def _lies_within(bracket: Bracket, suspect: Fraction, hair: Fraction) -> bool:
    for bid in (suspect - hair, suspect + hair):
        if bracket.low < bid < bracket.high:
            bracket.narrow_at(bid)
    return suspect - hair <= bracket.low and bracket.high <= suspect + hair


def _suspects(bracket: Bracket, rivals: set[Fraction], hair: Fraction) -> Iterator[Fraction]:
    """Yield likely thresholds: a rival's bid, or a value far simpler than so narrow a range would hold by chance."""
    grid = Fraction(1, bracket.axis.bids.denominator)
    yield from (end for end in (bracket.low, bracket.high) if end in rivals or not end)
    for unit in (grid, Fraction(1)):
        low, high = bracket.low / unit, bracket.high / unit
        if high - low <= 1 and unit == grid:
            yield from (end * unit for end in (low, high) if end.denominator == 1)
        simplest = simplest_between(low, high)
        if 4 * simplest.denominator**2 * (high - low) <= 1 and is_no_chance(simplest, hair / unit):
            yield simplest * unit
