"""Every bid of one agent, interval by traced interval from the lowest upward.

The walk only finds the places to look. It has the sweep run plainly on both sides of each change, so that
every fault has a plain witness.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from mechkit.auditing.sweep import AgentSweep, Run
from mechkit.core.tracing.interval import TracedInterval, UntraceableError, interval_above
from mechkit.core.values.amounts import UNBOUNDED, Limit, well_inside
from mechkit.core.values.bids import Bids
from mechkit.errors import MechkitError


def walk(sweep: AgentSweep, most: int) -> None:
    """Cover every bid of the agent in at most `most` intervals a stage, or raise `UntraceableError`."""
    first, second = sweep.rule.first, sweep.rule.second
    if first.continuous:
        raise UntraceableError("has a continuous workload")
    if step := sweep.domain.step:
        if (steps := (sweep.domain.most - sweep.domain.least) / step) >= most:
            raise UntraceableError("takes more bids in steps than this budget can try")
        sweep.probe(sweep.domain.least + step * count for count in range(int(steps) + 1))
        return
    solve = partial(first, sweep.problem)
    view: Callable[[Any], Any] = (lambda found: found) if second else (lambda found: found.workloads)
    plateaus = _walk(
        sweep,
        lambda bids: view(solve(bids)),
        lambda run: run.first and view(run.first),
        sweep.origin,
        UNBOUNDED,
        most,
    )
    sweep.traced_thresholds = [plateau.low for plateau in plateaus[1:]]
    for plateau in plateaus if second else ():
        solved = sweep.run(well_inside(plateau.low, plateau.high)).allocation
        if solved is None:
            raise UntraceableError("fails")
        _walk(
            sweep,
            partial(_selects, sweep, solved.instance),
            partial(_selected, sweep),
            plateau.low,
            plateau.high,
            most,
        )


def _selects(sweep: AgentSweep, instance: Any, bids: Bids) -> bool:
    assert sweep.rule.second
    return sweep.agent in sweep.rule.second(instance, bids)


def _selected(sweep: AgentSweep, run: Run) -> bool | None:
    return sweep.agent in run.allocation.selected if run.allocation else None


def _walk(
    sweep: AgentSweep,
    solve: Callable[[Bids], Any],
    seen_in: Callable[[Run], Any],
    low: Fraction,
    high: Limit,
    most: int,
) -> list[TracedInterval[Any]]:
    """Trace the bids from `low` to `high`, and return the plateaus: the longest ranges with one result."""
    plateaus: list[list[TracedInterval[Any]]] = []

    def compared(bids: Bids) -> tuple[Any, bool]:
        result = solve(bids)  # it may hold a traced bid, which can be compared only in here
        return result, bool(plateaus and result == plateaus[-1][0].result)

    at: Limit = low
    try:
        while at < high:
            assert isinstance(at, Fraction)
            if not (most := most - 1):
                raise UntraceableError("takes too many different courses for this budget")
            found = interval_above(compared, sweep.profile, sweep.agent, at)
            result, is_the_same = found.result
            if not is_the_same:
                plateaus.append([])
            plateaus[-1].append(TracedInterval(at, min(found.high, high), result))
            at = found.high
    except UntraceableError as error:
        if isinstance(at, Fraction) and error.high > at:
            sweep.probe([well_inside(at, error.high)])
        raise
    finally:
        is_confirmed = all([_confirms(sweep, solve, seen_in, each) for each in plateaus])  # noqa: C419
    if not is_confirmed:
        raise UntraceableError("acts otherwise on a traced bid than on a plain one")
    return [TracedInterval(each[0].low, each[-1].high, each[0].result) for each in plateaus]


def _confirms(
    sweep: AgentSweep,
    solve: Callable[[Bids], Any],
    seen_in: Callable[[Run], Any],
    plateau: list[TracedInterval[Any]],
) -> bool:
    sweep.probe([plateau[0].low])
    seen = [seen_in(sweep.run(well_inside(end.low, end.high))) for end in (plateau[0], plateau[-1])]
    for tie in (interval.low for interval in plateau[1:]):
        try:
            is_odd = solve(sweep.bids(tie)) != seen[0]
        except MechkitError:
            is_odd = True
        if is_odd:
            sweep.probe([tie])
    return bool(seen[0] == seen[1] and _workloads(seen[0]) == _workloads(plateau[0].result))


def _workloads(result: Any) -> Any:
    return getattr(result, "workloads", result)
