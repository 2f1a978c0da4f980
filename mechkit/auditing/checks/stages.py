"""The hypotheses of Theorem 3.2, its conclusion, and feasibility."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby, pairwise
from statistics import median_high, median_low

from mechkit.auditing.findings import Cases, Fault, end_on_exit, fault_of
from mechkit.auditing.sweep import AgentSweep, is_monotone
from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.rule import Rule
from mechkit.core.operators.operator import Operator
from mechkit.core.oracles.repeating import require_repeatable
from mechkit.core.values.amounts import show
from mechkit.core.values.work import Work, same_work, show_work
from mechkit.errors import MechkitError, WorkloadError

REPEATABLE = "repeatable"


def stages_run(sweep: AgentSweep) -> Cases:
    for bid, run in sweep.runs.items():
        if run.error and not isinstance(run.error, WorkloadError):
            yield fault_of(run.error, [bid], f"at a bid of {show(bid)}, ")
        elif run.allocation:
            yield any(run.allocation.workloads)


def stages_repeat(sweep: AgentSweep, times: int = 2) -> Cases:
    for bid in dict.fromkeys([sweep.own_bid, *sweep.asked]):
        if solved := sweep.run(bid).allocation:
            try:
                for stage, given, result in sweep.rule.solves_behind(sweep.problem, solved):
                    require_repeatable(
                        stage, given, sweep.bids(bid), result, times, stage is sweep.rule.stages[-1]
                    )
            except MechkitError as error:
                yield fault_of(error, [bid])
            else:
                yield any(solved.workloads)


def first_is_integral(sweep: AgentSweep) -> Cases:
    for bid, run in sweep.runs.items():
        if run.first:
            yield any(run.first.workloads)
        elif isinstance(run.error, WorkloadError):
            yield fault_of(run.error, [bid], f"at a bid of {show(bid)}, ")


def first_is_monotone(sweep: AgentSweep) -> Cases:
    return monotone_cases(sweep, "A1", ((bid, first.workloads[sweep.agent]) for bid, first in sweep.firsts()))


def first_is_stable(sweep: AgentSweep) -> Cases:
    for (low, left), (high, right) in pairwise(sweep.firsts()):
        workload = left.workloads[sweep.agent]
        if workload != right.workloads[sweep.agent]:
            continue
        if left == right:
            yield any(left.workloads)
            continue
        moves = zip(sweep.auction.agents, left.workloads, right.workloads, strict=True)
        change = next(
            (
                f"that of agent {other.id!r} goes from {was} to {now}"
                for other, was, now in moves
                if was != now
            ),
            "the solution's detail changes",
        )
        text = f"from a bid of {show(low)} to {show(high)} its workload in A1 stays {workload}, but {change}"
        yield Fault(text, (low, high), (workload, workload))


def second_is_binary(sweep: AgentSweep) -> Cases:
    for bid, run in sweep.runs.items():
        if run.allocation:
            yield bool(run.allocation.selected)
        elif run.first and isinstance(run.error, WorkloadError):
            yield Fault(str(run.error), (bid,))


def second_is_monotone(sweep: AgentSweep) -> Cases:
    for instance in sweep.instances():
        verdicts = ((bid, sweep.selects(instance, bid)) for bid in sorted(sweep.runs))
        workloads = [(bid, int(taken)) for bid, taken in verdicts if taken is not None]
        yield from monotone_cases(sweep, "A2, on one fixed instance,", workloads)


def whole_is_monotone(sweep: AgentSweep) -> Cases:
    workloads = ((bid, solved.workloads[sweep.agent]) for bid, solved in sweep.allocations())
    return monotone_cases(sweep, "the algorithm", workloads, with_gain=True)


def solution_is_feasible(sweep: AgentSweep) -> Cases:
    tried: list[object] = []
    for bid, run in sweep.runs.items():
        if not run.allocation:
            continue
        caps = sweep.caps(bid)
        if (case := (run.allocation.workloads, caps)) not in tried:
            tried.append(case)
            try:
                sweep.rule.assemble(sweep.problem, run.allocation, caps)
            except MechkitError as error:
                end_on_exit(error)
                yield Fault(str(error), (bid,), (run.allocation.workloads[sweep.agent],))
            else:
                yield _tests_feasibility(sweep.rule)


def _tests_feasibility(rule: Rule) -> bool:
    """Return whether the whole's solution is tested. A part's test shows that only if that part's result is kept."""
    if isinstance(rule, Composition):
        return bool(rule.feasible or (rule.inner and not rule.second and _tests_feasibility(rule.inner)))
    return isinstance(rule, Operator) and rule.picks_one and any(map(_tests_feasibility, rule.givers))


def monotone_cases(
    sweep: AgentSweep, who: str, workloads: Iterable[tuple[Fraction, Work]], with_gain: bool = False
) -> Cases:
    plateaus = [
        (workload, [bid for bid, _ in run]) for workload, run in groupby(workloads, key=lambda pair: pair[1])
    ]
    side = sweep.side
    for _, bids in plateaus:
        yield from [False] * (len(bids) - 1)
    for (before, lows), (after, highs) in pairwise(plateaus):
        if is_monotone(sweep.rule, before, after):
            yield not same_work(before, after)
            continue
        # Bids from the middle of each plateau show that the rise is no accident of one tie.
        low, high = median_high(lows), median_low(highs)
        text = f"{who} gives it a workload of {show_work(before)} at a bid of {show(low)}, "
        text += f"and {show_work(after)} at {show(high)}"
        # If two owners with these costs swap bids, the payments cancel, and their gains add up to twice this.
        gain = (high - low) * abs(after - before) / 2
        if with_gain:
            text += f". Whatever is paid, {side.words.either_bidder} "
            text += f"gains at least {show_work(gain)} by bidding the other"
        yield Fault(text, (low, high), (before, after), gain if with_gain else None)
