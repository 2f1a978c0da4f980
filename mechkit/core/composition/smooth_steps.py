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
from mechkit.core.values.side import side_of
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work, exact_work
from mechkit.core.values.workloads import Workloads

AREA_ERROR = Fraction(1, 10**6)

_FLOAT_LIMIT = 1e-14
_SOLVER_NOISE = Fraction(1, 10**6)
"""By this share of the largest workload, a sample may lie on the wrong side of its neighbour."""

_MOST_STEPS = 48
_FADED = Fraction(1, 10**9)
_LEAST_EXCESS = 1e-5
"""A workload that falls as bid^-p, with p only so far above 1, cannot be told from one that falls as 1 / bid."""


@attrs.frozen(eq=False)
class SmoothSteps:
    """The steps of each agent's curve in a continuous stage. `solved` holds the workloads at the real `bids`."""

    stage: FirstStage
    problem: Any
    bids: Bids
    solved: Workloads
    obliged: Workloads
    terms: Sequence[Terms]

    def __call__(self, agent: int, low: Fraction, high: Limit) -> list[Step]:
        """Return the agent's steps. Ranges that the payment depends on are integrated, and the others only sampled."""
        own, domain = self.bids[agent], self.stage.domain
        paid_from, paid_to = side_of(self.stage).span(own, self.terms[agent].limit)
        scale = min((bid for bid in self.bids if bid), default=Fraction(1))
        workload = Integrand(lambda bid: self._workload(agent, bid), scale)
        allowed = self._allowed_error()
        marks = {low, high, own, paid_from, paid_to, domain.low, domain.most}
        ends = sorted(Fraction(mark) for mark in marks if low <= mark <= high and mark != UNBOUNDED)
        areas: list[Area] = []
        beyond = None
        try:
            if high == UNBOUNDED and domain.high is None:
                beyond = self._add_tail(ends, workload, self.obliged[agent], allowed)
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
        last = levels[areas[-1].high if areas else own] if beyond is None else self.obliged[agent]
        errors = sum(area.error for area in areas) + (beyond if beyond and paid_to == UNBOUNDED else 0)
        error = max(allowed, power_of_ten_above(2 * errors or allowed))
        first, *rest = [*steps, Step(UNBOUNDED, last)]
        return [first._replace(margins=(Margin(Fraction(0), area=error),)), *rest]

    def _workload(self, agent: int, bid: Fraction) -> Work:
        if bid == self.bids[agent]:
            return self.solved[agent]
        trial = guarded(self.bids.replace(agent, bid), self.bids)
        solve = partial(self.stage, self.problem)
        return at_trial_bid(solve, trial, self.bids, agent, is_smooth=True).workloads[agent]

    def _allowed_error(self) -> Fraction:
        """Return the error allowed in an area: `AREA_ERROR`, or less if all the amounts are small."""
        size = max(self.bids) * max(self.solved)
        return min(AREA_ERROR, power_of_ten_above(AREA_ERROR * (size or 1)))

    def _goal(self, workload: Integrand, low: Fraction, high: Fraction, allowed: Fraction) -> float:
        """Return the error to aim for in the area from `low` to `high`, which is no less than floats can resolve."""
        change = abs(workload(high) - workload(low))
        return max(float(allowed / 20), _FLOAT_LIMIT * float(max(low, max(self.bids)) * change))

    def _add_tail(
        self, ends: list[Fraction], workload: Integrand, obliged: Work, allowed: Fraction
    ) -> float | None:
        """Add a last end, and return the area that may lie beyond it. That is None if the workload does not fade.

        A workload that falls as bid^-p has the area workload * bid / (p - 1) beyond a bid.
        """
        start = max(ends[-1], self.bids.total(range(len(self.bids)))) or Fraction(1)
        if not side_of(self.stage).has_monopolists:
            ends.append(10 * start)
            return None
        first, count = workload(ends[-1]) - obliged, len(ends)
        if not first:
            return 0
        before, left_before, bid, beyond = start, workload(start) - obliged, 2 * start, math.inf
        while bid < HORIZON:
            left = workload(bid) - obliged
            if left <= 0:
                # If hardly anything was left, it may be floats that have rounded the rest to 0.
                ends.append(bid)
                return self._decided(beyond, first * start) if 0 < left_before < _FADED * first else 0
            excess = math.log(max(left_before, left) / left) / math.log(bid / before) - 1
            if excess <= _LEAST_EXCESS and left < _FADED * first and beyond == math.inf:
                break  # twice in a row it has faded no faster than 1 / bid
            beyond = 2 * float(left * bid) / excess if excess > _LEAST_EXCESS else math.inf
            if beyond < allowed / 1000 or (beyond < math.inf and 1000 * bid >= HORIZON):
                ends.append(bid)
                return self._decided(beyond, first * start)
            if beyond < math.inf and bid > start / _FADED:
                ends.append(bid)  # so long a tail is integrated far sooner in parts
            before, left_before, bid = bid, left, bid * (1000 if bid > 1000 * start else 10)
        ends[count:] = [10 * start]
        return None

    def _decided(self, beyond: float, size: Fraction) -> float:
        if beyond > size / 1000:
            raise TrialError(
                f"the workload in {self.stage!r} fades so slowly that no bid shows whether the area under it "
                "converges. Set a reserve, or give the stage a domain"
            )
        return beyond

    def _levels(self, workload: Integrand, own: Fraction) -> dict[Fraction, Work]:
        """Return the samples as short decimals, made monotone in spite of noise. The one at the real bid is kept."""
        samples, levels = workload.samples, {own: workload(own)}
        noise, sign = _SOLVER_NOISE * max(samples.values()), side_of(self.stage).sign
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
                    raise wrong_way(side_of(self.stage))
                levels[far] = level if way * (level - levels[near]) > 0 else levels[near]
        return levels


def _sketched(workload: Integrand, low: Fraction, high: Fraction) -> Area:
    """Return a rough area from a few samples, which are enough to plot the curve."""
    if workload(low) != workload(high):
        for part in range(1, _MOST_STEPS // 2):
            workload(low + (high - low) * Fraction(2 * part, _MOST_STEPS) ** 2)
    bids = workload.sampled(low, high)
    value = sum((right - left) * (workload(left) + workload(right)) for left, right in pairwise(bids))
    return Area(low, high, Fraction(value, 2), 0)


def _stairs(area: Area, bids: list[Fraction], levels: dict[Fraction, Work]) -> Iterator[Step]:
    """Yield steps that have the given area. Each ends at the same share of the way from its sample to the next."""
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
