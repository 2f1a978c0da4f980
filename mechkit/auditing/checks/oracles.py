"""Each oracle's thresholds against running its stage again, right beside them."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from random import Random

from mechkit.auditing.checks.stages import first_is_stable
from mechkit.auditing.findings import Cases, Fault, fault_of
from mechkit.auditing.sweep import AgentSweep
from mechkit.core.composition.stage_steps import StageSteps
from mechkit.core.oracles.axis import TrialError
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.oracles.protocol import Oracle, as_threshold, rebid_by, workload_in
from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import UNBOUNDED, Limit, show
from mechkit.core.values.margin import Margin
from mechkit.core.values.within import curve_span
from mechkit.core.values.work import same_work
from mechkit.core.values.workloads import Solution
from mechkit.errors import InputError, MechkitError

_HAIR = Fraction(1, 10**24)
"""The share of a step by which a probe misses a threshold. It is finer than a float can tell."""

_COARSE_HAIR = Fraction(1, 1000)
"""The share that replaces `_HAIR` if a stage cannot be traced. A solver must still be able to tell it."""
_MOST_PIECES = 30
_REBIDS = 8


def oracle_agrees(sweep: AgentSweep, oracle: Oracle, stage: int) -> Cases:
    """Test an oracle's thresholds against running its stage again. `stage` is 0 for A1 and 1 for A2."""
    if not sweep.run(sweep.own_bid).allocation:
        return
    try:
        with blaming(repr(oracle)):
            yield from (_second_agrees if stage else _first_agrees)(oracle, sweep)
    except InputError:
        return
    except MechkitError as error:
        _, needed = sweep.side.span(sweep.own_bid, sweep.prepared.bidding.terms[sweep.agent].limit)
        if not (isinstance(error, TrialError) and error.reached is not None and error.reached >= needed):
            yield fault_of(error, [sweep.own_bid])


def _first_agrees(oracle: Oracle, sweep: AgentSweep) -> Cases:
    agent, solved = sweep.agent, sweep.run(sweep.own_bid).first
    thresholds = oracle.function(sweep.rule.first, sweep.problem, sweep.profile, solved)
    # Blame for a solution that moves on its own lies with the stage.
    stable = sweep.rule.second and not any(isinstance(case, Fault) for case in first_is_stable(sweep))
    for start in dict.fromkeys([sweep.own_bid, sweep.origin]):
        low: Limit = start
        count, margins = 0, [Margin(oracle.tolerance)]
        for piece in list(islice(thresholds(agent, start), _MOST_PIECES)):
            claimed = workload_in(piece, agent)
            margins += piece.margins
            inside = list(_inside(margins, sweep, low, piece.until, start))
            sweep.probe(
                bid for bid, _ in inside
            )  # all of them may show that the stage is at fault, not the oracle
            for bid, beside in inside:
                found = sweep.run(bid).first
                if found is None:
                    continue
                claim = f"{oracle!r} gives it {claimed} in A1 from {show(low)} to {show(piece.until)}"
                if not same_work(found.workloads[agent], claimed):
                    text = f"{claim}, but at {show(bid)} the stage gives {found.workloads[agent]}"
                    yield Fault(text, (bid,), (found.workloads[agent],))
                elif stable and isinstance(piece.solution, Solution) and found != piece.solution:
                    yield Fault(
                        f"{claim} rightly, but with another solution than the stage's", (bid,), (claimed,)
                    )
                else:
                    yield beside
            low = max(piece.until, low)
            count += 1
        if low != UNBOUNDED and count < _MOST_PIECES:
            yield Fault(f"{oracle!r} says nothing of bids above {show(low)}", (start,))
    if solved and hasattr(thresholds, "shared_curve"):
        yield from _shared_curve_agrees(oracle, sweep)
    if solved and hasattr(thresholds, "rebid"):
        yield from _rebids_agree(oracle, sweep, thresholds, solved)


def _shared_curve_agrees(oracle: Oracle, sweep: AgentSweep) -> Cases:
    agent, stage, allocation = sweep.agent, sweep.rule.first, sweep.run(sweep.own_bid).allocation
    start, end = curve_span(sweep.domain, sweep.own_bid, sweep.side)
    obliged = sweep.rule.obliged(sweep.problem, len(sweep.profile))[agent]
    if not allocation or start == end or allocation.workloads[agent] <= obliged:
        return  # a run asks only for the curves of winners
    terms, second = sweep.prepared.bidding.terms, sweep.rule.second
    steps = StageSteps(stage, None, second, [oracle], sweep.problem, sweep.profile, allocation, terms)
    curve = steps.scaled_curve(agent, start)
    for low, high, claimed in islice(curve.steps(), _MOST_PIECES) if curve else ():
        for bid, beside in _inside([Margin(Fraction(0))], sweep, low, min(high, end), start):
            found = sweep.run(bid).first
            if found is None or same_work(found.workloads[agent], claimed):
                yield beside
                continue
            claim = f"the shared curve of {oracle!r} gives it {claimed} at {show(bid)}"
            yield Fault(
                f"{claim}, but the stage gives {found.workloads[agent]}", (bid,), (found.workloads[agent],)
            )


def _rebids_agree(oracle: Oracle, sweep: AgentSweep, thresholds: object, solved: Solution) -> Cases:
    stage, bids = sweep.rule.first, sweep.profile
    obliged = sweep.rule.obliged(sweep.problem, len(bids))
    for changes in _changes_to_try(sweep):
        given = rebid_by(thresholds, changes, len(bids)) or {}
        claimed = [given.get(agent, workload) for agent, workload in enumerate(solved.workloads)]
        finite = {agent: bid for agent, bid in changes.items() if isinstance(bid, Fraction)}
        withdrawn = [agent for agent in changes if agent not in finite]
        for high in prohibitive_bids(bids.replace_all(finite), stage, workload_bound(stage, sweep.problem)):
            found = stage(sweep.problem, bids.replace_all(finite | dict.fromkeys(withdrawn, high))).workloads
            if all(found[agent] <= obliged[agent] for agent in withdrawn):
                break
        if all(any(each[agent] > obliged[agent] for agent in withdrawn) for each in (claimed, found)):
            continue  # both find a monopolist, and then no payment depends on the rest
        wrong = [agent for agent in range(len(bids)) if not same_work(claimed[agent], found[agent])]
        if not wrong:
            yield False
            continue
        agents, at = sweep.auction.agents, wrong[0]
        new_bids = ", ".join(f"{agents[agent].id} bids {show(bid)}" for agent, bid in changes.items())
        claim = f"if {new_bids}, the method rebid of {oracle!r} gives {agents[at].id} {claimed[at]}"
        yield Fault(f"{claim}, but the stage gives {found[at]}", (sweep.own_bid,))


def _changes_to_try(sweep: AgentSweep) -> Iterator[dict[int, Limit]]:
    """Yield new bids for the agent and up to three others: ties, bids beside those, and withdrawals."""
    rng, bids = Random(f"rebid {sweep.agent}"), sweep.profile
    for trial in range(_REBIDS):
        changes: dict[int, Limit] = {}
        for agent in [sweep.agent, *rng.sample(range(len(bids)), min(trial % 4, len(bids)))]:
            tie = rng.choice(bids)
            worst = UNBOUNDED if sweep.prepared.bidding.terms[agent].side.wins_below else sweep.domain.least
            bid = rng.choice([tie, tie, tie + sweep.step * 2 / 3, worst, worst])
            is_withdrawal = bid == UNBOUNDED and sweep.domain.high is None
            changes[agent] = bid if is_withdrawal else sweep.nearest(Fraction(min(bid, sweep.domain.most)))
        yield changes


def _second_agrees(oracle: Oracle, sweep: AgentSweep) -> Cases:
    solved = sweep.run(sweep.own_bid).allocation
    assert solved
    threshold = oracle.function(sweep.rule.second, solved.instance, sweep.profile, solved.selected)
    middle = sorted(sweep.runs)[len(sweep.runs) // 2]
    ranges: list[tuple[Fraction, Limit]] = [
        (sweep.origin, UNBOUNDED),
        (sweep.own_bid, sweep.own_bid + abs(middle) + 1),
    ]
    for instance in [solved.instance, *sweep.instances()]:
        for low, high in ranges:
            found = as_threshold(threshold(sweep.agent, instance, low, high))
            beta, margins = found.at, [Margin(oracle.tolerance), *found.margins]
            cut, wins_below = min(max(beta, low), high), sweep.side.wins_below
            for wanted, left, right in ((wins_below, low, cut), (not wins_below, cut, high)):
                for bid, beside in _inside(margins, sweep, left, right, low, known=()):
                    if sweep.selects(instance, bid) in (wanted, None):
                        yield beside
                        continue
                    verdict = "passes it over" if wanted else "still takes it"
                    claim = f"{oracle!r} puts its threshold in A2 at {show(beta)}"
                    yield Fault(
                        f"{claim}, but at {show(bid)} the stage {verdict}", (bid,), (int(not wanted),)
                    )


def _inside(
    margins: Iterable[Margin],
    sweep: AgentSweep,
    low: Limit,
    high: Limit,
    start: Fraction,
    known: Iterable[Fraction] | None = None,
) -> Iterator[tuple[Fraction, bool]]:
    """Yield bids strictly inside a range, round ones first, each with whether it lies beside a threshold."""
    if not low < high:
        return
    margin = max(each.tolerance for each in margins)
    beside: list[Limit] = [max(sweep.runs) if high == UNBOUNDED else low]
    hair = sweep.step * (_HAIR if sweep.traits.is_traceable else _COARSE_HAIR)
    for distance in (sweep.step, max(2 * margin, hair)):
        beside += [low + distance, high - distance]
    beside = [sweep.nearest(bid) for bid in beside if isinstance(bid, Fraction)]
    for bid in dict.fromkeys([*(list(sweep.runs) if known is None else known), *beside]):
        if isinstance(bid, Fraction) and low + margin < bid < high - margin:
            yield bid, (low > start and bid - low <= sweep.step) or high - bid <= sweep.step
