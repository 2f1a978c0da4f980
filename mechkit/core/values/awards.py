"""What one agent gets, and what one owner does."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable
from fractions import Fraction

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Agent
from mechkit.core.values.claim import Claim
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import BUYING, Side, side_of
from mechkit.core.values.terms import Terms
from mechkit.core.values.within import curve_span
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads


@attrs.frozen
class Award:
    """What one agent gets. `payment` and `curve` are None if it was not priced, or is paid through its owner.

    The curve runs from the bid upward or, if the agent is a buyer, from the lowest bid to its own. It ends at a
    rival's bid. `expected_payment` is the mean over the draws of a finite lottery.
    """

    agent: Agent
    workload: Work
    obliged: Work
    payment: Limit | None = None
    _winning_curve: Curve | None = None
    selling: bool = attrs.field(default=False, kw_only=True)
    expected_payment: Limit | None = attrs.field(default=None, kw_only=True)
    _terms: Terms = attrs.field(kw_only=True, eq=False, repr=False)

    @_terms.default
    def _stated_terms(self) -> Terms:
        runner_up = self.agent.rivals[0].bid if self.agent.rivals else None
        return Terms(side_of(self), self.agent.reserve, runner_up, self.obliged)

    @property
    def curve(self) -> Curve | None:
        return None if self.payment is None else self._terms.applied_to(self.bare_curve)

    @property
    def paid_workload(self) -> Work:
        return self.workload - self._terms.unpaid

    @property
    def unpaid_workload(self) -> Work:
        """The work that is not paid: the agent's obliged work, unless a rival bids for that."""
        return self._terms.unpaid

    @property
    def monopolist(self) -> bool | None:
        """Whether the agent keeps paid work however high it bids, reserves aside. No buyer is one."""
        if self.payment is None:
            return None
        last = self._winning_curve.workloads[-1] if self._winning_curve else self.workload
        return self._terms.side.has_monopolists and last > self._terms.unpaid

    @property
    def payment_error(self) -> Fraction:
        """How far the payment may be off: zero, unless a stage had to be searched or integrated."""
        curve = self._winning_curve
        return self.claim.error if curve and (curve.tolerance or curve.area_error) else Fraction(0)

    def at_reserve(self, pay_obliged: bool = False) -> Fraction:
        """The part of the payment that the reserve sets: it would change with the reserve, and rivals do not cap it."""
        terms, curve = self._terms, self.bare_curve
        if terms.reserve is None or not self.payment:
            return Fraction(0)
        # The work that it would keep a little beyond its reserve.
        find = bisect_right if terms.side.wins_below else bisect_left
        units = max(0, curve.workloads[find(curve.thresholds, terms.reserve)] - terms.obliged)
        part = terms.reserve * (units + terms.unpaid if pay_obliged else units)
        # Where prices can be negative, one part of a payment can exceed the whole.
        return Fraction(part if min(self.agent.bid, terms.reserve) < 0 else min(self.payment, part))

    @property
    def bare_curve(self) -> Curve:
        """The algorithm's own curve up to a rival's bid, whatever the reserve."""
        if self._winning_curve:
            return self._winning_curve
        start, _ = curve_span(self._terms.domain, self.agent.bid, self._terms.side)
        return Curve.flat(start, self.workload)

    @property
    def claim(self) -> Claim:
        """All that its payment depends on, as a payment rule is given it."""
        terms = self._terms
        curve = self.bare_curve if terms.runner_up is None else terms.applied_to(self.bare_curve)
        stated = self.agent.bid, self.workload, terms.unpaid, terms.reserve
        return Claim(*stated, curve, self.selling, runner_up=terms.runner_up)


def bid_for_paid_work(award: Award, pay_obliged: bool) -> Fraction:
    return Fraction(award.agent.bid * (award.workload if pay_obliged else award.paid_workload))


def surplus_of(award: Award, pay_obliged: bool) -> Limit | None:
    """Return what the agent keeps if its bid is the truth, or None if it was not priced."""
    if award.payment is None or not (award.workload or award.payment):
        return award.payment  # a short cut for the many losers of a large auction
    return side_of(award).surplus(award.payment, bid_for_paid_work(award, pay_obliged))


@attrs.frozen
class OwnerPrice:
    """An owner's VCG payment, the part that reserves set, its error, and everyone's workloads if it bid its limits."""

    payment: Limit
    at_reserve: Fraction
    error: Fraction = attrs.field(default=Fraction(0), eq=False)
    workloads: Workloads | None = attrs.field(default=None, eq=False)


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
