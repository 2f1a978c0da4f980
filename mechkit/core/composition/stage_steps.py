"""Theorem 3.5: ask each stage's oracle, and join the answers by Theorem 3.3."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import attrs

from mechkit.core.composition.shared_curve import SharedCurve
from mechkit.core.composition.thresholds import Step, composed_steps
from mechkit.core.oracles.axis import TrialError
from mechkit.core.oracles.protocol import (
    FirstThresholds,
    Oracle,
    Piece,
    SecondThreshold,
    as_threshold,
    rebid_by,
)
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import CreateInstance, FirstStage, SecondStage
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.margin import Margin, Threshold
from mechkit.core.values.side import side_of
from mechkit.core.values.terms import Terms
from mechkit.core.values.within import bid_inside
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Solution


@attrs.frozen(eq=False)
class StageSteps:
    """The steps of each agent's curve, found by the `oracles`, of which there is one for each stage."""

    first: FirstStage
    create_instance: CreateInstance | None
    second: SecondStage | None
    oracles: Sequence[Oracle]
    problem: Any
    bids: Bids
    allocation: Allocation
    terms: Sequence[Terms]
    _shared: dict[int, tuple[Curve, SharedCurve]] = attrs.field(factory=dict, init=False)
    """Each curve that the oracle has shared, by its `id`. It is kept, so that no other can get that `id`."""

    def __call__(self, agent: int, low: Fraction, high: Limit) -> Iterator[Step]:
        declared = tuple(Margin(oracle.tolerance) for oracle in self.oracles if oracle.tolerance)
        pieces, beta = self._pieces(agent, low), partial(self._beta, agent)
        for step in composed_steps(agent, (low, high), pieces, beta, side_of(self.first)):
            yield step._replace(margins=step.margins + declared)

    def rebid(self, changes: Mapping[int, Limit]) -> dict[int, Work] | None:
        """Return the workloads that change with these bids, or None if only a solve can tell."""
        if self.second:
            return None
        with self._blaming_the_first():
            return rebid_by(self._first_thresholds, changes, len(self.bids))

    def scaled_curve(self, agent: int, start: Fraction) -> Curve | None:
        """Return a winner's curve from `start` through its worse bids, if the oracle has one that winners share."""
        if self.second or self.oracles[0].tolerance:
            return None
        with self._blaming_the_first():
            if not hasattr(thresholds := self._first_thresholds, "shared_curve"):
                return None
            curve, weight = thresholds.shared_curve(agent)
            if id(curve) not in self._shared:
                self._shared[id(curve)] = curve, SharedCurve.of(curve, side_of(self.first))
            _, shared = self._shared[id(curve)]
            return shared.from_bid(
                Fraction(weight), start, self.bids[agent], self.allocation.workloads[agent]
            )

    def _blaming_the_first(self) -> blaming:
        return blaming(f"{self.oracles[0]!r} of {self.first!r}")

    def _pieces(self, agent: int, start: Fraction) -> Iterator[Piece]:
        with self._blaming_the_first():
            try:
                yield from self._first_thresholds(agent, start)
            except TrialError as error:
                self._forgive(error, agent)
                yield Piece(UNBOUNDED, error.result)

    def _beta(self, agent: int, solution: Solution | Work, low: Fraction, high: Limit) -> Threshold:
        side, solved = side_of(self.first), self.allocation
        best_bid = side.best(high, low)
        never = Threshold(best_bid)
        if self.create_instance is None:
            return never
        if not isinstance(solution, Solution):
            solution = self._solution_between(agent, solution, low, high)
        if solution is not solved.first:
            instance = self.create_instance(self.problem, solution)
        elif agent not in solved.selected and not side.is_better(best_bid, self.bids[agent]):
            return never  # A2 is monotone, and passed the agent over at a bid as good as any of these
        else:
            instance = solved.instance
        with blaming(f"{self.oracles[1]!r} of {self.second!r}"):
            try:
                return as_threshold(self._second_threshold(agent, instance, low, high))
            except TrialError as error:
                self._forgive(error, agent)
                return Threshold(UNBOUNDED)

    def _solution_between(self, agent: int, workload: Work, low: Fraction, high: Limit) -> Solution:
        if workload == self.allocation.first.workloads[agent]:
            return self.allocation.first  # A1 is stable
        return self.first(self.problem, self.bids.replace(agent, bid_inside(self.first.domain, low, high)))

    def _forgive(self, error: TrialError, agent: int) -> None:
        """Raise the error if the agent's payment depends on bids that the stage could not take."""
        _, needed = side_of(self.first).span(self.bids[agent], self.terms[agent].limit)
        if error.reached is None or error.reached < needed:
            error.reached = None  # its result is this stage's, and of no use to a mechanism around it
            raise error

    @cached_property
    def _first_thresholds(self) -> FirstThresholds:
        prepare = self.oracles[0].function
        thresholds: FirstThresholds = prepare(self.first, self.problem, self.bids, self.allocation.first)
        return thresholds

    @cached_property
    def _second_threshold(self) -> SecondThreshold:
        prepare, solved = self.oracles[1].function, self.allocation
        threshold: SecondThreshold = prepare(self.second, solved.instance, self.bids, solved.selected)
        return threshold
