"""What an operator is: a first stage that runs other mechanisms, and gets its curves from theirs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, ClassVar

import attrs

from mechkit.core.composition.algorithm import allocate, assemble
from mechkit.core.composition.thresholds import Step
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import InputError


@attrs.define
class Runs:
    """The parts' allocations at one profile of bids, by position. All compare equal, as a solution's `detail`."""

    done: dict[int, Allocation] = attrs.field(factory=dict, eq=False, repr=False)
    chosen: tuple[Mechanism, Allocation] | None = attrs.field(default=None, eq=False, repr=False)


@attrs.frozen
class View:
    """One agent's curve in each part from the bid `start` upward, and each part's cost at `start`."""

    start: Fraction
    curve: Callable[[int], Curve]
    cost: Callable[[int], Fraction]


@attrs.frozen(eq=False, repr=False)
class Operator:
    """By default it picks one of its `parts`, and gives that one's solution."""

    picks_one: ClassVar[bool] = True
    parts: tuple[Mechanism, ...]

    @property
    def givers(self) -> Sequence[Mechanism]:
        """The parts whose workloads can count."""
        return self.parts

    def choose(self, cost: Callable[[int], Fraction]) -> int:
        return 0

    def workloads(self, run: Callable[[int], Allocation], chosen: int) -> Workloads:
        return run(chosen).workloads

    def obliged(self, each: Sequence[Workloads]) -> Iterable[int]:
        return map(min, zip(*each, strict=True))

    def steps(self, view: View) -> Iterator[Step]:
        for _, until, workload in view.curve(self.choose(view.cost)).steps():
            yield until, workload

    def error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """By how much an error in the parts' thresholds can grow."""
        return 1

    def drawn_by(self, seed: str) -> "Operator":
        return self

    def __call__(self, problem: Any, bids: Bids) -> Solution:
        runs = Runs()

        def run(index: int) -> Allocation:
            if (first := self.parts.index(self.parts[index])) not in runs.done:
                runs.done[first] = allocate(self.parts[index], problem, bids)
            return runs.done.setdefault(index, runs.done[first])

        chosen = self.choose(lambda index: bids.cost(run(index).workloads))
        runs.chosen = self.parts[chosen], run(chosen)
        return Solution(self.workloads(run, chosen), runs)

    def as_stage(self, name: str) -> FirstStage:
        if len({part.selling for part in self.parts}) > 1:
            raise InputError(f"{name} mixes mechanisms that buy with ones that sell")
        return FirstStage(
            self,
            name=name,
            takes=next((part.first.takes for part in self.parts if part.first.takes is not object), object),
            selling=self.parts[0].selling,
            stable=all(part.first.stable for part in self.givers),
            generator=next((part.generator for part in self.parts if part.generator), None),
            operator=self,
        )


def chosen_solution(problem: Any, allocation: Allocation) -> Any:
    """The `assemble` of an operator that picks one part. That part tests its own solution."""
    part, own = allocation.first.detail.chosen
    return assemble(part, problem, attrs.evolve(own, workloads=allocation.workloads))


def segments(start: Fraction, curves: Iterable[Curve]) -> Iterator[tuple[Fraction, Limit]]:
    """The ranges of bids on which all these curves are flat."""
    points = sorted({start, *(threshold for curve in curves for threshold in curve.thresholds)})
    yield from pairwise(points)
    yield points[-1], UNBOUNDED
