"""The terms on which one agent takes part. Its own bid has no say in them.

A floor is a buyer's reserve. Below it the buyer is *barred*, and wins only its obliged work. From there on it gets what
the algorithm gives it, so its workload is still monotone.

Where several owners bid for one agent, the algorithm sees the best bid. Its owner gets the agent's workload up to the
runner-up's bid, and nothing beyond. That is the agent's own curve, cut off there, so it is monotone too and takes no
further solve. Obliged work can be lost to a rival, so on such an agent it is paid like any other.
"""

from bisect import bisect_left
from fractions import Fraction

import attrs

from mechkit.core.values.amounts import Limit
from mechkit.core.values.curve import Curve
from mechkit.core.values.domain import ANY_BID, Domain
from mechkit.core.values.side import Side
from mechkit.core.values.within import worst_bid
from mechkit.core.values.work import Work


@attrs.frozen
class Terms:
    """One agent's side, reserve, runner-up's bid and obliged work, and the bids that its mechanism takes."""

    side: Side
    reserve: Fraction | None
    runner_up: Fraction | None
    obliged: Work
    domain: Domain = ANY_BID

    @property
    def limit(self) -> Limit:
        """The worst bid that can win more than obliged work. It is a seller's `highest`, and a buyer's `lowest`."""
        limit = worst_bid(self.domain, self.side)
        for bid in (self.reserve, self.runner_up):
            if bid is not None:
                limit = self.side.best(bid, limit)
        return limit

    @property
    def lowest(self) -> Fraction:
        return self.domain.least if self.side.wins_below else Fraction(self.limit)

    @property
    def highest(self) -> Limit:
        return self.limit if self.side.wins_below else self.domain.most

    @property
    def unpaid(self) -> Work:
        """The obliged work that no rival could take."""
        return self.obliged if self.runner_up is None else 0

    def bars(self, bid: Fraction) -> bool:
        floor = self.side.floor(self.reserve)
        return floor is not None and bid < floor

    def applied_to(self, curve: Curve) -> Curve:
        """Return what the agent's owner really gets at each bid, given what the algorithm gives the agent."""
        if (floor := self.side.floor(self.reserve)) is not None:
            curve = _raised_from(floor, curve, self.obliged)
        return self.cut_at_the_rival(curve)

    def cut_at_the_rival(self, curve: Curve) -> Curve:
        if self.runner_up is None:
            return curve
        if self.side.selling:
            return _raised_from(self.runner_up, curve, 0)
        kept = bisect_left(curve.thresholds, self.runner_up)
        if not curve.workloads[kept]:
            return curve
        thresholds, workloads = curve.thresholds[:kept], curve.workloads[: kept + 1]
        return attrs.evolve(curve, thresholds=(*thresholds, self.runner_up), workloads=(*workloads, 0))


def _raised_from(bid: Fraction, curve: Curve, below: Work) -> Curve:
    """Return a buyer's curve, with only the workload `below` up to that bid."""
    if bid <= curve.start:
        return curve
    above = [(low, workload) for low, high, workload in curve.steps() if high > bid and workload > below]
    thresholds = tuple(max(low, bid) for low, _ in above)
    return attrs.evolve(curve, thresholds=thresholds, workloads=(below, *(workload for _, workload in above)))
