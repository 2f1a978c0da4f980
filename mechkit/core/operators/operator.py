"""What the operators share: each runs other rules, and gets its curves from theirs, so their oracles still serve."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.composition.pricer import Pricer
from mechkit.core.composition.rule import Reserves, Rule, Steps
from mechkit.core.composition.thresholds import Step
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentRule
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import InputError


@attrs.frozen
class Runs:
    """The allocations of the parts that ran, and the part that was picked, if one was."""

    done: dict[Rule, Allocation]
    picked: Rule | None = None

    def giving(self, workloads: Workloads) -> Allocation:
        return Allocation(Solution(workloads, self), None, frozenset(), workloads)


@attrs.frozen
class View:
    """One agent's curve in each part from the bid `start` upward, and each part's cost at `start`."""

    start: Fraction
    curve: Callable[[Rule], Curve]
    cost: Callable[[Rule], Fraction]


@attrs.frozen(eq=False, repr=False)
class Operator(Rule):
    """The first `giving` parts are those whose workloads can count. Any others only help to choose among them."""

    word: ClassVar[str]
    picks_one: ClassVar[bool] = True
    giving: ClassVar[int | None] = None
    parts: tuple[Rule, ...]
    weights: tuple[Fraction, ...] = ()
    seed: str | None = None

    @abstractmethod
    def combined(self, view: View) -> Iterator[Step]:
        """Its steps from `view.start` upward."""

    @staticmethod
    def keeps_optimality(weights: Sequence[Fraction]) -> bool:
        """Whether it minimises cost if its givers do."""
        return True

    def error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """By how much an error in the parts' thresholds can grow."""
        return 1

    def area_error(self, curves: Mapping[Rule, Curve]) -> Fraction:
        return max(curve.area_error for curve in curves.values())

    @property
    def givers(self) -> tuple[Rule, ...]:
        return self.parts[: self.giving]

    def with_parts(self, parts: Iterable[Rule]) -> Self:
        return attrs.evolve(self, parts=tuple(parts))

    @property
    def side(self) -> Side:
        return self.parts[0].side

    @property
    def minimises_cost(self) -> bool:
        return self.keeps_optimality(self.weights) and all(part.minimises_cost for part in self.givers)

    @property
    def not_truthful(self) -> str:
        return next((part.not_truthful for part in self.givers if part.not_truthful), "")

    @property
    def gives_solution(self) -> bool:
        return self.picks_one and any(part.gives_solution for part in self.givers)

    @property
    def has_own_payment_rule(self) -> bool:
        return any(part.has_own_payment_rule for part in self.givers)

    def payment_rule(self) -> PaymentRule | None:
        """A part's rule is for that part's curve, which is not the operator's."""
        for part in self.givers:
            if part.has_own_payment_rule:
                raise InputError(
                    f"{part!r} has a payment rule of its own, which a {self.word} cannot honour. "
                    f"Give payment_rule= to the {self.word} itself"
                )
        return None

    def obliged(self, problem: Any, agents: int) -> Workloads:
        """Work that another choice of part would spare is paid."""
        each = [part.obliged(problem, agents) for part in self.givers]
        return Workloads.of(map(min, zip(*each, strict=True)), agents, divisible=True)

    def assemble(self, problem: Any, allocation: Allocation, caps: Mapping[int, Work]) -> Any:
        runs: Runs = allocation.first.detail
        solutions = {}
        for part, own in runs.done.items():
            counts = runs.picked in (part, None)
            solutions[part] = part.assemble(problem, own, caps if counts else {})
        return solutions[runs.picked] if runs.picked else None

    def steps(self, problem: Any, bids: Bids, allocation: Allocation, reserves: Reserves) -> Steps:
        runs: Runs = allocation.first.detail
        obliged = self.obliged(problem, len(bids))

        @cache
        def pricer(part: Rule) -> Pricer[Rule]:
            return Pricer(part, problem, bids, runs.done.get(part) or part.allocate(problem, bids), reserves)

        @cache
        def cost_at_bids(part: Rule) -> Fraction:
            return bids.cost(pricer(part).allocation.workloads)

        def steps(agent: int, low: Fraction, high: Limit) -> Iterator[Step]:
            curves: dict[Rule, Curve] = {}

            def curve(part: Rule) -> Curve:
                if part not in curves:
                    curves[part] = pricer(part).curve(agent, low, high)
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

    def description(self) -> dict[str, Any]:
        return {
            "operator": self.word,
            "weights": list(map(str, self.weights)),
            "parts": [part.description() for part in self.parts],
        }

    def __repr__(self) -> str:
        return f"the {self.word} of {' and '.join(map(repr, self.givers))}"


def segments(start: Fraction, curves: Iterable[Curve]) -> Iterator[tuple[Fraction, Limit]]:
    """The ranges of bids on which all these curves are flat."""
    points = sorted({start, *(threshold for curve in curves for threshold in curve.thresholds)})
    yield from pairwise(points)
    yield points[-1], UNBOUNDED
