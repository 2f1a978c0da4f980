"""The sum of mechanisms.

Lemma. A sum of monotone workloads with multipliers from 0 is monotone, and it is whole if they all are. Its thresholds
are those of its terms. No term sees another's solution, so none need be stable.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.operator import Runs
from mechkit.core.operators.overlay import Overlay, View, segments
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.work import Work, exact_work
from mechkit.core.values.workloads import Workloads


@attrs.frozen(eq=False, repr=False)
class Sum(Overlay):
    """The weights are the multipliers."""

    word: ClassVar[str] = "sum"
    picks_one: ClassVar[bool] = False

    def allocate(self, problem: Any, bids: Bids) -> Allocation:
        runs = Runs({part: part.allocate(problem, bids) for part in dict.fromkeys(self.parts)})
        return runs.giving(self._total([runs.done[part].workloads for part in self.parts]))

    def obliged(self, problem: Any, agents: int) -> Workloads:
        return self._total([part.obliged(problem, agents) for part in self.parts])

    def combined(self, view: View) -> Iterator[Step]:
        curves = [view.curve(part) for part in self.parts]
        for low, high in segments(view.start, curves):
            yield Step(high, self._added(curve(low) for curve in curves))

    def area_error(self, curves: Mapping[Rule, Curve]) -> Fraction:
        return Fraction(self._added(curves[part].area_error for part in self.parts))

    def _total(self, each: Sequence[Workloads]) -> Workloads:
        return Workloads.of(map(self._added, zip(*each, strict=True)), len(each[0]), divisible=True)

    def _added(self, workloads: Iterable[Work]) -> Work:
        return sum(times * workload for times, workload in zip(self._multipliers, workloads, strict=True))

    @cached_property
    def _multipliers(self) -> list[Work]:
        return list(map(exact_work, self.weights))
