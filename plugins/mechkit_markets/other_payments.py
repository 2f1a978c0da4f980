"""Payment rules to compare with. Each says where it is not truthful."""

from fractions import Fraction

import attrs

import mechkit
from mechkit import Claim, FirstStage, InputError, Limit, Mechanism
from mechkit_markets.margins import margins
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
def uniform_price(claim: Claim) -> Limit:
    """Every unit has one price: the best bid that is not served in full, or the reserve if that is better.

    A seller offers its `capacity`, and a buyer or a trader in a two-sided market its `quantity`, if the stage reads
    such a column. Otherwise any work serves a bidder in full. Of several owners who bid for one agent, the winner gets
    no better price than the runner-up's bid. In a two-sided market each side has its own price, which is no better for
    it than the other side's last accepted bid.
    """
    if not claim.paid_workload:
        return Fraction(0)
    assert claim.market
    own, other = margins(claim.market, claim.selling)
    return _payment_at(claim, own.first_rejected, other.last_accepted)


@mechkit.payment_rule(
    not_truthful="the last accepted bid sets its own price, so it gains by shading that bid"
)
def last_accepted(claim: Claim) -> Limit:
    """Every unit has one price: the worst bid that wins anything, as on a power exchange.

    A reserve and a runner-up's bid limit it, as they do `uniform_price`. In a two-sided market each side has its own.
    """
    if not claim.paid_workload:
        return Fraction(0)
    assert claim.market
    own, _ = margins(claim.market, claim.selling)
    return _payment_at(claim, own.last_accepted)


@mechkit.payment_rule(
    not_truthful="a trader at the margin can move the price in its favour by shading its bid"
)
def midpoint_price(claim: Claim) -> Limit:
    """Buyers and sellers trade at one price: the middle of the range of prices at which supply meets demand."""
    if not claim.paid_workload:
        return Fraction(0)
    assert claim.market
    buyers, sellers = margins(claim.market, True)
    if buyers.last_accepted is None or sellers.last_accepted is None:
        raise InputError("midpoint-price needs a two-sided market, in which both buyers and sellers trade")
    low = max(_given(sellers.last_accepted, buyers.first_rejected))
    high = min(_given(buyers.last_accepted, sellers.first_rejected))
    return _payment_at(claim, (low + high) / 2)


def _given(*prices: Fraction | None) -> list[Fraction]:
    return [price for price in prices if price is not None]


def _payment_at(claim: Claim, *prices: Fraction | None) -> Limit:
    """Return the payment at whichever suits the auctioneer best of these prices, the reserve and a runner-up's bid."""
    limits = _given(*prices, claim.reserve, claim.runner_up)
    price = max(limits, default=0) if claim.selling else min(limits, default=mechkit.UNBOUNDED)
    payment: Limit = price * claim.paid_workload
    return payment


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
