"""Exact thresholds of plain code: bisect between traced stretches of one bid until two of them touch."""

from fractions import Fraction
from typing import Any

from mechkit.core.oracles.axis import HORIZON, Axis, Step, TrialError, thresholds_by
from mechkit.core.oracles.protocol import FirstThresholds, SecondThreshold, Stage, oracle
from mechkit.core.oracles.search import TOLERANCE, searched_step
from mechkit.core.tracing.stretch import Stretch, UntraceableError, stretch_above
from mechkit.core.values.amounts import UNBOUNDED, Limit, well_inside
from mechkit.core.values.bids import Bids

_MOST_RUNS = 300
_DISAGREES = "acts otherwise on a traced bid than on a plain one, as it would if it looked at a bid's type"


@oracle(serves=lambda stage: True)
def trace(stage: Stage, given: Any, bids: Bids, solved: object) -> FirstThresholds | SecondThreshold:
    """Exact thresholds of a monotone stage, by tracing a bid through its code; where that fails, by search."""
    return thresholds_by(_next_step, stage, given, bids, solved)


def _next_step(axis: Axis, low: Fraction, result: Any, top: Fraction) -> Step:
    try:
        return _traced_step(axis, low, axis.workload(result), top)
    except UntraceableError as error:
        why = f"{axis.stage!r} cannot be traced, since it {error}"
        return searched_step(axis, low, result, top, error.rounds, why)


def _traced_step(axis: Axis, start: Fraction, level: int, top: Fraction) -> Step:
    """The workload is `level` up to `low`, and another on the stretch `beyond`."""
    low: Limit = start
    before: Stretch[Any] | None = None
    beyond: Stretch[Any] | None = None
    for round in range(_MOST_RUNS):
        if low >= top:
            if before:
                _confirmed(axis, well_inside(before.low, before.high) if top < HORIZON else top, before)
            return Step(UNBOUNDED)
        assert isinstance(low, Fraction)
        if beyond and beyond.low <= low:
            if before:
                _confirmed(axis, low - _hair(before), before)
            after = low + _hair(Stretch(low, beyond.high, None))
            result = _confirmed(axis, after, beyond)
            axis.keeps(level, result)
            return Step(low, after, result)
        at = well_inside(low, beyond.low) if beyond else min(axis.above(low, round), top)
        stretch = stretch_above(axis.solve, axis.bids, axis.agent, at)
        if axis.workload(stretch.result) == level:
            low, before = stretch.high, stretch
        else:
            beyond = stretch
    raise UntraceableError("takes another course at nearly every bid")


def _hair(stretch: Stretch[Any]) -> Fraction:
    return Fraction(min(TOLERANCE, (stretch.high - stretch.low) / 2))


def _confirmed(axis: Axis, bid: Fraction, stretch: Stretch[Any]) -> Any:
    try:
        result = axis.at(bid)
    except TrialError:
        raise UntraceableError(_DISAGREES) from None
    if axis.workload(result) != axis.workload(stretch.result):
        raise UntraceableError(_DISAGREES)
    return result
