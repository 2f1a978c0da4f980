"""Operators whose parts all see the same bids, so that an agent's curves in them lie over one axis."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

import attrs

from mechkit.core.composition.curves import Curves
from mechkit.core.composition.rule import Rule, Steps
from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.operator import Operator, Runs
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.terms import Terms


@attrs.frozen
class View:
    """One agent's curve in each part from the bid `start` upward, and each part's cost at `start`."""

    start: Fraction
    curve: Callable[[Rule], Curve]
    cost: Callable[[Rule], Fraction]


@attrs.frozen(eq=False, repr=False)
class Overlay(Operator):
    @abstractmethod
    def combined(self, view: View) -> Iterator[Step]:
        """Its steps from `view.start` upward."""

    def error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """By how much an error in the parts' thresholds can grow."""
        return 1

    def area_error(self, curves: Mapping[Rule, Curve]) -> Fraction:
        return max(curve.area_error for curve in curves.values())

    def steps(self, problem: Any, bids: Bids, allocation: Allocation, terms: Sequence[Terms]) -> Steps:
        runs: Runs = allocation.first.detail
        obliged = self.obliged(problem, len(bids))

        @cache
        def solved(part: Rule) -> Curves[Rule]:
            return Curves(part, problem, bids, runs.done.get(part) or part.allocate(problem, bids), terms)

        @cache
        def cost_at_bids(part: Rule) -> Fraction:
            return bids.cost(solved(part).allocation.workloads)

        def steps(agent: int, low: Fraction, high: Limit) -> Iterator[Step]:
            curves: dict[Rule, Curve] = {}

            def curve(part: Rule) -> Curve:
                if part not in curves:
                    curves[part] = solved(part).between(agent, low, high)
                return curves[part]

            def cost(part: Rule) -> Fraction:
                return cost_at_bids(part) - Fraction(curve(part).area(low, bids[agent]))

            for step in self.combined(View(low, curve, cost)):
                step = self._with_margins(step, curves)
                if self.side.is_final(step.workload, obliged[agent]) and step.until > low:
                    yield step._replace(until=UNBOUNDED)  # the parts that would run beyond need not be priced
                    return
                yield step

        return steps

    def _with_margins(self, step: Step, curves: Mapping[Rule, Curve]) -> Step:
        margins = [margin for curve in curves.values() for margin in curve._margins]
        if not margins:
            return step
        factor, area = self.error_factor(curves.values()), self.area_error(curves)
        return step._replace(
            margins=tuple(
                attrs.evolve(each, tolerance=each.tolerance * factor, area=area) for each in margins
            )
        )


def segments(start: Fraction, curves: Iterable[Curve]) -> Iterator[tuple[Fraction, Limit]]:
    """The ranges of bids on which all these curves are flat."""
    points = sorted({start, *(threshold for curve in curves for threshold in curve.thresholds)})
    yield from pairwise(points)
    yield points[-1], UNBOUNDED
