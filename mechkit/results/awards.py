"""What one agent gets, and what one owner does."""

from collections.abc import Hashable
from fractions import Fraction

import attrs

from mechkit.core.payments.floors import with_floor
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Agent
from mechkit.core.values.claim import Claim
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import BUYING, Side
from mechkit.core.values.work import Work


@attrs.frozen
class Award:
    """What one agent gets. `payment` and `curve` are None if it was not priced, or is paid through its owner.

    The curve runs from the bid upward or, if the agent is a buyer, from 0 to the bid. It ends at a rival's bid.
    `expected_payment` is the mean over the draws of a finite lottery.
    """

    agent: Agent
    workload: Work
    obliged: Work
    payment: Limit | None = None
    _winning_curve: Curve | None = None
    selling: bool = attrs.field(default=False, kw_only=True)
    expected_payment: Limit | None = attrs.field(default=None, kw_only=True)

    @property
    def curve(self) -> Curve | None:
        if self.payment is None:
            return None
        return with_floor(self._bare_curve, self._side.floor(self.agent.reserve), self._unpaid)

    @property
    def paid_workload(self) -> Work:
        return self.workload - self._unpaid

    @property
    def monopolist(self) -> bool | None:
        """Whether the agent keeps paid work however high it bids, reserves aside. No buyer is one."""
        if self.payment is None:
            return None
        curve = self._winning_curve
        return self._side.has_monopolists and (curve.workloads[-1] if curve else self.workload) > self._unpaid

    @property
    def payment_error(self) -> Fraction:
        """How far the payment may be off: zero, unless a stage had to be searched or integrated."""
        curve = self._winning_curve
        return self._claim._error if curve and (curve.tolerance or curve.area_error) else Fraction(0)

    def at_reserve(self, pay_obliged: bool = False) -> Fraction:
        """The part of the payment that the reserve sets: it would change with the reserve, and rivals do not cap it."""
        reserve, curve = self.agent.reserve, self._bare_curve
        if reserve is None or not self.payment:
            return Fraction(0)
        # The work that it would keep a little beyond its reserve.
        beyond = sum(at < reserve or (at == reserve and self._side.wins_below) for at in curve.thresholds)
        units = curve.workloads[beyond] if pay_obliged else curve.workloads[beyond] - self._unpaid
        return Fraction(min(self.payment, reserve * units))

    @property
    def _unpaid(self) -> Work:
        """The obliged work, unless a rival could have taken it."""
        return 0 if self.agent.rivals else self.obliged

    @property
    def _side(self) -> Side:
        return Side.of(self.selling)

    @property
    def _bare_curve(self) -> Curve:
        """The algorithm's own, whatever the reserve."""
        return self._winning_curve or Curve.flat(self._side.span(self.agent.bid)[0], self.workload)

    @property
    def _claim(self) -> Claim:
        agent = self.agent
        terms = agent.bid, self.workload, self._unpaid, agent.reserve
        runner_up = agent.rivals[0].bid if agent.rivals else None
        return Claim(*terms, self._bare_curve, self.selling, runner_up=runner_up)

    def _bid_for_paid_work(self, pay_obliged: bool) -> Fraction:
        return Fraction(self.agent.bid * (self.workload if pay_obliged else self.paid_workload))


@attrs.frozen
class OwnerAward:
    """An owner's payment for all its `agents`, and its `bid` for that work. Reserves set the part `at_reserve`."""

    owner: Hashable
    agents: tuple[Hashable, ...]
    bid: Fraction
    payment: Limit
    at_reserve: Fraction
    _side: Side = attrs.field(default=BUYING, kw_only=True, repr=False)

    @property
    def surplus(self) -> Limit:
        """The payment less the bid. For a buyer it is the other way round."""
        return self._side.surplus(self.payment, self.bid)

    @property
    def monopolist(self) -> bool:
        """Whether nothing bounds its payment."""
        return self.payment == UNBOUNDED
