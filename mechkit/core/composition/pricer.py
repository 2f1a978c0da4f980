"""The workload curves of one allocation."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic

import attrs

from mechkit.core.composition.rule import Reserves, SomeRule, Steps
from mechkit.core.composition.thresholds import Step, curve_of
from mechkit.core.stages.blame import blaming
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import Claim, Market
from mechkit.core.values.curve import Curve
from mechkit.core.values.workloads import Workloads
from mechkit.errors import ContractError


@attrs.frozen(eq=False)
class Pricer(Generic[SomeRule]):
    """The oracles are prepared on first use, and share that work across agents."""

    rule: SomeRule
    problem: Any
    bids: Bids
    allocation: Allocation
    reserves: Reserves = ()
    runners_up: Mapping[int, Fraction] = attrs.Factory(dict)
    """For each agent that several owners bid for, the best losing bid."""

    @cached_property
    def obliged(self) -> Workloads:
        return self.rule.obliged(self.problem, len(self.bids))

    @cached_property
    def unpaid(self) -> Workloads:
        """The obliged work that no rival could take."""
        return self.obliged.plus({agent: -self.obliged[agent] for agent in self.runners_up})

    @cached_property
    def limits(self) -> Reserves:
        """Where each payment's integral ends."""
        limits, side = list(self.reserves), self.rule.side
        for agent, bid in self.runners_up.items():
            limits[agent] = Fraction(side.best(bid, side.limit(limits[agent])))
        return limits

    @cached_property
    def market(self) -> Market:
        return Market(self.problem, self.bids, self.allocation.workloads)

    def curve_from_bid(self, agent: int) -> Curve:
        """The part of the curve that the payment depends on, with the workload really given at the bid."""
        bid, workload = self.bids[agent], self.allocation.workloads[agent]
        low, high = self.rule.side.span(bid)
        with self._blaming(agent):
            steps = self._steps_between(agent, low, high)
            at_bid = Step(bid, workload)
            return self._checked(agent, low, [at_bid, *steps] if low == bid else [*steps, at_bid])

    def claim(self, agent: int) -> Claim:
        side, curve = self.rule.side, self.curve_from_bid(agent)
        if (runner_up := self.runners_up.get(agent)) is not None:
            curve = curve._against(runner_up, side)
        terms = self.allocation.workloads[agent], self.unpaid[agent], self.reserves[agent]
        return Claim(self.bids[agent], *terms, curve, side.selling, market=self.market, runner_up=runner_up)

    def curve(self, agent: int, low: Fraction = Fraction(0), high: Limit = UNBOUNDED) -> Curve:
        """Between two bids, the real one among them. It says nothing true of the bids above `high`."""
        with self._blaming(agent):
            return self._checked(agent, low, self._steps_between(agent, low, high))

    def _steps_between(self, agent: int, low: Fraction, high: Limit) -> list[Step]:
        bid, workload = self.bids[agent], self.allocation.workloads[agent]
        is_loser = workload <= self.obliged[agent]
        if low == high or (is_loser and (low, high) == self.rule.side.span(bid)):
            return [Step(high, workload)]  # no worse bid can win more
        steps = []
        for step in self._steps(agent, low, high):
            steps.append(step._replace(until=min(step.until, high)))
            if step.until >= high:
                break
        return steps

    def _checked(self, agent: int, start: Fraction, steps: list[Step]) -> Curve:
        curve = curve_of(start, steps, self.rule.side)
        if min(curve.workloads) < self.obliged[agent]:
            raise ContractError("the workload falls below the obliged one")
        return curve

    def _blaming(self, agent: int) -> AbstractContextManager[None]:
        return blaming(f"{self.rule!r}, pricing the agent at position {agent}")

    @cached_property
    def _steps(self) -> Steps:
        return self.rule.steps(self.problem, self.bids, self.allocation, self.limits)
