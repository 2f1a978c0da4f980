"""Truthfulness itself, with the payments that a run would make."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

import attrs

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.findings import Fault
from mechkit.auditing.sweep import Sweep
from mechkit.core.payments.formula import Claim
from mechkit.core.payments.pricer import Pricer
from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import UNBOUNDED, show
from mechkit.errors import ContractError, InputError, MechkitError

_MOST_BIDS = 6


@attrs.frozen
class _Deal:
    claim: Claim
    payment: Fraction

    @property
    def error(self) -> Fraction:
        return self.claim.curve.tolerance * self.claim.paid_workload

    def utility(self, cost: Fraction) -> Fraction:
        gain = self.payment - cost * self.claim.paid_workload
        return -gain if self.claim.selling else gain


def no_lie_gains(sweep: Sweep) -> Cases:
    try:
        deals = list(_deals(sweep, _MOST_BIDS))
    except InputError:
        return
    except MechkitError as error:
        yield Fault(f"it cannot be priced: {error}", tuple(sweep.landmarks()[:_MOST_BIDS]))
        return
    worth, pays = ("value", "pays") if sweep.mechanism.selling else ("cost", "is paid")
    for honest, lie in permutations(deals, 2):
        cost = honest.claim.bid
        gain = lie.utility(cost) - honest.utility(cost)
        if gain <= honest.error + lie.error:
            yield bool(honest.claim.paid_workload or lie.claim.paid_workload)
            continue
        text = (
            f"bidding its true {worth} of {show(cost)}, it gets a workload of {honest.claim.workload} and {pays} "
            f"{show(honest.payment)}. Bidding {show(lie.claim.bid)}, it gets {lie.claim.workload} and {pays} "
            f"{show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, (cost, lie.claim.bid), (honest.claim.workload, lie.claim.workload), gain)


def no_truthful_loss(sweep: Sweep) -> Cases:
    try:
        deals = list(_deals(sweep, _MOST_BIDS // 2))
    except MechkitError:
        return  # the check above reports it
    for deal in deals:
        cost = deal.claim.bid
        if deal.utility(cost) >= -deal.error:
            yield deal.claim.paid_workload > 0
        else:
            spent = cost * deal.claim.paid_workload
            text = f"its paid work costs it {show(spent)}, but it is paid {show(deal.payment)}"
            if deal.claim.selling:
                text = f"what it wins is worth {show(spent)} to it, but it pays {show(deal.payment)}"
            yield Fault(text, (cost,), (deal.claim.workload,))


def _deals(sweep: Sweep, most: int) -> Iterator[_Deal]:
    # Without a reserve a monopolist's utility is unbounded at every bid, and nothing could be compared.
    selling = sweep.mechanism.selling
    reserve = sweep.top if sweep.top is not None else Fraction(0) if selling else max(sweep.runs)
    oracles = tuple(suited[0] for suited in sweep.oracles)
    for bid in [bid for bid in sweep.landmarks() if (bid >= reserve if selling else bid <= reserve)][:most]:
        if solved := sweep.run(bid).allocation:
            pricer = Pricer(
                sweep.mechanism,
                sweep.problem,
                sweep.bids(bid),
                solved,
                oracles,
                [reserve] * len(sweep.auction.agents),
            )
            claim = pricer.claim(sweep.agent)
            with blaming("the payment rule"):
                payment = sweep.mechanism.payment_rule(claim)
                if payment == UNBOUNDED:
                    raise ContractError("the payment is unbounded in spite of a reserve")
                deal = _Deal(claim, Fraction(payment))
            yield deal
