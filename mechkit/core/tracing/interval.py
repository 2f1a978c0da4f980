"""One traced run of a stage, and the interval of bids on which its result holds."""

from collections.abc import Callable
from fractions import Fraction
from typing import Generic, TypeVar

import attrs

from mechkit.core.stages.blame import describe
from mechkit.core.tracing.number import traced
from mechkit.core.tracing.trace import SCALE, Escape, Trace
from mechkit.core.values.amounts import Limit
from mechkit.core.values.bids import Bids

Result = TypeVar("Result")


@attrs.frozen
class TracedInterval(Generic[Result]):
    """The `result` of a traced run, which is the same at every bid strictly between `low` and `high`."""

    low: Fraction
    high: Limit
    result: Result


class UntraceableError(Exception):
    """A stage cannot be traced at bids up to `high`. The message says what it does; it `rounds` if it uses floats."""

    def __init__(self, how: str, rounds: bool = False, high: Limit = Fraction(0)) -> None:
        super().__init__(how)
        self.rounds, self.high = rounds, high


def interval_above(
    solve: Callable[[Bids], Result], bids: Bids, agent: int, at: Fraction
) -> TracedInterval[Result]:
    """Solve with the agent bidding just above `at`.

    A stage can still tell that it is traced, by `type`. So confirm by a plain solve whatever matters.
    """
    trace, integers = Trace(at, bids.denominator), [bid * SCALE for bid in bids.integers]
    integers[agent] = traced(trace, 0, bids.denominator * SCALE)
    try:
        result = solve(Bids(tuple(integers), bids.denominator * SCALE))
    except (Escape, Exception) as error:
        if not trace.escaped:
            cause = error.__cause__ or error
            how = f"fails on a traced bid with {describe(cause)}"
            raise UntraceableError(how, high=trace.high) from None
    finally:
        trace.is_over = True
    if trace.escaped:
        raise UntraceableError(trace.escaped, trace.rounds, trace.high)
    return TracedInterval(trace.low, trace.high, result)
