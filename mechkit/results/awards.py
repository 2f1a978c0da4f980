"""What one agent gets, and what one owner does."""

from collections.abc import Hashable
from fractions import Fraction

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Agent
from mechkit.core.values.curve import Curve


@attrs.frozen
class Award:
    """What one agent gets. `payment` and `curve` are None if it was not priced, or is paid through its owner.

    The curve runs from the bid upward or, if the agent is a buyer, from 0 to the bid.
    `expected_payment` is the mean over the draws of a finite lottery.
    """

    agent: Agent
    workload: int
    obliged: int
    payment: Limit | None = None
    _winning_curve: Curve | None = None
    selling: bool = attrs.field(default=False, kw_only=True)
    expected_payment: Limit | None = attrs.field(default=None, kw_only=True)

    @property
    def curve(self) -> Curve | None:
        if self.payment is None:
            return None
        return self._winning_curve or Curve.flat(
            Fraction(0) if self.selling else self.agent.bid, self.workload
        )

    @property
    def paid_workload(self) -> int:
        return self.workload - self.obliged

    @property
    def monopolist(self) -> bool | None:
        """Whether the agent keeps paid work however high it bids, reserves aside. No buyer is one."""
        curve = self.curve
        return not self.selling and curve.workloads[-1] > self.obliged if curve else None

    @property
    def payment_error(self) -> Fraction:
        """How far the payment may be off: zero, unless a stage had to be searched."""
        return self.curve.tolerance * self.paid_workload if self.curve else Fraction(0)

    def at_reserve(self, pay_obliged: bool = False) -> Fraction:
        """The part of the payment that the reserve sets: it would change with the reserve, and rivals do not cap it."""
        curve, reserve = self._winning_curve, self.agent.reserve
        if reserve is None or not self.payment:
            return Fraction(0)
        beyond = (
            sum(at < reserve if self.selling else at <= reserve for at in curve.thresholds) if curve else 0
        )
        units = (curve.workloads[beyond] if curve else self.workload) - self.obliged * (not pay_obliged)
        return Fraction(min(self.payment, reserve * units))


@attrs.frozen
class OwnerAward:
    """An owner's payment for all its `agents`, and its `bid` for that work. Reserves set the part `at_reserve`."""

    owner: Hashable
    agents: tuple[Hashable, ...]
    bid: Fraction
    payment: Limit
    at_reserve: Fraction

    @property
    def surplus(self) -> Limit:
        return self.payment - self.bid

    @property
    def monopolist(self) -> bool:
        """Whether nothing bounds its payment."""
        return self.payment == UNBOUNDED
