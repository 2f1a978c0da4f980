"""One curve from which many agents' curves follow by scaling, as the optional method `shared_curve` gives it."""

from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import accumulate, pairwise

import attrs

from mechkit.core.composition.thresholds import Step, curve_of
from mechkit.core.oracles.protocol import exact_limit
from mechkit.core.values.curve import Curve
from mechkit.core.values.scaled import ScaledNumbers, ScaledWorkloads
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work, exact_work, same_work
from mechkit.errors import ContractError

_FEW_STEPS = 8
"""A curve with fewer thresholds is written out at once, which is quicker than looking them up later."""


@attrs.frozen(eq=False)
class SharedCurve:
    """A checked `curve` without empty or equal steps, and its area up to the start of each step."""

    curve: Curve
    areas: tuple[Fraction, ...]
    side: Side

    @classmethod
    def of(cls, given: Curve, side: Side) -> "SharedCurve":
        steps = []
        for low, high, workload in given.steps():
            if high < low or exact_work(workload) is None:
                raise ContractError(
                    "a shared curve needs thresholds in rising order, and a workload for each step"
                )
            if high > low:
                steps.append(Step(exact_limit(high), exact_work(workload)))
        curve = curve_of(Fraction(given.start), steps, side)
        widths = (high - low for low, high in pairwise((curve.start, *curve.thresholds)))
        areas = (width * workload for width, workload in zip(widths, curve.workloads, strict=False))
        return cls(curve, tuple(accumulate(areas, initial=Fraction(0))), side)

    def from_bid(self, weight: Fraction, start: Fraction, bid: Fraction, workload: Work) -> Curve:
        """Return a winner's curve from `start` through the bids worse than `bid`, at which it gets `workload`."""
        shared, selling = self.curve, self.side.selling
        if weight <= 0 or weight * start < shared.start:
            raise ContractError("a shared curve needs a weight above 0, and must cover all the worse bids")
        first = bisect_right(shared.thresholds, weight * start)
        last = bisect_left(shared.thresholds, weight * bid) if selling else len(shared.thresholds)
        thresholds = ScaledNumbers(shared.thresholds, range(first, last), 1 / weight)
        workloads = ScaledWorkloads(shared.workloads, range(first, last + 1), weight, areas=self.areas)
        beside = workloads[-1 if selling else 0]
        if not same_work(beside, workload):  # the bid is itself a threshold, and the agent wins the tie
            if workload < beside:
                raise ContractError("its shared curve gives more work at a worse bid than the stage gave")
            if selling:
                thresholds = attrs.evolve(thresholds, after=(bid,))
                workloads = attrs.evolve(workloads, after=(workload,))
            else:
                thresholds = attrs.evolve(thresholds, before=(bid,))
                workloads = attrs.evolve(workloads, before=(workload,))
        if len(thresholds) < _FEW_STEPS:
            return Curve(start, tuple(thresholds), tuple(workloads))
        return Curve(start, thresholds, workloads)
