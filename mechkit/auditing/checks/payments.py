"""Truthfulness itself, with the payments that a run would make."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

import attrs

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.findings import Fault
from mechkit.auditing.sweep import Sweep
from mechkit.core.amounts import UNBOUNDED, show
from mechkit.core.parts import blaming
from mechkit.core.payments import Claim
from mechkit.core.pricer import Pricer
from mechkit.errors import ContractError, MechkitError

_MOST_BIDS = 6


@attrs.frozen
class _Deal:
    claim: Claim
    payment: Fraction

    @property
    def error(self) -> Fraction:
        return self.claim.curve.tolerance * self.claim.paid_workload

    def utility(self, cost: Fraction) -> Fraction:
        return self.payment - cost * self.claim.paid_workload


def no_lie_gains(sweep: Sweep) -> Cases:
    try:
        deals = list(_deals(sweep, _MOST_BIDS))
    except MechkitError as error:
        yield Fault(f"it cannot be priced: {error}", tuple(sweep.landmarks()[:_MOST_BIDS]))
        return
    for honest, lie in permutations(deals, 2):
        cost = honest.claim.bid
        gain = lie.utility(cost) - honest.utility(cost)
        if gain <= honest.error + lie.error:
            yield bool(honest.claim.paid_workload or lie.claim.paid_workload)
            continue
        text = (
            f"bidding its true cost of {show(cost)}, it gets a workload of {honest.claim.workload} and is paid "
            f"{show(honest.payment)}. Bidding {show(lie.claim.bid)}, it gets {lie.claim.workload} and is paid "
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
            yield Fault(text, (cost,), (deal.claim.workload,))


def _deals(sweep: Sweep, most: int) -> Iterator[_Deal]:
    # Without a reserve a monopolist's utility is unbounded at every bid, and nothing could be compared.
    reserve = max(sweep.runs) if sweep.top is None else sweep.top
    oracles = tuple(suited[0] for suited in sweep.oracles)
    for bid in [bid for bid in sweep.landmarks() if bid <= reserve][:most]:
        if solved := sweep.run(bid).allocation:
            pricer = Pricer(sweep.mechanism, sweep.problem, sweep.bids(bid), solved, oracles)
            curve = pricer.curve_from_bid(sweep.agent)
            claim = Claim(bid, solved.workloads[sweep.agent], pricer.obliged[sweep.agent], reserve, curve)
            with blaming("the payment rule"):
                payment = sweep.mechanism.payment_rule(claim)
                if payment == UNBOUNDED:
                    raise ContractError("the payment is unbounded in spite of a reserve")
                deal = _Deal(claim, Fraction(payment))
            yield deal
