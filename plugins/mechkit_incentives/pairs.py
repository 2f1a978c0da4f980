"""The checks that no two agents gain by agreeing on their bids.

The lies that are tried depend on the auction and the swept agent alone, so those two replay a witness.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import attrs

from mechkit import UNBOUNDED, Award, Check, Fault, Sweep
from mechkit.text import show
from mechkit_incentives.results import utility

_MOST_PARTNERS = 4


def _no_pair_gains(sweep: Sweep, in_sum: bool) -> Iterator[bool | Fault]:
    honest = sweep.awards(sweep.own_bid)
    if not honest:
        return
    for partner in _partners(sweep, honest):
        before = [honest[sweep.agent], honest[partner]]
        if any(award.payment == UNBOUNDED for award in before):
            continue  # no utility can be compared with an unbounded one
        for own_lie, other_lie in product(*(_lies(award, honest) for award in before)):
            if not (awards := sweep.awards(own_lie, {partner: other_lie})):
                continue
            after = [awards[sweep.agent], awards[partner]]
            changes = list(zip(before, after, strict=True))
            gains = [utility(new, old.agent.bid) - utility(old, old.agent.bid) for old, new in changes]
            error = sum((award.payment_error for award in before + after), Fraction(0))
            is_gain = gains[0] + gains[1] > error if in_sum else all(gain > error for gain in gains)
            if not is_gain:
                yield any(not -error <= gain <= error for gain in gains)
                continue
            ours, theirs = (f"{show(new.agent.bid)} (truly {show(old.agent.bid)})" for old, new in changes)
            text = (
                f"if it bids {ours} and {before[1].agent.id!r} bids {theirs}, "
                f"it gains {show(gains[0])} and the other gains {show(gains[1])}"
            )
            yield Fault(text, (sweep.own_bid,), gain=None if UNBOUNDED in gains else Fraction(sum(gains)))


def _partners(sweep: Sweep, honest: list[Award]) -> list[int]:
    """Return the winners and the losers whose bids are nearest to the swept agent's, as many of each as may be."""
    others = [at for at in range(len(honest)) if at != sweep.agent]
    others.sort(key=lambda at: abs(honest[at].agent.bid - sweep.own_bid))
    winners = [at for at in others if honest[at].paid_workload]
    losers = [at for at in others if not honest[at].paid_workload]
    half = _MOST_PARTNERS // 2
    return [*winners[:half], *losers[:half], *winners[half:], *losers[half:]][:_MOST_PARTNERS]


def _lies(award: Award, honest: list[Award]) -> list[Fraction]:
    """Return the true bid, a very low and a very high one, and those halfway to the neighbouring bids."""
    own, reserve = award.agent.bid, award.agent.reserve
    bids = [each.agent.bid for each in honest]
    low, high = min(Fraction(0), *bids), 2 * max(map(abs, bids)) + 1
    if reserve is not None and not award.selling:
        high = reserve
    below = max((bid for bid in bids if bid < own), default=low)
    above = min((bid for bid in bids if bid > own), default=high)
    return list(dict.fromkeys([own, low, high, (own + below) / 2, (own + above) / 2]))


def _without_rivals(check: Check, audited: Any) -> list[Check]:
    has_rivals = any(agent.rivals for agent in audited.auction.agents)
    return [attrs.evolve(check, skipped="it does not work with rival offers") if has_rivals else check]


pair_lies = Check(
    "pair-lies",
    "no two agents both gain by lying together",
    partial(_no_pair_gains, in_sum=False),
    telling_means="that change a utility",
    costly=True,
    variant=_without_rivals,
    optional=True,
)
pair_lies_in_sum = attrs.evolve(
    pair_lies,
    name="pair-lies-in-sum",
    claim="no two agents gain in sum by lying together",
    cases=partial(_no_pair_gains, in_sum=True),
)
