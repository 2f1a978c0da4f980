"""Truthfulness itself, with the payments that a run would make."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

import attrs

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.findings import Fault, end_on_exit, fault_of
from mechkit.auditing.sweep import Sweep
from mechkit.core.composition.pricer import Pricer
from mechkit.core.payments.formula import payment_for
from mechkit.core.values.amounts import UNBOUNDED, show
from mechkit.core.values.claim import Claim
from mechkit.core.values.work import show_work
from mechkit.errors import ContractError, InputError, MechkitError

_MOST_BIDS = 6


@attrs.frozen
class _Deal:
    claim: Claim
    payment: Fraction

    def utility(self, cost: Fraction) -> Fraction:
        return Fraction(self.claim._side.surplus(self.payment, cost * self.claim.paid_workload))


def no_lie_gains(sweep: Sweep) -> Cases:
    try:
        deals = list(_deals(sweep, _MOST_BIDS))
    except InputError:
        return
    except MechkitError as error:
        yield fault_of(error, sweep.landmarks()[:_MOST_BIDS], "it cannot be priced: ")
        return
    worth, pays = sweep.side.words.total, sweep.side.words.is_paid
    for honest, lie in permutations(deals, 2):
        cost = honest.claim.bid
        gain = lie.utility(cost) - honest.utility(cost)
        if gain <= honest.claim._error + lie.claim._error:
            yield bool(honest.claim.paid_workload or lie.claim.paid_workload)
            continue
        text = (
            f"bidding its true {worth} of {show(cost)}, it gets a workload of {show_work(honest.claim.workload)} "
            f"and {pays} {show(honest.payment)}. Bidding {show(lie.claim.bid)}, it gets "
            f"{show_work(lie.claim.workload)} and {pays} {show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, (cost, lie.claim.bid), (honest.claim.workload, lie.claim.workload), gain)


def no_truthful_loss(sweep: Sweep) -> Cases:
    try:
        deals = list(_deals(sweep, _MOST_BIDS // 2))
    except MechkitError as error:
        end_on_exit(error)
        return  # the check above reports it
    for deal in deals:
        cost = deal.claim.bid
        if deal.utility(cost) >= -deal.claim._error:
            yield deal.claim.paid_workload > 0
        else:
            spent = cost * deal.claim.paid_workload
            text = sweep.side.words.loss.format(bid=show(spent), payment=show(deal.payment))
            yield Fault(text, (cost,), (deal.claim.workload,))


def _deals(sweep: Sweep, most: int) -> Iterator[_Deal]:
    # Without a reserve a monopolist's utility is unbounded at every bid, and nothing could be compared.
    reserve = Fraction(min(sweep.side.limit(), max(sweep.runs))) if sweep.reserve is None else sweep.reserve
    reserves = [reserve] * len(sweep.auction.agents)
    for bid in [bid for bid in sweep.landmarks() if not sweep.side.is_better(reserve, bid)][:most]:
        if solved := sweep.run(bid).allocation:
            claim = Pricer(sweep.pricing_rule, sweep.problem, sweep.bids(bid), solved, reserves).claim(
                sweep.agent
            )
            payment = payment_for(claim, sweep.rule.payment_rule())
            if payment == UNBOUNDED:
                raise ContractError("the payment rule: the payment is unbounded in spite of a reserve")
            yield _Deal(claim, Fraction(payment))
