"""An operator's thresholds, from its parts' curves. So their own oracles still serve."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from mechkit.core.composition.algorithm import allocate
from mechkit.core.composition.thresholds import Step, curve_of
from mechkit.core.operators.protocol import View
from mechkit.core.oracles.protocol import FirstThresholds, Near, Oracle, Piece, oracle
from mechkit.core.oracles.trace import trace
from mechkit.core.payments.pricer import Pricer
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.amounts import Limit, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.workloads import Solution


@oracle(serves=lambda stage: isinstance(stage, FirstStage) and stage.operator is not None)
def from_parts(
    stage: FirstStage, problem: Any, bids: Bids, solved: Solution, oracles: Sequence[tuple[Oracle, ...]] = ()
) -> FirstThresholds:
    """Exact thresholds of a nested mechanism, a sum, a switch or a lottery, from those of its parts."""
    return _FromParts(stage, problem, bids, solved, oracles)


class _FromParts:
    def __init__(
        self,
        stage: FirstStage,
        problem: Any,
        bids: Bids,
        solved: Solution,
        oracles: Sequence[tuple[Oracle, ...]],
    ) -> None:
        self._stage, self._problem, self._bids, self._solved = stage, problem, bids, solved
        self._oracles = oracles
        self._pricers: dict[Any, Pricer] = {}
        self._costs: dict[int, Fraction] = {}

    def _pricer(self, index: int, reserves: Sequence[Fraction | None]) -> Pricer:
        part = self._stage.operator.parts[index]
        if part not in self._pricers:
            solved = self._solved.detail.done.get(index) or allocate(part, self._problem, self._bids)
            oracles = self._oracles[index] if self._oracles else (trace,) * len(part.stages)
            self._pricers[part] = Pricer(part, self._problem, self._bids, solved, oracles, reserves)
        return self._pricers[part]

    def steps(
        self, agent: int, whole: bool, limits: list[Limit], reserves: Sequence[Fraction | None] = ()
    ) -> Iterator[Step]:
        """What a `Pricer` needs if no second stage follows. It takes no solve."""
        bid, curves = self._bids[agent], dict[int, Curve]()
        start = Fraction(0) if whole or self._stage.selling else bid

        def curve(index: int) -> Curve:
            if index not in curves:
                pricer = self._pricer(index, reserves)
                found = curves[index] = pricer.whole_curve(agent) if whole else pricer.curve_from_bid(agent)
                if found.tolerance:
                    tolerance = found.tolerance * self._stage.operator.error_factor(curves.values())
                    limits.extend(Near.of(start, tolerance, why) for why in found.searched_because or [""])
            return curves[index]

        def cost(index: int) -> Fraction:
            if index not in self._costs:
                self._costs[index] = self._bids.cost(self._pricer(index, reserves).allocation.workloads)
            return self._costs[index] - Fraction(curve(index).area(start, bid))

        steps: Iterator[Step] = self._stage.operator.steps(View(start, curve, cost))
        return steps

    def __call__(self, agent: int, start: Fraction) -> Iterator[Piece]:
        """A second stage needs whole solutions, so each further step takes a solve."""
        bid, limits = self._bids[agent], list[Limit]()
        whole = start < bid or self._stage.selling
        steps = list(self.steps(agent, whole, limits))
        worst = max(
            (each for each in limits if isinstance(each, Near)), key=lambda each: each.tolerance, default=None
        )
        for low, high, workload in curve_of(
            Fraction(0) if whole else bid, steps, Fraction(0), self._stage.selling
        ).steps():
            if max(low, start) < high:
                solution = self._solved
                if workload != solution.workloads[agent]:
                    solution = self._stage(self._problem, self._bids.replace(agent, well_inside(low, high)))
                is_near = worst is not None and isinstance(high, Fraction)
                yield Piece(
                    Near.of(Fraction(high), worst.tolerance, worst.why)
                    if worst is not None and is_near
                    else high,
                    solution,
                )
