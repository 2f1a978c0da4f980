"""What the explanations share: the order of their parts, naming agents, and who else's work changes at a threshold."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import attrs

from mechkit import UNBOUNDED, Award, Claim, Curve, Limit, Outcome, Prices, ProblemType
from mechkit.text import blaming, counted, listing, readable, show_work, words_for
from mechkit_explain.offers import MOST_TOLD

Work = Fraction | int

_BISECTIONS = 20


@attrs.frozen
class Explanation:
    """What is said of the agent at one position. Without a `pricer`, it is only what the outcome holds."""

    outcome: Outcome
    pricer: Prices | None
    position: int
    firm: str | None = None
    """The firm that was asked about, if it was not the agent."""
    is_paid_jointly: bool = False
    shares_owner: bool = False

    @cached_property
    def unit(self) -> str:
        return self.outcome.problem_type.unit(self.outcome)

    def label(self, position: int) -> str:
        agent, problem_type = self.outcome.awards[position].agent, self.outcome.problem_type
        with blaming(problem_type):
            details = [agent.name, str(problem_type.label(self.outcome.auction.problem, position))]
        return f"{agent.id} ({', '.join(filter(None, details))})" if any(details) else str(agent.id)

    def named(self, changes: Mapping[int, Work], gaining: str, losing: str) -> Iterator[str]:
        """List the changes, but for those of buyers below their floors, whom the algorithm's choice does not help."""
        barred = self.pricer.bidding.barred if self.pricer else ()
        for heading, sign in ((gaining, 1), (losing, -1)):
            named = [
                f"{'+' if sign > 0 else '-'}{show_work(abs(change))} for {self.label(other)}"
                for other, change in changes.items()
                if change * sign > 0 and other not in barred
            ]
            if named:
                yield f"  {heading}:"
                yield from (f"    {each}" for each in named[:MOST_TOLD])
            if len(named) > MOST_TOLD:
                yield f"    and {len(named) - MOST_TOLD} more"


class AgentExplanation(Explanation, ABC):
    """The parts that are the same for a buyer and a seller."""

    principle: str

    @cached_property
    def award(self) -> Award:
        award = self.outcome.awards[self.position]
        if award.payment is None and self.pricer and not self.is_paid_jointly:
            return self.pricer.award(self.position)  # the run did not price it
        return award

    @cached_property
    def claim(self) -> Claim:
        return self.award.claim

    @cached_property
    def losing_curve(self) -> Curve | None:
        if self.pricer is None or self.award.paid_workload:
            return None
        return self.pricer.whole_curve(self.position)

    @cached_property
    def lost_a_tie(self) -> bool:
        whole, agent = self.losing_curve, self.award.agent
        if whole is None or whole.area_error or self.is_barred:
            return False
        # At an end of the domain, the step that it just misses has no threshold.
        steps = whole.steps()
        return any(low <= agent.bid <= high and work > self.award.workload for low, high, work in steps)

    @property
    def is_barred(self) -> bool:
        agent = self.award.agent
        return self.award.selling and agent.reserve is not None and agent.bid < agent.reserve

    @property
    def result(self) -> str:
        if self.award.workload:
            return "won" if self.award.paid_workload else "obliged"
        if self.lost_a_tie:
            return "lost a tie"
        is_a_thing = self.award.agent.rivals or self.outcome.problem_type.noun != ProblemType.noun
        return "not used" if is_a_thing else "lost"

    @cached_property
    def has_own_rule(self) -> bool:
        """Whether another rule than the thresholds sets the payment. Without a pricer, the amount has to tell."""
        if self.pricer:
            return self.pricer.own_rule is not None
        if self.outcome.payment_rule or self.outcome.not_truthful:
            return True
        claim, payment = self.claim, self.award.payment or 0
        if not claim.workload:
            return bool(payment)
        area = claim.curve.area(*claim.span, claim.obliged)
        amount = claim.bid * claim.paid_workload + (-area if claim.selling else area)
        if self.outcome.pay_obliged:
            amount += claim.obliged * (claim.reserve or 0)
        return amount != payment and abs(float(amount - payment)) > claim.curve.area_error

    def opening(self, role: str) -> str:
        agent = self.award.agent
        if self.firm is None:
            return f"{role} {self.label(self.position)} bids {readable(agent.bid)}"
        what = "" if str(agent.id) == self.firm else f" for {self.label(self.position)}"
        return f"{self.firm} bids {readable(agent.bid)}{what}"

    def paragraphs(self) -> Iterator[str]:
        award = self.award
        yield from self.introduction()
        if not award.paid_workload:
            yield from self.way_to_win()
            yield from self.tie()
        if self.is_paid_jointly:
            jointly = words_for(self.outcome)["jointly"].format(agents=f"{self.outcome.problem_type.noun}s")
            yield f"It has no payment of its own. {jointly}"
        elif award.payment is None:
            yield "It was not priced in this run."
        else:
            if award.paid_workload:
                yield from self.integral() if self.claim.curve.area_error else self.thresholds()
            yield self.by_own_rule(award.payment) if self.has_own_rule else self.total(award.payment)

    @abstractmethod
    def introduction(self) -> Iterator[str]: ...
    @abstractmethod
    def way_to_win(self) -> Iterator[str]: ...
    @abstractmethod
    def threshold(self, curve: Curve, at: Fraction, below: Work, above: Work) -> Iterator[str]: ...
    @abstractmethod
    def at_any_bid(self, curve: Curve) -> Iterator[str]: ...
    @abstractmethod
    def total(self, payment: Limit) -> str: ...

    def thresholds(self) -> Iterator[str]:
        """Explain each threshold, the nearest to the bid first. Without a pricer, a long list is cut short."""
        curve = self.award.curve
        assert curve is not None
        if not self.has_own_rule:
            yield self.principle.format(unit=self.unit)
        order = range(len(curve.thresholds))[:: -1 if self.award.selling else 1]
        told = order if self.pricer else order[:MOST_TOLD]
        for at in told:
            yield from self.threshold(
                curve, curve.thresholds[at], curve.workloads[at], curve.workloads[at + 1]
            )
        if rest := len(order) - len(told):
            yield f"- It has {counted(rest, 'more threshold')}."
        yield from self.at_any_bid(curve)

    def wins_at(self, pricer: Prices, bid: Fraction) -> bool:
        return pricer.workloads_at(self.position, bid)[self.position] > self.award.unpaid_workload

    def winning_bids(self, pricer: Prices, curve: Curve, threshold: Fraction) -> str:
        """Return the bids beyond a loser's threshold as text. That of a smooth curve is only one of its samples."""
        beyond, more = ("above", "more") if self.award.selling else ("below", "less")
        if curve.area_error:
            return f"{beyond} about {float(self.between_samples(curve, threshold)):.3g}"
        domain = pricer.bidding.terms[self.position].domain
        if domain.step and threshold in domain and self.wins_at(pricer, threshold):
            return f"of {readable(threshold)} or {more}"
        return f"{beyond} {readable(threshold)}"

    def between_samples(self, curve: Curve, threshold: Fraction) -> Fraction:
        """Bisect for the bid at which a loser's smooth curve begins to give work, since its samples lie far apart."""
        losing, unpaid = self.award.agent.bid, self.award.unpaid_workload
        outward = curve.thresholds[:: 1 if self.award.selling else -1]
        beyond = (at for at in outward if (at >= threshold if self.award.selling else at <= threshold))
        winning = next((at for at in beyond if curve(at) > unpaid), None)
        if winning is None:
            return threshold
        for _ in range(_BISECTIONS):
            middle = (losing + winning) / 2
            if curve(middle) > unpaid:
                winning = middle
            else:
                losing = middle
        return losing

    def tie(self) -> Iterator[str]:
        if not (self.lost_a_tie and self.losing_curve):
            return
        changes = self.changes(self.losing_curve, self.award.agent.bid)
        winners = [self.outcome.awards[at].agent.id for at, change in changes.items() if change > 0]
        yield (
            f"That is its own bid, so it lost a tie{f' to {listing(winners)}' if winners else ''}. "
            "The mechanism's rule for ties decided. The bundled rules look at no bid: they prefer the earlier row "
            "of the input, or else go by a fixed number for each row."
        )

    def by_own_rule(self, payment: Limit) -> str:
        verb = "charges" if self.award.selling else "pays"
        whose, name = "mechanism", self.outcome.payment_rule
        if name:
            whose, name = "run", f" ({name})"
        text = f"This {whose} has a payment rule of its own{name}, which {verb} {readable(payment)}."
        if self.award.paid_workload and payment == self.award.agent.bid * self.award.paid_workload:
            text += " That is its own bid for that work."
        return text

    def rival_at(self, bid: Fraction) -> Hashable | None:
        """Return the owner that takes the work over at this threshold, if the threshold is a rival's bid."""
        rivals = self.award.agent.rivals
        return rivals[0].owner if rivals and rivals[0].bid == bid else None

    def promise(self, better: str) -> str:
        """Say that no other bid would do `better`, unless it could move a separate payment to the same owner."""
        if self.outcome.owners is None and self.shares_owner:
            return (
                f"Its own bid sets none of these amounts. But {self.award.agent.owner} has other offers, each "
                "priced on its own, so it may gain by changing bids or withdrawing offers."
            )
        return f"Its own bid sets none of these amounts, so no other bid would {better}."

    def integral(self) -> Iterator[str]:
        """Explain a payment by the area under the curve, since a continuous workload has no thresholds to list."""
        claim = self.claim
        if self.has_own_rule:
            yield "- Its workload varies smoothly with its bid."
            return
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
            f"- Its workload varies smoothly with its bid. So its payment is its bid for the work, "
            f"{float(claim.bid * claim.paid_workload):.7g}, {'less' if claim.selling else 'plus'} the area under its "
            f"workload curve {span}, which is {float(area):.7g}."
        )

    def changes(self, curve: Curve, at: Fraction) -> dict[int, int]:
        """Return how the others' workloads change as the agent's bid worsens past a threshold. That takes solves."""
        if self.pricer is None:
            return {}
        # Each bid is nearer to the threshold than the grid or the next one, but past a search's error.
        gaps = [high - low for low, high in pairwise([curve.start, *curve.thresholds]) if high > low]
        problem, bids = self.outcome.auction.problem, self.pricer.bidding.bids
        hair = max(min([Fraction(1, bids.denominator), *gaps]) / 4, 2 * curve.tolerance)
        domain = self.pricer.bidding.terms[self.position].domain
        beside = [at - hair, at + hair]
        if step := domain.step:  # a stage takes only its multiples
            low = at // step * step
            if low == at and self.pricer.workloads_at(self.position, at)[self.position] == curve(at + hair):
                low -= step
            beside = [low, low + step]
        beside = [Fraction(min(max(bid, curve.start, domain.least), domain.most)) for bid in beside]
        if self.award.selling:
            beside.reverse()
        before, after = (self.pricer.workloads_at(self.position, bid) for bid in beside)
        changes = {
            agent: now - was for agent, (was, now) in enumerate(zip(before, after, strict=True)) if now != was
        }
        changes = self.outcome.problem_type.telling_changes(problem, self.position, changes, bids)
        changes.pop(self.position, None)
        return changes
