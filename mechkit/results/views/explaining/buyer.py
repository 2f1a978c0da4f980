"""Why a buyer pays what it does."""

from collections.abc import Iterator
from fractions import Fraction

from mechkit.core.values.amounts import readable, show_error
from mechkit.core.values.claim import Claim
from mechkit.core.values.curve import Curve
from mechkit.core.values.within import origin_of
from mechkit.core.values.work import show_work
from mechkit.results.views.explaining.common import Explanation


class BuyerExplanation(Explanation):
    def paragraphs(self) -> Iterator[str]:
        award = self.pricer.award(self.position)  # anew, since the run may have priced nobody
        bid, floor = award.agent.bid, award.agent.reserve
        if floor is None:
            floor = origin_of(self.terms.domain)
        work = show_work(award.workload, self.unit)
        yield f"{self.opening('Buyer')}, and wins {work}."
        if award.unpaid_workload:
            price = "at the floor" if self.outcome.pay_obliged else "for nothing"
            yield f"It gets {show_work(award.obliged, self.unit)} {price}, whatever it bids."
        claim = award.claim
        if award.paid_workload:
            if not self.pricer.own_rule:
                yield f"Each {self.unit} costs the lowest bid at which it would be won, the other bids being fixed."
            yield from self.integral(claim) if claim.curve.area_error else self.thresholds(claim.curve, floor)
        else:
            yield self.way_to_win(bid, floor)
        yield self.total(claim, readable(award.payment or 0))

    def thresholds(self, curve: Curve, floor: Fraction) -> Iterator[str]:
        steps = zip(curve.thresholds, curve.workloads, curve.workloads[1:], strict=False)
        for at, before, after in reversed(list(steps)):
            if (rival := self.rival_at(at)) is not None:
                work = show_work(after, self.unit)
                yield f"- Below {readable(at)} it would lose its {work} to {rival}, the runner-up."
                continue
            raised = f" That is below its floor, so {readable(floor)} counts." if at < floor else ""
            yield f"- Below {readable(at)} it would win {show_work(before)} in place of {show_work(after)}.{raised}"
            yield from self.named(
                self.changes(*self.beside(curve, at)[::-1]), "Winning instead", "Losing with it"
            )
        if free := curve.workloads[0] - self.terms.unpaid:
            counts = floor and self.terms.runner_up is None  # a runner-up's bid of 0 leaves obliged work free
            price = f"its floor of {readable(floor)} counts" if counts else "that costs it nothing"
            yield f"- It would win {show_work(free, self.unit)} at any bid, so {price}."

    def total(self, claim: Claim, payment: str) -> str:
        if self.pricer.own_rule:
            return f"This mechanism has a payment rule of its own, which charges {payment}."
        if not claim.paid_workload:
            return f"It pays {payment}."
        if claim.error:
            payment += f", to within {show_error(claim.error)}"
        return f"It pays {payment}. {self.promise('serve it better')}"

    def way_to_win(self, bid: Fraction, floor: Fraction) -> str:
        whole, obliged = self.pricer.whole_curve(self.position), self.terms.unpaid
        lowest = next((low for low, _, workload in whole.steps() if workload > obliged), None)
        if lowest is None or lowest > self.terms.highest:
            return "No bid, however high, would win."
        way = f"It would win with a bid above {readable(lowest)}."
        if bid < floor:
            return f"That is below its reserve of {readable(floor)}, which is a floor. {way}"
        return way
