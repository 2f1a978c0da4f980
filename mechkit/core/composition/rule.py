"""The interface that the paper's composition and every operator implement.

An allocation rule turns bids into workloads. A resolved mechanism is a tree of them, in which nothing is left to
decide: each variant has run, and the side, the seeds and the oracles are fixed.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

from mechkit.core.composition.thresholds import Step
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.domain import Domain
from mechkit.core.values.side import Side
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads

SomeRule = TypeVar("SomeRule", bound="Rule")

Steps: TypeAlias = Callable[[int, Fraction, Limit], Iterable[Step]]
"""An agent's workloads as its bid rises from a low bid to at least a high one. Its real bid lies in that range."""


class Rule(ABC):
    """An allocation rule. A member derives one property from the `parts`, or raises `InputError` if it is lost."""

    keeps_areas: ClassVar[bool] = False
    """Whether its curve's area follows from those of its parts, as it must if one of them is continuous."""

    keeps_bids: ClassVar[bool] = False
    """Whether its parts are known to see the bids as they are."""

    @property
    @abstractmethod
    def parts(self) -> "tuple[Rule, ...]":
        """The rules that it runs. One that stands here twice is run once."""

    @abstractmethod
    def with_parts(self, parts: "Iterable[Rule]") -> Self: ...

    @property
    @abstractmethod
    def side(self) -> Side: ...

    @property
    @abstractmethod
    def domain(self) -> Domain: ...

    @property
    @abstractmethod
    def minimises_cost(self) -> bool:
        """Whether it finds the best of a range of solutions that no bid changes."""

    @property
    @abstractmethod
    def not_truthful(self) -> str:
        """The reason why it gives no payments, if there is one."""

    @property
    @abstractmethod
    def untruthful_payments(self) -> str:
        """The reason why its payments are not truthful, if a payment rule admits one, however the lots fall."""

    @property
    @abstractmethod
    def gives_solution(self) -> bool:
        """Whether `assemble` builds anything."""

    @property
    @abstractmethod
    def has_own_payment_rule(self) -> bool:
        """Whether it has a payment rule of its own under any draw, since a refusal must not depend on the draw."""

    @abstractmethod
    def payment_rule(self) -> PaymentFunction | None:
        """Return the rule's own payment rule, or None if it pays by equation (2.2)."""

    @abstractmethod
    def obliged(self, problem: Any, agents: int) -> Workloads:
        """Return the work that no bid can change."""

    @abstractmethod
    def allocate(self, problem: Any, bids: Bids) -> Allocation: ...

    @abstractmethod
    def assemble(self, problem: Any, allocation: Allocation, caps: Mapping[int, Work]) -> Any:
        """Return the final solution, after checking that it and those of the parts that ran are feasible.

        The agents in `caps` get at most that much work in it.
        """

    @abstractmethod
    def steps(self, problem: Any, bids: Bids, allocation: Allocation, terms: Sequence[Terms]) -> Steps:
        """Prepare the work that agents share. The `terms` say at which bids a stage may fail without harm."""

    @abstractmethod
    def description(self) -> dict[str, Any]:
        """Return all that the curves depend on but the stages' code. Checkpoints keep its digest: never change it."""

    def facing(self, side: Side) -> "Rule":
        """Return the rule that prices the agents of this side. Only a two-sided mechanism has another than itself."""
        return self

    def descendants(self) -> "Iterator[Rule]":
        """Yield this rule and every rule below it."""
        yield self
        for part in dict.fromkeys(self.parts):
            yield from part.descendants()
