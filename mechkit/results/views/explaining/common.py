"""What the explanations share: naming agents, and who else's work changes at a threshold."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

import attrs

from mechkit.core.values.amounts import UNBOUNDED, readable
from mechkit.core.values.bidding import owners_of_several_offers
from mechkit.core.values.claim import Claim
from mechkit.core.values.curve import Curve
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work, show_work
from mechkit.results.prices import Prices
from mechkit.results.views.summary import label_of

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome

_MOST_NAMED = 12


@attrs.frozen
class Explanation:
    outcome: Outcome
    pricer: Prices
    position: int
    firm: str | None = None
    """The firm that was asked about, if it was not the agent."""

    @property
    def unit(self) -> str:
        return self.outcome.problem_type.unit(self.outcome)

    @property
    def terms(self) -> Terms:
        return self.pricer.bidding.terms[self.position]

    def rival_at(self, bid: Fraction) -> Hashable | None:
        """Return the owner that takes the work over at this threshold, if the threshold is a rival's bid."""
        rivals = self.outcome.awards[self.position].agent.rivals
        return rivals[0].owner if rivals and rivals[0].bid == bid else None

    def label(self, position: int) -> str:
        agent = self.outcome.awards[position].agent
        details = [agent.name, label_of(self.outcome, position)]
        return f"{agent.id} ({', '.join(filter(None, details))})" if any(details) else str(agent.id)

    def opening(self, role: str) -> str:
        agent = self.outcome.awards[self.position].agent
        if self.firm is None:
            return f"{role} {self.label(self.position)} bids {readable(agent.bid)}"
        what = "" if str(agent.id) == self.firm else f" for {self.label(self.position)}"
        return f"{self.firm} bids {readable(agent.bid)}{what}"

    def promise(self, better: str) -> str:
        """Say that no other bid would do `better`, unless it could move a separate payment to the same owner."""
        owner = self.outcome.awards[self.position].agent.owner
        if self.outcome.owners is None and owner in owners_of_several_offers(self.outcome.auction):
            return (
                f"Its own bid sets none of these amounts. But {owner} has other offers, each priced on its own, "
                "so it may gain by changing bids or withdrawing offers."
            )
        return f"Its own bid sets none of these amounts, so no other bid would {better}."

    def named(self, changes: Mapping[int, Work], gaining: str, losing: str) -> Iterator[str]:
        for heading, sign in ((gaining, 1), (losing, -1)):
            named = [
                f"{'+' if sign > 0 else '-'}{show_work(abs(change))} for {self.label(other)}"
                for other, change in changes.items()
                if change * sign > 0
            ]
            if named:
                yield f"  {heading}:"
                yield from (f"    {each}" for each in named[:_MOST_NAMED])
            if len(named) > _MOST_NAMED:
                yield f"    and {len(named) - _MOST_NAMED} more"

    def integral(self, claim: Claim) -> Iterator[str]:
        """Explain a payment by the area under the curve, since a continuous workload has no thresholds to list."""
        low, high = claim.span
        area = claim.curve.area(low, high, claim.obliged)
        if area == UNBOUNDED:
            yield "- It is a monopolist: the area under its workload curve has no bound, unless a reserve ends it."
            return
        span = (
            f"from {readable(low)} upward"
            if high == UNBOUNDED
            else f"from {readable(low)} to {readable(high)}"
        )
        yield (
            f"- Its workload varies smoothly with its bid. So those amounts add up to its bid for the work, "
            f"{float(claim.bid * claim.paid_workload):.7g}, {'less' if claim.selling else 'plus'} the area under its "
            f"workload curve {span}, which is {float(area):.7g}."
        )

    def beside(self, curve: Curve, at: Fraction) -> tuple[Fraction, Fraction]:
        """Return a bid on each side of a threshold, nearer than the grid or the next one, but past a search's error."""
        gaps = [high - low for low, high in pairwise([curve.start, *curve.thresholds]) if high > low]
        hair = max(min([Fraction(1, self.pricer.bidding.bids.denominator), *gaps]) / 4, 2 * curve.tolerance)
        return max(at - hair, curve.start), at + hair

    def changes(self, low: Fraction, high: Fraction) -> dict[int, int]:
        """Return how the others' workloads differ between two of the agent's bids."""
        before, after = (self.pricer.workloads_at(self.position, bid) for bid in (low, high))
        changes = {
            agent: now - was for agent, (was, now) in enumerate(zip(before, after, strict=True)) if now != was
        }
        problem, bids = self.outcome.auction.problem, self.pricer.bidding.bids
        changes = self.outcome.problem_type.telling_changes(problem, self.position, changes, bids)
        changes.pop(self.position, None)
        return self.among_the_eligible(changes)

    def among_the_eligible(self, changes: Mapping[int, int]) -> dict[int, int]:
        """Drop the changes of buyers below their floors, who win nothing whatever the algorithm gives them."""
        return {agent: change for agent, change in changes.items() if agent not in self.pricer.bidding.barred}
