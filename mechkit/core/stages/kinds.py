"""The three parts of Algorithm 1. Each wraps a plain function, and can still be called like it."""

import pkgutil
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from random import Random
from typing import Any, ClassVar, SupportsIndex, TypeAlias

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.stages.signatures import (
    annotated_type,
    has_parameter,
    name_of,
    require_parameters,
    summary_of,
)
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.side import Side
from mechkit.core.values.workloads import Solution, Workloads, WorkloadsLike, agent_index
from mechkit.errors import ContractError, WorkloadError

Check: TypeAlias = Callable[[Any], None]
"""Given the problem, raises `InputError` if it cannot be solved."""

Generator: TypeAlias = Callable[[Random, int], Auction]
"""Given a source of randomness and a rough number of agents, makes an auction to audit."""

Assemble: TypeAlias = Callable[[Any, Allocation], Any]
"""Given the problem and the allocation, builds the final solution: step 4 of Algorithm 1."""

Feasible: TypeAlias = Callable[[Any, Workloads, Any], bool]
"""Given the problem, the workloads and the assembled solution, says whether they solve it."""


@attrs.frozen(eq=False, repr=False)
class Part:
    """A named function. Its first parameter's annotation says what it `takes`."""

    kind: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]
    function: Callable[..., Any]
    name: str = attrs.field(default=attrs.Factory(lambda self: name_of(self.function), True), kw_only=True)
    takes: type = attrs.field(
        default=attrs.Factory(lambda self: annotated_type(self.function), True), kw_only=True
    )

    def __attrs_post_init__(self) -> None:
        require_parameters(self.function, self.parameters, repr(self))

    @property
    def summary(self) -> str:
        return summary_of(self.function)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """A decorator leaves the part under its function's name, so workers can import it from there."""
        module, name = (
            getattr(self.function, "__module__", "__main__"),
            getattr(self.function, "__name__", ""),
        )
        if module != "__main__" and getattr(sys.modules.get(module), name, None) is self:
            return pkgutil.resolve_name, (f"{module}:{name}",)
        return object.__reduce_ex__(self, protocol)

    def __repr__(self) -> str:
        return f"{self.kind} {self.name!r}"


@attrs.frozen(eq=False, repr=False, kw_only=True)
class _Stage(Part):
    """`compose` sets `selling`, and a run sets the `seed` of a function that has a parameter named rng."""

    minimises_cost: bool = False
    selling: bool = False
    draws_lots: bool = attrs.Factory(lambda self: has_parameter(self.function, "rng"), True)
    seed: str = "0"

    def __attrs_post_init__(self) -> None:
        keywords = ["rng"] if self.draws_lots else []
        require_parameters(self.function, self.parameters, repr(self), *keywords)

    @property
    def _side(self) -> Side:
        return Side.of(self.selling)

    def _run(self, given: Any, bids: Bids) -> Any:
        """Each solve gets the same draws, whatever the bids."""
        if self.draws_lots:
            return self.function(given, bids, rng=Random(self.seed))
        return self.function(given, bids)


@attrs.frozen(eq=False, repr=False, kw_only=True)
class FirstStage(_Stage):
    """A1: a stable step-integral monotone algorithm (Definition 3.1), from (problem, bids) to workloads."""

    kind: ClassVar[str] = "first stage"
    parameters: ClassVar[tuple[str, ...]] = ("problem", "bids")
    stable: bool = True
    max_workload: int | Callable[[Any], int] = 2**62
    obliged: Callable[[Any], WorkloadsLike] | None = None
    check: Check | None = None
    generator: Generator | None = None
    effort: int = 1
    operator: Any = None
    """The mechanisms that it runs, if it is no plain function."""

    def __call__(self, problem: Any, bids: Bids) -> Solution:
        with blaming(repr(self)):
            result = self._run(problem, bids)
            if isinstance(result, Solution):
                return Solution(Workloads.of(result.workloads, len(bids)), result.detail)
            return Solution(Workloads.of(result, len(bids)))

    def obliged_workloads(self, problem: Any, agents: int) -> Workloads:
        with blaming(f"the obliged workloads of {self!r}"):
            if self.operator and not self.obliged:
                return Workloads.of(self.operator.obliged(problem, agents), agents)
            return Workloads.of(self.obliged(problem) if self.obliged else {}, agents)


@attrs.frozen(eq=False, repr=False, kw_only=True)
class CreateInstance(Part):
    """From the problem and A1's solution to A2's instance. It is never handed the bids."""

    kind: ClassVar[str] = "CreateInstance"
    parameters: ClassVar[tuple[str, ...]] = ("problem", "solution")
    makes: type = attrs.Factory(lambda self: annotated_type(self.function, result=True), True)
    assemble: Assemble | None = None
    feasible: Feasible | None = None
    check: Check | None = None

    def __call__(self, problem: Any, solution: Solution) -> Any:
        with blaming(repr(self)):
            instance = self.function(problem, solution)
            if isinstance(instance, Iterator):
                raise ContractError(
                    "an instance is solved many times, so it cannot be an iterator: return a list"
                )
            return instance


@attrs.frozen(eq=False, repr=False, kw_only=True)
class SecondStage(_Stage):
    """A2: a monotone binary-demand algorithm, from (instance, bids) to the selected agents."""

    kind: ClassVar[str] = "second stage"
    parameters: ClassVar[tuple[str, ...]] = ("instance", "bids")

    def __call__(self, instance: Any, bids: Bids) -> frozenset[int]:
        with blaming(repr(self)):
            result: Iterable[int] = self._run(instance, bids)
            uses = result if isinstance(result, Mapping) else Counter(result)
            for agent, count in uses.items():
                if count not in (0, 1):
                    is_mask = set(uses) <= {0, 1} and sum(uses.values()) == len(bids)
                    hint = " (return the selected positions, not a 0 or 1 for each agent)" if is_mask else ""
                    raise WorkloadError(f"the agent at position {agent} is selected {count} times" + hint)
            return frozenset(agent_index(agent, len(bids)) for agent, count in uses.items() if count)
