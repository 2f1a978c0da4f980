"""Exact thresholds of plain code: bisect between traced intervals of one bid until two of them touch.

A stage can act otherwise when it is traced. So plain solves confirm both ends of each range with one workload, and
monotonicity then vouches for the bids between them.
"""

from fractions import Fraction
from typing import Any

from mechkit.core.oracles.axis import HORIZON, NO_CROSSING, Axis, Crossing, TrialError, thresholds_by
from mechkit.core.oracles.protocol import Stage, oracle
from mechkit.core.oracles.search import TOLERANCE, searched_crossing
from mechkit.core.oracles.stepping import stepped_crossing
from mechkit.core.tracing.interval import TracedInterval, UntraceableError, interval_above
from mechkit.core.values.amounts import Limit, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.margin import Threshold
from mechkit.core.values.work import Work, same_work

_MOST_RUNS = 300
_DISAGREES = "acts otherwise on a traced bid than on a plain one, as it would if it looked at a bid's type"


@oracle(serves=lambda stage: True)
def trace(stage: Stage, given: Any, bids: Bids, solved: object) -> Any:
    """Exact thresholds of a monotone stage, by tracing a bid through its code; where that fails, by search."""
    return thresholds_by(_next_crossing, stage, given, bids, solved)


def _next_crossing(axis: Axis, low: Fraction, result: Any, top: Fraction) -> Crossing:
    if axis.stage.domain.step:
        return stepped_crossing(axis, low, result, top)
    if low >= top:
        return NO_CROSSING
    try:
        return _traced_crossing(axis, low, axis.workload(result), top)
    except UntraceableError as error:
        return searched_crossing(axis, low, result, top, error, str(error))


def _traced_crossing(axis: Axis, start: Fraction, level: Work, top: Fraction) -> Crossing:
    """Return the next crossing above `start`, by tracing. `level` lasts up to `low`; `beyond` has another workload."""
    low: Limit = start
    beyond: TracedInterval[Any] | None = None
    for round in range(_MOST_RUNS):
        if low >= top:
            _confirm_range(axis, start, top, level)
            return _at_the_end(axis, top, level)
        assert isinstance(low, Fraction)
        if beyond and beyond.low <= low:
            _confirm_range(axis, start, low, level)
            after = low + _hair(low, beyond.high)
            result = _confirmed(axis, after, axis.workload(beyond.result))
            axis.keeps(level, result)
            return Crossing(Threshold(low), after, result)
        if beyond is None:
            at = min(axis.above(low, round), top - _hair(low, top))  # a traced bid lies just above it
        elif round == 1:
            at = beyond.low - _hair(
                low, beyond.low
            )  # in a small auction, the first comparison met is the threshold
        else:
            at = well_inside(low, beyond.low)
        interval = interval_above(axis.solve, axis.bids, axis.agent, at)
        if same_work(axis.workload(interval.result), level):
            low = interval.high
        else:
            beyond = interval
    raise UntraceableError("takes another course at nearly every bid")


def _at_the_end(axis: Axis, top: Fraction, level: Work) -> Crossing:
    """Return the crossing, if any, that a tie causes at a domain's last bid. That bid stands for all beyond it."""
    if top != axis.stage.domain.most or axis.keeps(level, result := axis.at(top)):
        return NO_CROSSING
    return Crossing(Threshold(top), top, result)


def _confirm_range(axis: Axis, start: Fraction, end: Fraction, level: Work) -> None:
    """Confirm by a plain solve that `level` lasts until just below `end`. At `end` itself a tie may go either way."""
    if start < end:
        _confirmed(axis, end if end == HORIZON else end - _hair(start, end), level)


def _hair(low: Fraction, high: Limit) -> Fraction:
    if float(high) - float(low) > 1e-9 * (1 + abs(float(low))):  # floats tell this far sooner
        return TOLERANCE
    return Fraction(min(TOLERANCE, (high - low) / 2))


def _confirmed(axis: Axis, bid: Fraction, workload: Work) -> Any:
    try:
        result = axis.at(bid)
    except TrialError:
        raise UntraceableError(_DISAGREES) from None
    if not same_work(axis.workload(result), workload):
        raise UntraceableError(_DISAGREES)
    return result
