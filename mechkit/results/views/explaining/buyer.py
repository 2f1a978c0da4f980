"""Why a buyer pays what it does."""

from collections.abc import Iterator
from fractions import Fraction

from mechkit.core.payments.formula import Claim, threshold_payment
from mechkit.core.values.amounts import show
from mechkit.core.values.curve import Curve
from mechkit.errors import counted
from mechkit.results.views.explaining.story import Story


class BuyerStory(Story):
    def paragraphs(self) -> Iterator[str]:
        award = self.outcome.awards[self.position]
        bid, floor = award.agent.bid, award.agent.reserve or Fraction(0)
        yield f"Buyer {self.label(self.position)} bids {show(bid)}, and wins {counted(award.workload, self.unit)}."
        if award.obliged:
            price = "at the reserve" if self.outcome.pay_obliged else "for nothing"
            yield f"It gets {counted(award.obliged, self.unit)} {price}, whatever it bids."
        if not award.paid_workload:
            yield self.way_to_win(bid, floor)
        curve = self.pricer.curve_from_bid(self.position) if award.paid_workload else None
        if curve:
            yield f"Each {self.unit} costs the lowest bid at which it would be won, the other bids being fixed."
            steps = zip(curve.thresholds, curve.workloads, curve.workloads[1:], strict=False)
            for at, before, after in reversed(list(steps)):
                raised = f" That is below its reserve, so {show(floor)} counts." * (at < floor)
                yield f"- Below {show(at)} it would win {before} in place of {after}.{raised}"
                yield from self.named(
                    self.changes(*self.beside(curve, at)[::-1]), "Winning instead", "Losing with it"
                )
            if free := curve.workloads[0] - award.obliged:
                price = f"its reserve of {show(floor)} counts" if floor else "that costs it nothing"
                yield f"- It would win {counted(free, self.unit)} at any bid, so {price}."
        rule = self.pricer.mechanism.payment_rule
        claim = Claim(
            bid,
            award.workload,
            award.obliged,
            award.agent.reserve,
            curve or Curve.flat(Fraction(0), award.workload),
            True,
        )
        payment = rule(claim) + floor * award.obliged * self.outcome.pay_obliged
        if rule is not threshold_payment:
            yield f"This mechanism has a payment rule of its own, which charges {show(payment)}."
        else:
            error = (
                f", to within {float(curve.tolerance * award.paid_workload):.0e}"
                if curve and curve.tolerance
                else ""
            )
            why = " Its own bid sets none of these amounts, so no other bid would serve it better." * bool(
                curve
            )
            yield f"It pays {show(payment)}{error}.{why}"

    def way_to_win(self, bid: Fraction, floor: Fraction) -> str:
        whole = self.pricer.whole_curve(self.position)
        obliged = self.pricer.obliged[self.position]
        lowest = next((low for low, _, workload in whole.steps() if workload > obliged), None)
        if lowest is None:
            return "No bid, however high, would win."
        below = f"That is below its reserve of {show(floor)}. " * (bid < floor)
        return f"{below}It would win with a bid above {show(max(lowest, floor))}."
