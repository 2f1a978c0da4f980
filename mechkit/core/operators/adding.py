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
from mechkit.core.operators.operator import Operator
from mechkit.core.operators.parts import PartCurves, RunPart
from mechkit.core.values.amounts import Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.work import Work, exact_work
from mechkit.core.values.workloads import Workloads


@attrs.frozen(eq=False, repr=False)
class Sum(Operator):
    """The operator that adds its parts' workloads, each multiplied by its weight."""

    keeps_areas: ClassVar[bool] = True
    keeps_bids: ClassVar[bool] = True

    def combine(self, problem: Any, bids: Bids, run: RunPart) -> Workloads:
        return self._total([run(part) for part in self.parts])

    def curve(self, curves: PartCurves) -> Iterator[tuple[Limit, Work]]:
        for _, high, workloads in curves.segments(self.parts):
            yield high, self._added(workloads)

    @property
    def keeps_optimality(self) -> bool:
        return True

    @property
    def divides_work(self) -> bool:
        return any(weight.denominator > 1 for weight in self.weights)

    def obliged(self, problem: Any, agents: int) -> Workloads:
        return self._total([part.first.obliged_workloads(problem, agents) for part in self.parts])

    def _area_error(self, curves: Mapping[Rule, Curve]) -> Fraction:
        return Fraction(self._added(curves[part].area_error for part in self.parts))

    def _total(self, each: Sequence[Workloads]) -> Workloads:
        return Workloads.of(map(self._added, zip(*each, strict=True)), len(each[0]), divisible=True)

    def _added(self, workloads: Iterable[Work]) -> Work:
        return sum(times * workload for times, workload in zip(self._multipliers, workloads, strict=True))

    @cached_property
    def _multipliers(self) -> list[Work]:
        return list(map(exact_work, self.weights))
