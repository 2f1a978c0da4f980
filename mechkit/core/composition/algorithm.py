"""Algorithm 1: run A1, create A2's instance from its solution, run A2, and add the workloads."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.composition.inner import from_parts, running, solve_by
from mechkit.core.composition.rule import Rule, Steps
from mechkit.core.composition.smooth_steps import SmoothSteps
from mechkit.core.composition.stage_steps import StageSteps
from mechkit.core.oracles.protocol import Oracle, Stage
from mechkit.core.oracles.trace import trace
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import Assemble, CreateInstance, Feasible, FirstStage, SecondStage
from mechkit.core.values.allocation import Allocation, capped
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.domain import Domain
from mechkit.core.values.side import Side, market_of, side_of
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import ContractError, InputError


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Composition(Rule):
    """A2 ⋄ A1, or A1 alone: a mechanism as it runs. A1 is a plain function, or an `inner` rule.

    `oracles` holds, for each stage, those that suit it. The first is the one that prices. A continuous
    stage has none.
    The fields named `own_` are what its author stated. Where those are empty, the inner rule's count.
    """

    keeps_bids: ClassVar[bool] = True

    name: str
    first: FirstStage
    create_instance: CreateInstance | None
    second: SecondStage | None
    domain: Domain
    oracles: tuple[tuple[Oracle, ...], ...]
    ratio: Fraction | str | None
    planned_ratio: Callable[[Fraction], Fraction | int] | None
    solves: str
    feasible: Feasible | None
    own_assemble: Assemble | None
    own_payment_rule: PaymentFunction | None
    own_not_truthful: str
    own_minimises_cost: bool | None
    settings: Mapping[str, Any] = attrs.Factory(dict)
    """At the root of a tree, the user's settings that can change its result."""
    rounding_seed: str | None = None
    """The seed of `own_assemble`, if that draws lots."""
    mirror: "Composition | None" = None
    """At the root of a two-sided mechanism, the same one resolved for the agents of the other side."""

    def allocate(self, problem: Any, bids: Bids) -> Allocation:
        return self.complete(problem, bids, self.first(problem, bids))

    def complete(self, problem: Any, bids: Bids, first: Solution) -> Allocation:
        """Return the allocation that steps 2 and 3 of Algorithm 1 give, after A1 has returned `first`."""
        if self.create_instance is None or self.second is None:
            return Allocation(first, None, frozenset(), first.workloads)
        instance = self.create_instance(problem, first)
        selected = self.second(instance, bids)
        return Allocation(first, instance, selected, first.workloads.plus(dict.fromkeys(selected, 1)))

    def assemble(self, problem: Any, allocation: Allocation, caps: Mapping[int, Work]) -> Any:
        """Return the final solution (step 4 of Algorithm 1), after checking that it is feasible."""
        obliged, solution = self.obliged(problem, len(allocation.workloads)), None
        caps = {agent: min(cap, obliged[agent]) for agent, cap in caps.items()}
        with blaming(repr(self)):
            if (allocation.workloads.array < obliged.array).any():
                raise ContractError("an agent got less than its obliged workload")
            if self.inner:
                of_inner = self.inner.assemble(problem, allocation.first.detail.allocation, caps)
                solution = None if self.second else of_inner
            awarded = capped(allocation, caps)
            if self.own_assemble:
                draws = {"rng": Random(self.rounding_seed)} if self.rounding_seed else {}
                solution = self.own_assemble(problem, awarded, **draws)
            if self.feasible and not self.feasible(problem, awarded.workloads, solution):
                raise ContractError("the solution is not feasible")
        return solution

    def solves_behind(self, problem: Any, allocation: Allocation) -> list[tuple[Stage, Any, Any]]:
        """Return each stage, with what it was given and what it returned."""
        solves: list[tuple[Stage, Any, Any]] = [(self.first, problem, allocation.first)]
        if self.second:
            solves.append((self.second, allocation.instance, allocation.selected))
        return solves

    def steps(self, problem: Any, bids: Bids, allocation: Allocation, terms: Sequence[Terms]) -> Steps:
        first, inner, oracles = self.first, self.inner, self.pricing_oracles
        if first.continuous and not (inner and inner.keeps_areas):
            obliged = self.obliged(problem, len(bids))
            return SmoothSteps(first, problem, bids, allocation.workloads, obliged, terms)
        if self._is_optimal_on_steps:
            function = partial(solve_by, self)
            whole = attrs.evolve(first, function=function, minimises_cost=True, draws_lots=False, settings={})
            solved = Allocation(Solution(allocation.workloads), None, frozenset(), allocation.workloads)
            return StageSteps(whole, None, None, [trace], problem, bids, solved, terms)
        if inner and oracles in ([], [from_parts]):  # nothing follows, so the solutions are not needed
            return inner.steps(problem, bids, allocation.first.detail.allocation, terms)
        return StageSteps(first, self.create_instance, self.second, oracles, problem, bids, allocation, terms)

    @property
    def _is_optimal_on_steps(self) -> bool:
        """Whether the rule is optimal and bids come in steps. Its price is then VCG's; its stages may not know it."""
        return bool(self.domain.step and self.own_minimises_cost and not self.first.plan)

    def obliged(self, problem: Any, agents: int) -> Workloads:
        return self.first.obliged_workloads(problem, agents)

    def payment_rule(self) -> PaymentFunction | None:
        if self.own_payment_rule or not self.inner:
            return self.own_payment_rule
        if self.second and self.inner.has_own_payment_rule:
            raise InputError(
                f"{self.first!r} has a payment rule of its own, which says nothing of {self.second!r} after it. "
                f"Give payment_rule= to {self!r} itself"
            )
        return self.inner.payment_rule()

    @property
    def has_own_payment_rule(self) -> bool:
        return bool(self.own_payment_rule or (self.inner and self.inner.has_own_payment_rule))

    @property
    def minimises_cost(self) -> bool:
        if self.second and self.first.plan:
            return self.second.minimises_cost
        if self.own_minimises_cost is not None:
            return self.own_minimises_cost
        return not self.second and (self.inner or self.first).minimises_cost

    @property
    def not_truthful(self) -> str:
        return self.own_not_truthful or (self.inner.not_truthful if self.inner else "")

    @property
    def untruthful_payments(self) -> str:
        """The reason that its payment rule admits for not being truthful. That rule is told the only stage, or None."""
        if not self.own_payment_rule:
            return self.inner.untruthful_payments if self.inner else ""
        admission = getattr(self.own_payment_rule, "not_truthful", None)
        if not callable(admission):
            return ""
        *around, innermost = self.descendants()
        is_alone = all(len(each.parts) == 1 and each.keeps_bids for each in around)
        assert isinstance(innermost, Composition)
        has_second = any(each.second for each in compositions_in(self))
        return str(admission(innermost.first if is_alone and not has_second else None))

    @property
    def gives_solution(self) -> bool:
        return bool(self.own_assemble or (self.inner and not self.second and self.inner.gives_solution))

    @property
    def side(self) -> Side:
        return side_of(self.first)

    @property
    def two_sided(self) -> bool:
        return self.first.two_sided

    def facing(self, side: Side) -> "Composition":
        if self.mirror is None or side == self.side:
            return self
        return attrs.evolve(
            self.mirror, mirror=attrs.evolve(self, mirror=None), own_payment_rule=self.own_payment_rule
        )

    @property
    def stages(self) -> tuple[Stage, ...]:
        return (self.first, self.second) if self.second else (self.first,)

    @property
    def pricing_oracles(self) -> list[Oracle]:
        return [suited[0] for suited in self.oracles if suited]

    @property
    def inner(self) -> Rule | None:
        inner: Rule | None = self.first.operator
        return inner

    @property
    def parts(self) -> tuple[Rule, ...]:
        return (self.inner,) if self.inner else ()

    def with_parts(self, parts: Iterable[Rule]) -> Self:
        inner = next(iter(parts), None)
        return attrs.evolve(self, first=running(self.first, inner)) if inner else self

    def description(self) -> dict[str, Any]:
        described: dict[str, Any] = {
            "mechanism": self.name,
            "side": market_of(self.first).words.name,
            "settings": self.settings,
            "stages": [[stage.name, stage.seed if stage.draws_lots else None] for stage in self.stages],
            "create_instance": self.create_instance and self.create_instance.name,
            "inner": self.inner and self.inner.description(),
        }
        if self.first.divides_work:
            described["work"] = "continuous" if self.first.continuous else "divisible"
        # A buyer's curve begins at the lowest bid.
        if self.domain.is_limited or (self.domain.low < 0 and market_of(self.first).selling):
            described["domain"] = repr(self.domain)
        if self._is_optimal_on_steps:
            described["optimal"] = True
        if self.first.plan:
            described["plan"] = list(map(str, self.first.plan.figures))
        return described

    def __repr__(self) -> str:
        return f"mechanism {self.name!r}"


def compositions_in(rule: Rule) -> Iterator[Composition]:
    return (each for each in rule.descendants() if isinstance(each, Composition))


def stages_in(rule: Rule) -> Iterator[Stage]:
    return (stage for each in compositions_in(rule) for stage in each.stages)
