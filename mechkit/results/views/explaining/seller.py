"""Why a seller gets its payment."""

from collections.abc import Iterator
from fractions import Fraction

from mechkit.core.values.amounts import UNBOUNDED, Limit, readable, show_error
from mechkit.core.values.claim import Claim
from mechkit.core.values.curve import Curve
from mechkit.core.values.work import show_work
from mechkit.results.views.explaining.common import Explanation


class SellerExplanation(Explanation):
    def paragraphs(self) -> Iterator[str]:
        award = self.pricer.award(self.position)  # anew, since the run may have priced nobody
        claim = award.claim
        agent, unit, curve = award.agent, self.unit, claim.curve
        work = show_work(award.workload, unit)
        yield f"{self.opening('Seller' if self.outcome.two_sided else 'Agent')}, and gets {work}."
        if award.obliged and agent.rivals:
            yield f"Its obliged work, {show_work(award.obliged, unit)}, is paid too, since a rival could have taken it."
        elif award.obliged:
            paid = "is not paid (--pay-obliged pays it at the reserve)"
            if self.outcome.pay_obliged:
                paid = "is paid at the reserve"
            yield f"Its obliged work, {show_work(award.obliged, unit)}, {paid}: no bid can change that work."
        if not award.paid_workload:
            yield self.way_to_win(self.pricer.whole_curve(self.position))
        else:
            if not self.pricer.own_rule:
                yield f"Each paid {unit} earns the highest bid at which it would be kept, the other bids being fixed."
            yield from self.integral(claim) if curve.area_error else self.thresholds(curve)
        yield self.total(claim, award.payment or Fraction(0))

    def way_to_win(self, whole: Curve) -> str:
        lowest = self.terms.lowest
        if whole.thresholds and whole.thresholds[-1] > lowest:
            return (
                f"It has no paid work. It would win some with a bid below {readable(whole.thresholds[-1])}."
            )
        if self.pricer.workloads_at(self.position, lowest)[self.position] > self.terms.obliged:
            return (
                f"It has no paid work. Only the lowest bid, {readable(lowest)}, would win it some, in a tie."
            )
        return "No bid, however low, would win it paid work."

    def thresholds(self, curve: Curve) -> Iterator[str]:
        award = self.outcome.awards[self.position]
        reserve = award.agent.reserve
        for at, before, after in zip(curve.thresholds, curve.workloads, curve.workloads[1:], strict=False):
            if (rival := self.rival_at(at)) is not None:
                work = show_work(before, self.unit)
                yield f"- Above {readable(at)} it would lose its {work} to {rival}, the runner-up."
                continue
            capped = (
                f" That is above its reserve, so {readable(reserve)} counts."
                if reserve is not None and at > reserve
                else ""
            )
            fall = f"from {show_work(before)} to {show_work(after)}"
            yield f"- Above {readable(at)} its workload would fall {fall}.{capped}"
            yield from self.named(self.changes(*self.beside(curve, at)), "Taking over", "Dropped with it")
        if kept := curve.workloads[-1] - award.unpaid_workload:
            ceiling = (
                "so only a reserve (--reserve X) can bound its payment"
                if reserve is None
                else f"so its reserve of {readable(reserve)} counts"
            )
            yield f"- It is a monopolist: it would keep {show_work(kept, f'paid {self.unit}')} at any bid, {ceiling}."

    def total(self, claim: Claim, payment: Limit) -> str:
        if self.pricer.own_rule:
            return f"This mechanism has a payment rule of its own, which pays {readable(payment)}."
        if payment == UNBOUNDED:
            return "Payment: unbounded."
        curve = claim.curve
        ceiling: Limit = UNBOUNDED if claim.reserve is None else claim.reserve
        levels = [*curve.workloads, claim.obliged]
        ends: list[Limit] = [*curve.thresholds, UNBOUNDED]
        terms = [(levels[at] - levels[at + 1], min(end, ceiling)) for at, end in enumerate(ends)]
        if self.outcome.pay_obliged:
            terms.append((claim.obliged, ceiling))
        parts = [
            readable(each) if count == 1 else f"{show_work(count)} x {readable(each)}"
            for count, each in terms
            if count
        ]
        if curve.area_error:
            parts = []
        working = f"{' + '.join(parts)} = " if parts and parts != [readable(payment)] else ""
        error = f", to within {show_error(claim.error)}" if claim.error else ""
        text = f"Payment: {working}{readable(payment)}{error}."
        if claim.paid_workload:
            text += f" {self.promise('earn it more')}"
        return text
