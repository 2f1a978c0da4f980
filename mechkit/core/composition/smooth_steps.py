"""The curve of a continuous workload. Archer and Tardos's payment needs its integral, and no thresholds.

Between samples of a monotone function, a staircase can have any area from the lower Riemann sum to the upper one. So
the steps are placed to have the area that quadrature found, and the rest of mechkit meets a step function as ever.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import attrs

from mechkit.core.composition.thresholds import Step
from mechkit.core.oracles.axis import HORIZON, TrialError, at_trial_bid, guarded
from mechkit.core.oracles.quadrature import Area, Integrand
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.stages.promises import wrong_way
from mechkit.core.values.amounts import UNBOUNDED, Limit, power_of_ten_above
from mechkit.core.values.bids import Bids
from mechkit.core.values.margin import Margin
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work, exact_work
from mechkit.core.values.workloads import Workloads

AREA_ERROR = Fraction(1, 10**6)

_FLOAT_LIMIT = 1e-14
_SOLVER_NOISE = Fraction(1, 10**6)
"""By this share of the largest workload, a sample may lie on the wrong side of its neighbour."""

_MOST_STEPS = 48
_FADED = Fraction(1, 10**9)


@attrs.frozen(eq=False)
class SmoothSteps:
    """`solved` holds the stage's workloads at the real `bids`."""

    stage: FirstStage
    problem: Any
    bids: Bids
    solved: Workloads
    obliged: Workloads
    terms: Sequence[Terms]

    def __call__(self, agent: int, low: Fraction, high: Limit) -> list[Step]:
        """The ranges that the payment depends on are integrated with care, and the others only sampled."""
        own, domain = self.bids[agent], self.stage.domain
        paid_from, paid_to = self.stage._side.span(own, self.terms[agent].limit)
        scale = min((bid for bid in self.bids if bid), default=Fraction(1))
        workload = Integrand(lambda bid: self._workload(agent, bid), scale)
        allowed = self._allowed_error()
        marks = {low, high, own, paid_from, paid_to, domain.low, domain._most}
        ends = sorted(Fraction(mark) for mark in marks if low <= mark <= high and mark != UNBOUNDED)
        areas: list[Area] = []
        has_faded = False
        try:
            if high == UNBOUNDED and domain.high is None:
                has_faded = self._add_tail(ends, workload, self.obliged[agent], allowed)
        except TrialError:
            if paid_to == UNBOUNDED:
                raise
        for left, right in pairwise(ends):
            is_paid = paid_from <= left and right <= paid_to
            try:
                if is_paid:
                    areas += workload.areas(left, right, self._goal(workload, left, right, allowed))
                else:
                    areas.append(_sketched(workload, left, right))
            except TrialError:
                if is_paid or right <= own:
                    raise
                break
        levels = self._levels(workload, own)
        steps = [
            step for area in areas for step in _stairs(area, workload.sampled(area.low, area.high), levels)
        ]
        last = self.obliged[agent] if has_faded else levels[areas[-1].high if areas else own]
        error = max(allowed, power_of_ten_above(2 * sum(area.error for area in areas) or allowed))
        first, *rest = [*steps, Step(UNBOUNDED, last)]
        return [first._replace(margins=(Margin(Fraction(0), area=error),)), *rest]

    def _workload(self, agent: int, bid: Fraction) -> Work:
        if bid == self.bids[agent]:
            return self.solved[agent]
        trial = guarded(self.bids.replace(agent, bid), self.bids)
        return at_trial_bid(partial(self.stage, self.problem), trial, self.bids, agent).workloads[agent]

    def _allowed_error(self) -> Fraction:
        """Less, if all the amounts are small."""
        size = max(self.bids) * max(self.solved)
        return min(AREA_ERROR, power_of_ten_above(AREA_ERROR * (size or 1)))

    def _goal(self, workload: Integrand, low: Fraction, high: Fraction, allowed: Fraction) -> float:
        """No less than floats can tell."""
        change = abs(workload(high) - workload(low))
        return max(float(allowed / 20), _FLOAT_LIMIT * float(max(low, max(self.bids)) * change))

    def _add_tail(self, ends: list[Fraction], workload: Integrand, obliged: Work, allowed: Fraction) -> bool:
        """Add an end beyond which the area is negligible, and say so. A monopolist has none."""
        start = max(ends[-1], self.bids.total(range(len(self.bids)))) or Fraction(1)
        if not self.stage._side.has_monopolists:
            ends.append(10 * start)
            return False
        first = workload(ends[-1]) - obliged
        if not first:
            return True
        rest_before, bid = first * ends[-1], 2 * start
        while bid < HORIZON:
            left = workload(bid) - obliged
            rest = left * bid  # about the area beyond, if that converges
            is_shrinking = rest < rest_before * Fraction(9, 10)
            if left <= 0 or (is_shrinking and rest < allowed / 1000):
                ends.append(bid)
                return True
            if left < _FADED * first and not is_shrinking:
                break  # it fades no faster than 1 / bid, and soon floats would round it to 0
            rest_before, bid = rest, bid * (1000 if bid > 1000 * start else 10)
        ends.append(10 * start)
        return False

    def _levels(self, workload: Integrand, own: Fraction) -> dict[Fraction, Work]:
        """The samples as short decimals, and monotone in spite of noise. The one at the real bid stays as it is."""
        samples, levels = workload.samples, {own: workload(own)}
        noise, sign = _SOLVER_NOISE * max(samples.values()), self.stage._side.sign
        lower, higher = (
            sorted(bid for bid in samples if bid <= own),
            sorted(bid for bid in samples if bid >= own),
        )
        for bids, way in ((higher, -sign), (lower[::-1], sign)):
            for near, far in pairwise(bids):
                level = samples[far]
                if level.denominator > 10**20:
                    level = exact_work(float(level))
                if way * (levels[near] - level) > noise:
                    raise wrong_way(self.stage._side)
                levels[far] = level if way * (level - levels[near]) > 0 else levels[near]
        return levels


def _sketched(workload: Integrand, low: Fraction, high: Fraction) -> Area:
    """Enough for a picture."""
    if workload(low) != workload(high):
        for part in range(1, _MOST_STEPS // 2):
            workload(low + (high - low) * Fraction(2 * part, _MOST_STEPS) ** 2)
    bids = workload.sampled(low, high)
    value = sum((right - left) * (workload(left) + workload(right)) for left, right in pairwise(bids))
    return Area(low, high, Fraction(value, 2), 0)


def _stairs(area: Area, bids: list[Fraction], levels: dict[Fraction, Work]) -> Iterator[Step]:
    """Each step changes at the same share of the way from its sample to the next."""
    bids = [*bids[: -1 : math.ceil(len(bids) / _MOST_STEPS)], bids[-1]]
    gaps = list(pairwise(bids))
    early = sum((right - left) * levels[right] for left, right in gaps)
    late = sum((right - left) * levels[left] for left, right in gaps)
    share = Fraction(area.value - early, late - early) if late != early else Fraction(0)
    share = min(max(share, Fraction(0)), Fraction(1))
    for left, right in gaps:
        until = left + Fraction(str(float((right - left) * share)))
        yield Step(min(until, right), levels[left])
    yield Step(area.high, levels[area.high])
