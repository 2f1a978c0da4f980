"""Why a buyer pays what it does."""

from collections.abc import Iterator
from fractions import Fraction

from mechkit import UNBOUNDED, Curve, Limit
from mechkit.text import readable, show_error, show_work
from mechkit_explain.common import AgentExplanation, Work


class BuyerExplanation(AgentExplanation):
    principle = "Each {unit} costs the lowest bid at which it would be won, the other bids being fixed."

    def introduction(self) -> Iterator[str]:
        award = self.award
        yield f"{self.opening('Buyer')}, and wins {show_work(award.workload, self.unit)}."
        if award.unpaid_workload:
            price = "at the floor" if self.outcome.pay_obliged else "for nothing"
            yield f"It gets {show_work(award.obliged, self.unit)} {price}, whatever it bids."

    def way_to_win(self) -> Iterator[str]:
        floor, whole, sentences = self.award.agent.reserve, self.losing_curve, []
        if floor is not None and self.is_barred:
            sentences.append(f"That is below its reserve of {readable(floor)}, which is a floor.")
        if self.pricer and whole:
            terms = self.pricer.bidding.terms[self.position]
            lowest = next((low for low, _, workload in whole.steps() if workload > terms.unpaid), None)
            if lowest is not None and lowest < terms.highest:
                sentences.append(f"It would win with a bid {self.winning_bids(self.pricer, whole, lowest)}.")
            elif terms.lowest <= terms.highest < UNBOUNDED and self.wins_at(
                self.pricer, Fraction(terms.highest)
            ):
                sentences.append(f"Only the highest bid, {readable(terms.highest)}, would win.")
            else:
                sentences.append("No bid, however high, would win.")
        if sentences:
            yield " ".join(sentences)

    def threshold(self, curve: Curve, at: Fraction, below: Work, above: Work) -> Iterator[str]:
        fall = f"it would win {show_work(below)} in place of {show_work(above)}"
        if (rival := self.rival_at(at)) is not None:
            yield f"- Below {readable(at)} it would lose its {show_work(above, self.unit)} to {rival}, the runner-up."
        elif at == self.award.agent.reserve:
            price = "" if self.has_own_rule else ", so the reserve sets that price"
            yield f"- Below {readable(at)} {fall}. That is its reserve, which is a floor{price}."
        else:
            yield f"- Below {readable(at)} {fall}."
            yield from self.named(self.changes(curve, at), "Winning instead", "Losing with it")

    def at_any_bid(self, curve: Curve) -> Iterator[str]:
        if free := curve.workloads[0] - self.award.unpaid_workload:
            price = ", so that costs it nothing"
            if curve.start:
                price = f", so the lowest bid that the mechanism takes, {readable(curve.start)}, counts"
            yield f"- It would win {show_work(free, self.unit)} at any bid{'' if self.has_own_rule else price}."

    def total(self, payment: Limit) -> str:
        if not self.award.paid_workload:
            return f"It pays {readable(payment)}."
        error = f", to within {show_error(self.claim.error)}" if self.claim.error else ""
        return f"It pays {readable(payment)}{error}. {self.promise('serve it better')}"
