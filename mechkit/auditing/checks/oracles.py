"""Each oracle's thresholds against running its stage again, right beside them."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.checks.stages import first_is_stable
from mechkit.auditing.findings import Fault
from mechkit.auditing.sweep import Sweep
from mechkit.core.oracles.protocol import Near, Oracle, exact_limit
from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import UNBOUNDED, Limit, show
from mechkit.errors import InputError, MechkitError

_HAIR = Fraction(1, 10**24)
"""Finer than a float can tell."""
_MOST_PIECES = 30


def oracle_agrees(oracle: Oracle, stage: int, sweep: Sweep) -> Cases:
    """`stage` is 0 for A1 and 1 for A2."""
    if oracle not in sweep.oracles[stage] or not sweep.run(sweep.own_bid).allocation:
        return
    try:
        with blaming(repr(oracle)):
            yield from (_second_agrees if stage else _first_agrees)(oracle, sweep)
    except InputError:
        return
    except MechkitError as error:
        yield Fault(str(error), (sweep.own_bid,))


def _first_agrees(oracle: Oracle, sweep: Sweep) -> Cases:
    agent, solved = sweep.agent, sweep.run(sweep.own_bid).first
    thresholds = oracle.function(sweep.mechanism.first, sweep.problem, sweep.auction.bids, solved)
    # Blame for a solution that moves on its own lies with the stage.
    stable = sweep.mechanism.second and not any(isinstance(case, Fault) for case in first_is_stable(sweep))
    for start in dict.fromkeys([sweep.own_bid, Fraction(0)]):
        low: Limit = start
        count = 0
        for piece in list(islice(thresholds(agent, start), _MOST_PIECES)):
            claimed = piece.solution.workloads[agent]
            for bid, beside in _inside(oracle, sweep, low, piece.until, start):
                found = sweep.run(bid).first
                if found is None:
                    continue
                claim = f"{oracle!r} gives it {claimed} in A1 from {show(low)} to {show(piece.until)}"
                if found.workloads[agent] != claimed:
                    text = f"{claim}, but at {show(bid)} the stage gives {found.workloads[agent]}"
                    yield Fault(text, (bid,), (found.workloads[agent],))
                elif stable and found != piece.solution:
                    yield Fault(
                        f"{claim} rightly, but with another solution than the stage's", (bid,), (claimed,)
                    )
                else:
                    yield beside
            low = max(piece.until, low)  # if they are equal, keep the tolerance
            count += 1
        if low != UNBOUNDED and count < _MOST_PIECES:
            yield Fault(f"{oracle!r} says nothing of bids above {show(low)}", (start,))


def _second_agrees(oracle: Oracle, sweep: Sweep) -> Cases:
    solved = sweep.run(sweep.own_bid).allocation
    assert solved
    threshold = oracle.function(sweep.mechanism.second, solved.instance, sweep.auction.bids, solved.selected)
    middle = sorted(sweep.runs)[len(sweep.runs) // 2]
    ranges: list[tuple[Fraction, Limit]] = [
        (Fraction(0), UNBOUNDED),
        (sweep.own_bid, sweep.own_bid + middle + 1),
    ]
    for instance in [solved.instance, *sweep.instances()]:
        for low, high in ranges:
            beta = exact_limit(threshold(sweep.agent, instance, low, high))
            cut, selling = min(max(beta, low), high), sweep.mechanism.selling
            for wanted, left, right in ((not selling, low, cut), (selling, cut, high)):
                for bid, beside in _inside(oracle, sweep, left, right, low, known=()):
                    if sweep.selects(instance, bid) in (wanted, None):
                        yield beside
                        continue
                    verdict = "passes it over" if wanted else "still takes it"
                    claim = f"{oracle!r} puts its threshold in A2 at {show(beta)}"
                    yield Fault(
                        f"{claim}, but at {show(bid)} the stage {verdict}", (bid,), (int(not wanted),)
                    )


def _inside(
    oracle: Oracle,
    sweep: Sweep,
    low: Limit,
    high: Limit,
    start: Fraction,
    known: Iterable[Fraction] | None = None,
) -> Iterator[tuple[Fraction, bool]]:
    """Bids strictly inside a range, round ones first, each with whether it lies beside a threshold."""
    if not low < high:
        return
    margin = max([oracle.tolerance, *(end.tolerance for end in (low, high) if isinstance(end, Near))])
    beside: list[Limit] = [max(sweep.runs) if high == UNBOUNDED else low]
    for distance in (sweep.step, 2 * margin or sweep.step * _HAIR):
        beside += [low + distance, high - distance]
    for bid in dict.fromkeys([*(list(sweep.runs) if known is None else known), *beside]):
        if isinstance(bid, Fraction) and low + margin < bid < high - margin:
            yield bid, (low > start and bid - low <= sweep.step) or high - bid <= sweep.step
