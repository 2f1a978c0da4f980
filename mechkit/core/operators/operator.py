"""What the operators share: each runs other rules, and gets its curves from theirs, so their oracles still serve."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.claim import PaymentRule
from mechkit.core.values.domain import Domain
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


@attrs.frozen(eq=False, repr=False)
class Operator(Rule):
    """The first `giving` parts are those whose workloads can count. Any others only help to choose among them."""

    word: ClassVar[str]
    picks_one: ClassVar[bool] = True
    giving: ClassVar[int | None] = None
    parts: tuple[Rule, ...]
    weights: tuple[Fraction, ...] = ()
    seed: str | None = None

    @staticmethod
    def keeps_optimality(weights: Sequence[Fraction]) -> bool:
        """Whether it minimises cost if its givers do."""
        return True

    @property
    def givers(self) -> tuple[Rule, ...]:
        return self.parts[: self.giving]

    def with_parts(self, parts: Iterable[Rule]) -> Self:
        return attrs.evolve(self, parts=tuple(parts))

    @property
    def side(self) -> Side:
        return self.parts[0].side

    @property
    def domain(self) -> Domain:
        return self.parts[0].domain

    @property
    def minimises_cost(self) -> bool:
        return self.keeps_optimality(self.weights) and all(part.minimises_cost for part in self.givers)

    @property
    def not_truthful(self) -> str:
        return next((part.not_truthful for part in self.givers if part.not_truthful), "")

    @property
    def untruthful_payments(self) -> str:
        return next(filter(None, (part.untruthful_payments for part in self.givers)), "")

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

    def description(self) -> dict[str, Any]:
        return {
            "operator": self.word,
            "weights": list(map(str, self.weights)),
            "parts": [part.description() for part in self.parts],
        }

    def __repr__(self) -> str:
        return f"the {self.word} of {' and '.join(map(repr, self.givers))}"
