"""Workload curves for one allocation: the stages' oracles, joined by Theorem 3.3."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import attrs

from mechkit.core.composition.thresholds import Step, composed_steps, curve_of
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.axis import TrialError
from mechkit.core.oracles.protocol import FirstThresholds, Near, Oracle, Piece, SecondThreshold, exact_limit
from mechkit.core.payments.floors import allocation_without
from mechkit.core.payments.formula import Claim
from mechkit.core.stages.blame import blaming
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import ContractError


@attrs.frozen(eq=False)
class Pricer:
    """`oracles` holds one for each stage. They are prepared on first use, and share that work across agents.

    A curve depends on `reserves` only if a stage fails at a trial bid above them. The `excluded` buyers bid
    below theirs, so they get nothing of what the `allocation` gives them.
    """

    mechanism: Mechanism
    problem: Any
    bids: Bids
    allocation: Allocation
    oracles: tuple[Oracle, ...]
    reserves: Sequence[Fraction | None] = ()
    excluded: Collection[int] = ()

    @cached_property
    def awarded(self) -> Allocation:
        return (
            allocation_without(self.allocation, self.excluded, self.obliged)
            if self.excluded
            else self.allocation
        )

    @cached_property
    def obliged(self) -> Workloads:
        return self.mechanism.first.obliged_workloads(self.problem, len(self.bids))

    def curve_from_bid(self, agent: int) -> Curve:
        """The part of the curve that the payment depends on, with the workload really given at the bid."""
        bid, workload = self.bids[agent], self.allocation.workloads[agent]
        if workload <= self.obliged[agent]:
            return Curve.flat(Fraction(0) if self.mechanism.selling else bid, workload)
        return self._curve(agent, whole=False)

    def claim(self, agent: int) -> Claim:
        workload, curve = self.allocation.workloads[agent], self.curve_from_bid(agent)
        return Claim(
            self.bids[agent],
            workload,
            self.obliged[agent],
            self.reserves[agent],
            curve,
            self.mechanism.selling,
        )

    def whole_curve(self, agent: int) -> Curve:
        return self._curve(agent, whole=True)

    def _curve(self, agent: int, whole: bool) -> Curve:
        bid, workload, selling = self.bids[agent], self.allocation.workloads[agent], self.mechanism.selling
        start, limits = Fraction(0) if whole or selling else bid, list[Limit]()
        with blaming(f"{self.mechanism!r}, pricing the agent at position {agent}"):
            steps: list[Step] = [] if whole or selling else [(bid, workload)]
            for until, level in self._steps(agent, start, whole, limits):
                steps.append((until, level))
                if self.mechanism.parts and not selling and level <= self.obliged[agent] and until > start:
                    steps[-1] = (UNBOUNDED, level)  # the parts that would run beyond here need not be priced
                    break
                if selling and not whole and until >= bid:
                    steps[-1:] = [(bid, level), (UNBOUNDED, workload)]
                    break
            searched = [limit for limit in limits if isinstance(limit, Near)]
            tolerance = max([each.tolerance for each in self.oracles] + [each.tolerance for each in searched])
            curve = curve_of(start, steps, tolerance, selling)
            if min(curve.workloads) < self.obliged[agent]:
                raise ContractError("the workload falls below the obliged one")
        reasons = tuple(dict.fromkeys(each.why for each in searched if each.why))
        return attrs.evolve(curve, searched_because=reasons) if reasons else curve

    def _steps(self, agent: int, start: Fraction, whole: bool, limits: list[Limit]) -> Iterator[Step]:
        """Each threshold that an oracle gives is added to `limits`."""
        if self.mechanism.second is None and self.mechanism.parts:
            with blaming(repr(self.oracles[0])):
                if direct := getattr(self._first_thresholds, "steps", None):
                    steps: Iterator[Step] = direct(agent, whole, limits, self.reserves)
                    return steps

        def pieces() -> Iterator[Piece]:
            with blaming(repr(self.oracles[0])):
                try:
                    for piece in self._first_thresholds(agent, start):
                        limits.append(piece.until)
                        yield piece
                except TrialError as error:
                    self._forgive(error, agent)
                    yield Piece(UNBOUNDED, error.result)

        def beta(solution: Solution, low: Fraction, high: Limit) -> Limit:
            limits.append(self._beta(agent, solution, low, high))
            return limits[-1]

        return composed_steps(agent, start, pieces(), beta, self.mechanism.selling)

    def _beta(self, agent: int, solution: Solution, low: Fraction, high: Limit) -> Limit:
        selling = self.mechanism.selling
        if self.mechanism.create_instance is None:
            return high if selling else low
        if solution is not self.allocation.first:
            instance = self.mechanism.create_instance(self.problem, solution)
        elif not selling and low >= self.bids[agent] and agent not in self.allocation.selected:
            return low  # A2 is monotone, and passed the agent over already
        else:
            instance = self.allocation.instance
        with blaming(repr(self.oracles[1])):
            try:
                return exact_limit(self._second_threshold(agent, instance, low, high))
            except TrialError as error:
                self._forgive(error, agent)
                return UNBOUNDED

    def _forgive(self, error: TrialError, agent: int) -> None:
        """Unless the payment depends on bids that the stage could not take."""
        needed = (
            self.bids[agent] if self.mechanism.selling else self.reserves[agent] if self.reserves else None
        )
        if needed is None or error.reached is None or error.reached < needed:
            raise error

    @cached_property
    def _first_thresholds(self) -> FirstThresholds:
        prepare = self.oracles[0].function
        thresholds: FirstThresholds = prepare(
            self.mechanism.first, self.problem, self.bids, self.allocation.first
        )
        return thresholds

    @cached_property
    def _second_threshold(self) -> SecondThreshold:
        prepare, solved = self.oracles[1].function, self.allocation
        threshold: SecondThreshold = prepare(
            self.mechanism.second, solved.instance, self.bids, solved.selected
        )
        return threshold
