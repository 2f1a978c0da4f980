"""The side of the market: we buy work from sellers, as in the paper, or we sell to buyers.

Each is the other's mirror image. The rest of mechkit asks the side, and is written once for both.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Protocol, TypeVar

import attrs

from mechkit.core.values.amounts import Limit
from mechkit.core.values.auction import Agent
from mechkit.core.values.work import Work, same_work

Amount = TypeVar("Amount", bound=Limit | int)


@attrs.frozen(kw_only=True)
class Words:
    """What things are called on one side of the market. Those with braces are templates."""

    name: str
    bidder: str
    total: str
    balance: str = "payment"
    work: str
    reserve: str
    surplus: str
    surplus_heading: str
    surplus_line: str
    paid_to: str
    is_paid: str
    gets: str
    obliged_paid: str
    obliged_unpaid: str
    jointly: str
    better: str
    beats: str
    ratio_line: str
    change: str
    either_bidder: str
    loss: str
    wrong_way: str
    other_side: str


@attrs.frozen(repr=False)
class Side:
    """A side of the market: which of two bids or totals is better, and the `words` for things there."""

    selling: bool
    words: Words = attrs.field(eq=False)

    @staticmethod
    def shared_by(outcomes: Iterable["_Market"]) -> "Side":
        """Return the side in whose terms these outcomes' totals are given. If they have no one side, it is buying."""
        sides = {market_of(each) for each in outcomes}
        return sides.pop() if len(sides) == 1 else BUYING

    def of(self, agent: Agent) -> "Side":
        """Return the side on which an agent is priced. That is this one, unless the agent states its own."""
        if agent.side is None:
            return self
        return SELLING if agent.side == "buy" else BUYING

    # Which way is better.

    @property
    def sign(self) -> int:
        """The factor, 1 or -1, that turns a total of bids into a cost to be minimised."""
        return -1 if self.selling else 1

    def is_better(self, one: Limit | int, other: Limit | int) -> bool:
        """Return whether a bid, or a total of bids, suits the auctioneer strictly better than another."""
        return one > other if self.selling else one < other

    def best(self, one: Amount, other: Amount) -> Amount:
        return other if self.is_better(other, one) else one

    def surplus(self, payment: Limit, bid: Fraction) -> Limit:
        """Return what a bidder keeps at this payment for work that it values at `bid`."""
        return bid - payment if self.selling else payment - bid

    def ratio(self, total: Fraction, optimum: Fraction) -> Fraction | None:
        """Return an approximation ratio, which is at least 1 on either side."""
        larger, smaller = (optimum, total) if self.selling else (total, optimum)
        if smaller > 0:
            return larger / smaller
        return Fraction(1) if larger == smaller else None

    # How a workload follows a rising bid.

    def is_monotone(self, before: Work, after: Work) -> bool:
        return bool(after >= before if self.selling else after <= before) or same_work(before, after)

    def is_final(self, workload: Work, obliged: Work = 0) -> bool:
        """Return whether no higher bid can change this workload."""
        return not self.selling and workload <= obliged

    @property
    def wins_below(self) -> bool:
        """Whether a unit is won below its threshold, and not above it."""
        return not self.selling

    # Where the integral ends.

    def span(self, bid: Fraction, limit: Limit) -> tuple[Fraction, Limit]:
        """Return the lowest and highest bid on which a payment depends, if no bid worse than `limit` counts."""
        return (Fraction(limit), bid) if self.selling else (bid, limit)

    @property
    def has_monopolists(self) -> bool:
        """Whether a payment can be unbounded."""
        return not self.selling

    def ceiling(self, reserve: Fraction | None) -> Fraction | None:
        """Return the reserve if it is a seller's. A bid above it is refused, since the job may need that seller."""
        return None if self.selling else reserve

    def floor(self, reserve: Fraction | None) -> Fraction | None:
        """Return the reserve, if it is a buyer's. A bid below it loses."""
        return reserve if self.selling else None

    def tightened(self, reserve: Fraction, grid: int) -> Fraction:
        """Return the reserve in whole steps of 1 / grid, rounded so that no price is worse than was stated."""
        steps = math.ceil(reserve * grid) if self.selling else math.floor(reserve * grid)
        return Fraction(steps, grid)

    def __repr__(self) -> str:
        return self.words.name


class _HasSide(Protocol):
    @property
    def selling(self) -> bool: ...


class _Market(_HasSide, Protocol):
    @property
    def two_sided(self) -> bool: ...


def market_of(holder: _Market) -> Side:
    """Return the side in whose terms the totals of a mechanism or an outcome are given."""
    return BOTH if holder.two_sided else side_of(holder)


def side_of(holder: _HasSide) -> Side:
    """Return the side of the market that a stage, a mechanism, a claim or an outcome is on."""
    return SELLING if holder.selling else BUYING


BUYING = Side(
    False,
    Words(
        name="buying",
        bidder="agent",
        total="cost",
        work="workload",
        reserve="reserve",
        surplus="overpayment",
        surplus_heading="Overpayment",
        surplus_line="{surplus} above the {bids} bid for that work",
        paid_to="to",
        is_paid="is paid",
        gets="gets",
        obliged_paid="is paid at the reserve",
        obliged_unpaid="is not paid; --pay-obliged pays it at the reserve",
        jointly="An owner is paid for all its {agents} together: its bids for the work, and what they save the buyer.",
        better="cheaper",
        beats="costs less",
        ratio_line="{ratio} of the optimum at most",
        change="drop",
        either_bidder="an owner with one of these costs",
        loss="its paid work costs it {bid}, but it is paid {payment}",
        wrong_way="the workload rises with the bid, so no payment is truthful",
        other_side="If the bidders are buyers, compose it with selling=True",
    ),
)
SELLING = Side(
    True,
    Words(
        name="selling",
        bidder="buyer",
        total="value",
        work="units",
        reserve="floor",
        surplus="surplus",
        surplus_heading="Buyers' surplus",
        surplus_line="{surplus}: they pay that much less than the {bids} that they bid for what they win",
        paid_to="from",
        is_paid="pays",
        gets="pays",
        obliged_paid="is charged at the floor",
        obliged_unpaid="is free; --pay-obliged charges it at the floor",
        jointly="An owner pays for all its {agents} together: its bids for what it wins, less the value that they add.",
        better="more valuable",
        beats="gains more",
        ratio_line="{ratio}",
        change="rise",
        either_bidder="a buyer with one of these values",
        loss="what it wins is worth {bid} to it, but it pays {payment}",
        wrong_way="the workload falls as the bid rises, so with selling=True no payment is truthful",
        other_side="If the bidders are sellers, leave out selling=True",
    ),
)
BOTH = Side(
    True,
    attrs.evolve(
        SELLING.words,
        name="two-sided",
        bidder="trader",
        total="gains from trade",
        balance="budget surplus",
        reserve="reserve",
        surplus_heading="Traders' surplus",
        obliged_paid="is priced at the reserve",
        obliged_unpaid="is not priced; --pay-obliged prices it at the reserve",
        change="change",
    ),
)
"""A two-sided market as a whole. As when we sell, a larger total is better. No agent is priced on this side."""
