"""Why a seller gets its payment."""

from collections.abc import Iterator
from fractions import Fraction

from mechkit import UNBOUNDED, Curve, Limit
from mechkit.text import readable, show_error, show_work
from mechkit_explain.common import AgentExplanation, Work
from mechkit_explain.offers import MOST_TOLD


class SellerExplanation(AgentExplanation):
    principle = (
        "Each paid {unit} earns the highest bid at which it would be kept, the other bids being fixed."
    )

    def introduction(self) -> Iterator[str]:
        award, role = self.award, "Seller" if self.outcome.two_sided else "Agent"
        yield f"{self.opening(role)}, and gets {show_work(award.workload, self.unit)}."
        if not award.obliged:
            return
        obliged = f"Its obliged work, {show_work(award.obliged, self.unit)},"
        if award.agent.rivals:
            yield f"{obliged} is paid too, since a rival could have taken it."
        elif self.outcome.pay_obliged:
            yield f"{obliged} is paid at the reserve: no bid can change that work."
        else:
            yield f"{obliged} is not paid (--pay-obliged pays it at the reserve): no bid can change that work."

    def way_to_win(self) -> Iterator[str]:
        if not (self.pricer and (whole := self.losing_curve)):
            return
        terms = self.pricer.bidding.terms[self.position]
        lowest = terms.lowest
        ends = [high for _, high, workload in whole.steps() if workload > terms.unpaid]
        if ends and (highest := Fraction(min(ends[-1], self.award.agent.bid))) > lowest:
            yield f"It has no paid work. It would win some with a bid {self.winning_bids(self.pricer, whole, highest)}."
        elif self.wins_at(self.pricer, lowest):
            tie = "" if terms.domain.step else ", in a tie"
            yield f"It has no paid work. Only the lowest bid, {readable(lowest)}, would win it some{tie}."
        else:
            yield "No bid, however low, would win it paid work."

    def threshold(self, curve: Curve, at: Fraction, below: Work, above: Work) -> Iterator[str]:
        if (rival := self.rival_at(at)) is not None:
            yield f"- Above {readable(at)} it would lose its {show_work(below, self.unit)} to {rival}, the runner-up."
            return
        capped, reserve = "", self.claim.reserve
        if reserve is not None and at > reserve and not self.has_own_rule:
            capped = f" That is above its reserve, so {readable(reserve)} counts."
        yield f"- Above {readable(at)} its workload would fall from {show_work(below)} to {show_work(above)}.{capped}"
        yield from self.named(self.changes(curve, at), "Taking over", "Dropped with it")

    def at_any_bid(self, curve: Curve) -> Iterator[str]:
        reserve = self.claim.reserve
        if kept := curve.workloads[-1] - self.award.unpaid_workload:
            if self.has_own_rule:
                ceiling = ""
            elif reserve is None:
                ceiling = ", so only a reserve (--reserve X) can bound its payment"
            else:
                ceiling = f", so its reserve of {readable(reserve)} counts"
            yield f"- It is a monopolist: it would keep {show_work(kept, f'paid {self.unit}')} at any bid{ceiling}."

    def total(self, payment: Limit) -> str:
        if payment == UNBOUNDED:
            return "Payment: unbounded."
        claim = self.claim
        is_cut_short = not self.pricer and len(claim.curve.thresholds) > MOST_TOLD
        parts = [] if claim.curve.area_error or is_cut_short or not claim.workload else self.parts()
        working = f"{' + '.join(parts)} = " if parts and parts != [readable(payment)] else ""
        error = f", to within {show_error(claim.error)}" if claim.error else ""
        text = f"Payment: {working}{readable(payment)}{error}."
        if claim.paid_workload:
            text += f" {self.promise('earn it more')}"
        if claim.reserve is not None and (fixed := self.award.at_reserve(self.outcome.pay_obliged)):
            text += f" The reserve sets {'all' if fixed == payment else readable(fixed)} of that payment."
        return text

    def parts(self) -> list[str]:
        """Return the payment's terms: each a number of units, times the bid up to which they are kept."""
        claim = self.claim
        ceiling: Limit = UNBOUNDED if claim.reserve is None else claim.reserve
        levels = [*claim.curve.workloads, claim.obliged]
        ends: list[Limit] = [*claim.curve.thresholds, UNBOUNDED]
        terms = [(levels[at] - levels[at + 1], min(end, ceiling)) for at, end in enumerate(ends)]
        if self.outcome.pay_obliged:
            terms.append((claim.obliged, ceiling))
        return [
            readable(each) if count == 1 else f"{show_work(count)} x {readable(each)}"
            for count, each in terms
            if count
        ]
