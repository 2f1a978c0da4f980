"""Payment rules to compare with. Each says where it is not truthful."""

from fractions import Fraction
from functools import lru_cache

import attrs

import mechkit
from mechkit import Claim, FirstStage, Market, Mechanism
from mechkit_markets.figures import column
from mechkit_markets.merit import merit_order
from mechkit_markets.vickrey import highest_bids, second_price


@mechkit.payment_rule(not_truthful="a winner's own bid sets its price, so it gains by shading that bid")
def pay_as_bid(claim: Claim) -> Fraction:
    """The price of each unit is the bid itself."""
    return Fraction(claim.bid * claim.paid_workload)


def _why_uniform_is_not_truthful(stage: FirstStage | None) -> str:
    if stage and stage.function is highest_bids.function:
        return ""  # each buyer wants one unit, so this is Vickrey's price
    return "a bidder with several units can move the price of all, by giving up some of them"


@mechkit.payment_rule(not_truthful=_why_uniform_is_not_truthful)
def uniform_price(claim: Claim) -> mechkit.Limit:
    """Every unit has one price: the best bid that is not served in full, or the reserve if that is better.

    A seller offers its `capacity`, if there is such a column. Otherwise any work serves a bidder in full. Of several
    owners who bid for one agent, the winner gets no better price than the runner-up's bid.
    """
    if not claim.paid_workload:
        return Fraction(0)
    assert claim.market
    limits = _clearing_price(claim.market, claim.selling), claim.reserve, claim.runner_up
    prices = [each for each in limits if each is not None]
    price = max(prices, default=0) if claim.selling else min(prices, default=mechkit.UNBOUNDED)
    payment: mechkit.Limit = price * claim.paid_workload
    return payment


@lru_cache(1)
def _clearing_price(market: Market, selling: bool) -> Fraction | None:
    bids, workloads = market.bids, market.workloads
    capacities = None if selling else column(market.problem, "capacity", len(bids))
    if capacities:
        unserved = [at for at, capacity in enumerate(capacities) if workloads[at] < capacity]
    else:
        unserved = [at for at, workload in enumerate(workloads) if not workload]
    best = (max if selling else min)(unserved, key=bids.integers.__getitem__, default=None)
    return None if best is None else bids[best]


def _paying(mechanism: Mechanism, rule: mechkit.PaymentRule, name: str, summary: str) -> Mechanism:
    return attrs.evolve(
        mechanism, name=name, summary=f"{summary} Not truthful.", payment_rule=rule, citation=""
    )


first_price = _paying(
    second_price, pay_as_bid, "first-price", "As second-price, but a winner pays its own bid."
)
merit_order_pay_as_bid = _paying(
    merit_order, pay_as_bid, "merit-order-pay-as-bid", "As merit-order, but a seller is paid its own bid."
)
merit_order_uniform = _paying(
    merit_order, uniform_price, "merit-order-uniform", "As merit-order, but all are paid the marginal bid."
)
