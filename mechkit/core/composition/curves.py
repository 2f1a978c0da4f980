"""The workload curves of one allocation."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic

import attrs

from mechkit.core.composition.rule import SomeRule, Steps
from mechkit.core.composition.stage_steps import StageSteps
from mechkit.core.composition.thresholds import Step, curve_of
from mechkit.core.stages.blame import blaming
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import BUYING, SELLING
from mechkit.core.values.terms import Terms
from mechkit.core.values.within import curve_span, origin_of
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads
from mechkit.errors import ContractError


@attrs.frozen(eq=False)
class Curves(Generic[SomeRule]):
    """The algorithm's own curves, whatever the `terms`. The oracles are prepared on first use, and share that work."""

    rule: SomeRule
    problem: Any
    bids: Bids
    allocation: Allocation
    terms: Sequence[Terms]

    @cached_property
    def obliged(self) -> Workloads:
        return self.rule.obliged(self.problem, len(self.bids))

    def from_bid(self, agent: int) -> Curve:
        """Return the part of the curve that the payment depends on, with the workload really given at the bid."""
        if (own := self._of_its_side(agent)) is not self:
            return own.from_bid(agent)
        bid, workload = self.bids[agent], self.allocation.workloads[agent]
        low, high = curve_span(self.rule.domain, bid, self.rule.side)
        with self._blaming(agent):
            is_winner = low < high and workload > self.obliged[agent]
            if is_winner and self._only_stage and (curve := self._only_stage.scaled_curve(agent, low)):
                return self._at_least_obliged(agent, curve)
            steps = self._steps_between(agent, low, high)
            at_bid = Step(bid, workload)
            return self._checked(agent, low, [at_bid, *steps] if low == bid else [*steps, at_bid])

    def between(self, agent: int, low: Fraction | None = None, high: Limit = UNBOUNDED) -> Curve:
        """Return the agent's curve from `low` to `high`, which must enclose its bid. It is not valid above `high`."""
        if (own := self._of_its_side(agent)) is not self:
            return own.between(agent, low, high)
        low = origin_of(self.rule.domain) if low is None else low
        with self._blaming(agent):
            return self._checked(agent, low, self._steps_between(agent, low, high))

    def rebid(self, changes: Mapping[int, Limit]) -> dict[int, Work] | None:
        """Return the workloads that change with these bids, if the rule is one stage whose oracle can tell."""
        return self._only_stage.rebid(changes) if self._only_stage else None

    @property
    def _only_stage(self) -> StageSteps | None:
        """The steps of a rule that runs no other rule, whose oracles may offer more than pieces."""
        return self._steps if not self.rule.parts and isinstance(self._steps, StageSteps) else None

    def _of_its_side(self, agent: int) -> "Curves[Any]":
        return self if self.terms[agent].side.selling == self.rule.side.selling else self._of_the_other_side

    @cached_property
    def _of_the_other_side(self) -> "Curves[Any]":
        rule = self.rule.facing(BUYING if self.rule.side.selling else SELLING)
        if rule is self.rule:
            raise ContractError(f"{rule!r} is not two-sided, but has agents on both sides")
        allocation = rule.allocate(self.problem, self.bids)
        if allocation.workloads != self.allocation.workloads:
            raise ContractError(f"{rule!r} allocates otherwise when it is priced for the other side")
        return Curves(rule, self.problem, self.bids, allocation, self.terms)

    def _steps_between(self, agent: int, low: Fraction, high: Limit) -> list[Step]:
        bid, workload = self.bids[agent], self.allocation.workloads[agent]
        is_loser = workload <= self.obliged[agent]
        if low == high or (is_loser and (low, high) == curve_span(self.rule.domain, bid, self.rule.side)):
            return [Step(high, workload)]  # no worse bid can win more
        steps = []
        for step in self._steps(agent, low, high):
            steps.append(step._replace(until=min(step.until, high)))
            if step.until >= high:
                break
        return steps

    def _checked(self, agent: int, start: Fraction, steps: list[Step]) -> Curve:
        return self._at_least_obliged(agent, curve_of(start, steps, self.rule.side))

    def _at_least_obliged(self, agent: int, curve: Curve) -> Curve:
        if min(curve.workloads[0], curve.workloads[-1]) < self.obliged[agent]:
            raise ContractError("the workload falls below the obliged one")
        return curve

    def _blaming(self, agent: int) -> AbstractContextManager[None]:
        return blaming(f"{self.rule!r}, pricing the agent at position {agent}")

    @cached_property
    def _steps(self) -> Steps:
        return self.rule.steps(self.problem, self.bids, self.allocation, self.terms)
