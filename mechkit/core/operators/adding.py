"""The sum of mechanisms.

Lemma. A sum of monotone workloads with natural multipliers is natural and monotone. Its thresholds are those of
its terms. No term sees another's solution, so none need be stable.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import ClassVar

import attrs

from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.protocol import Operator, View, segments
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.workloads import Workloads


@attrs.frozen(eq=False, repr=False)
class Sum(Operator):
    """Several mechanisms' workloads, added."""

    picks_one: ClassVar[bool] = False
    multipliers: tuple[int, ...]

    def workloads(self, run: Callable[[int], Allocation], chosen: int) -> Workloads:
        each = [run(index).workloads for index in range(len(self.parts))]
        return Workloads.of(self.obliged(each), len(each[0]))

    def obliged(self, each: Sequence[Workloads]) -> Iterable[int]:
        return map(self._added, zip(*each, strict=True))

    def steps(self, view: View) -> Iterator[Step]:
        curves = [view.curve(index) for index in range(len(self.parts))]
        for low, high in segments(view.start, curves):
            yield high, self._added(curve(low) for curve in curves)

    def _added(self, workloads: Iterable[int]) -> int:
        return sum(times * workload for times, workload in zip(self.multipliers, workloads, strict=True))
