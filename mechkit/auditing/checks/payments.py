"""Truthfulness itself, with the payments that a run would make to an agent without rivals."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import permutations

import attrs

from mechkit.auditing.checks.deals import PricedBids, deal_of, with_a_reserve
from mechkit.auditing.findings import Cases, Fault, end_on_exit, fault_of
from mechkit.auditing.sweep import AgentSweep
from mechkit.core.values.amounts import show
from mechkit.core.values.work import show_work
from mechkit.errors import InputError, MechkitError

_MOST_BIDS = 6


def no_lie_gains(sweep: AgentSweep) -> Cases:
    bids = _within_the_reserve(sweep)[:_MOST_BIDS]
    floor = sweep.side.floor(sweep.reserve)
    if floor is not None and floor > sweep.origin:
        bids.append(sweep.nearest(floor - sweep.step))
    try:
        deals = _deals(sweep, bids)
    except InputError:
        return
    except MechkitError as error:
        yield fault_of(error, sweep.landmarks()[:_MOST_BIDS], "it cannot be priced: ")
        return
    worth, pays = sweep.side.words.total, sweep.side.words.is_paid
    for honest, lie in permutations(deals, 2):
        gain = lie.utility(honest.bids) - honest.utility(honest.bids)
        if gain <= honest.error + lie.error:
            yield any(honest.paid + lie.paid)
            continue
        text = (
            f"bidding its true {worth} of {show(*honest.bids)}, it gets a workload of {show_work(honest.workloads[0])} "
            f"and {pays} {show(honest.payment)}. Bidding {show(*lie.bids)}, it gets "
            f"{show_work(lie.workloads[0])} and {pays} {show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, honest.bids + lie.bids, honest.workloads + lie.workloads, gain)


def no_truthful_loss(sweep: AgentSweep) -> Cases:
    for deal in _deals_if_any(sweep, _within_the_reserve(sweep)[: _MOST_BIDS // 2]):
        if deal.utility(deal.bids) >= -deal.error:
            yield any(deal.paid)
        else:
            text = sweep.side.words.loss.format(bid=show(deal.worth(deal.bids)), payment=show(deal.payment))
            yield Fault(text, deal.bids, deal.workloads)


def no_price_beyond_the_reserve(sweep: AgentSweep) -> Cases:
    """Test that no price goes beyond the reserve. Such payments can be truthful, so no lie would show the fault."""
    if sweep.reserve is None:
        return
    words = sweep.side.words
    for deal in _deals_if_any(sweep, [sweep.nearest(sweep.reserve), sweep.own_bid]):
        if deal.utility([sweep.reserve]) <= deal.error:
            yield any(deal.paid)
        else:
            text = (
                f"bidding {show(*deal.bids)}, it {words.is_paid} {show(deal.payment)} for work that comes to "
                f"{show(deal.worth([sweep.reserve]))} at its {words.reserve} of {show(sweep.reserve)}"
            )
            yield Fault(text, deal.bids, deal.workloads)


def _within_the_reserve(sweep: AgentSweep) -> list[Fraction]:
    reserve = sweep.reserve
    return [bid for bid in sweep.landmarks() if reserve is None or not sweep.side.is_better(reserve, bid)]


def _deals(sweep: AgentSweep, bids: Iterable[Fraction]) -> list[PricedBids]:
    solved = [bid for bid in dict.fromkeys(bids) if sweep.run(bid).allocation]
    agent = attrs.evolve(with_a_reserve(sweep, sweep.agent, max(sweep.runs)), rivals=())
    return [deal_of(sweep, agent.owner, {sweep.agent: agent}, [bid]) for bid in solved]


def _deals_if_any(sweep: AgentSweep, bids: Iterable[Fraction]) -> list[PricedBids]:
    try:
        return _deals(sweep, bids)
    except MechkitError as error:
        end_on_exit(error)
        return []  # `no_lie_gains` reports it
