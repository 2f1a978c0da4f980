"""The three parts of Algorithm 1. Each wraps a plain function, and can still be called like it."""

import pkgutil
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from random import Random
from typing import Any, ClassVar, SupportsIndex, TypeAlias, TypeVar

import attrs
import numpy as np

from mechkit import plain
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.settings import settings_of
from mechkit.core.stages.signatures import (
    annotated_type,
    has_parameter,
    name_of,
    require_parameters,
    summary_of,
)
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.columns import column_names
from mechkit.core.values.domain import ANY_BID, Domain
from mechkit.core.values.side import side_of
from mechkit.core.values.within import bids_within
from mechkit.core.values.workloads import Solution, Workloads, WorkloadsLike, agent_index
from mechkit.errors import ContractError, InputError, SelectionError, require_flag

InputCheck: TypeAlias = Callable[[Any], None]
"""A function of the problem that raises `InputError` if it cannot be solved."""

Generator: TypeAlias = Callable[[Random, int], Auction]
"""A function that makes an auction to audit, from a source of randomness and a rough number of agents."""

Assemble: TypeAlias = Callable[..., Any]
"""A function of the problem, the allocation and maybe `rng`, which builds the final solution: step 4 of Algorithm 1."""

Feasible: TypeAlias = Callable[[Any, Workloads, Any], bool]
"""A function of the problem, the workloads and the assembled solution, which says whether they solve it."""

Result = TypeVar("Result")

_TIES_FOR_SOLVERS = (
    "If that came from bids.tie_broken, which is too long for numpy or a native solver, use bids.integers. "
    "A stage that stands alone needs no tie rule, and any other can minimise bids.tie_costs among the optima"
)
_WANTS_FLOATS = re.compile(
    r"ufunc|dtype\('O'\)|object arrays|'Fraction' object has no attribute '(log|exp|sqrt)"
)
_FLOATS_FOR_NUMPY = "Bids are exact fractions, so give them to numpy as np.array(bids, dtype=float)"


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
    columns: tuple[str, ...] | None = attrs.field(default=None, kw_only=True, converter=column_names)
    """The public columns that it reads, or None if it does not say."""

    def __attrs_post_init__(self) -> None:
        require_parameters(self.function, self.parameters, repr(self))

    @property
    def summary(self) -> str:
        return summary_of(self.function)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """Pickle the part by name if a decorator left it under its function's name, where workers can import it."""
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
    """The base of both stages. `compose` sets `selling`, and a run sets the `seed` of a function that takes rng.

    The function's other parameters after the bids are settings. A run puts the user's values in `settings`.
    """

    minimises_cost: bool = False
    selling: bool = False
    two_sided: bool = False
    draws_lots: bool = attrs.Factory(lambda self: has_parameter(self.function, "rng"), True)
    seed: str = "0"
    domain: Domain = ANY_BID
    settings: Mapping[str, Any] = attrs.Factory(dict)

    def __attrs_post_init__(self) -> None:
        require_flag(self.minimises_cost, "minimises_cost")
        require_flag(self.selling, "selling")
        require_flag(self.two_sided, "two_sided")
        if not isinstance(self.domain, Domain):
            raise InputError(f"the domain of {self!r} must be a mechkit.Domain, not {self.domain!r}")
        keywords = [*settings_of(self.function), *(["rng"] if self.draws_lots else [])]
        if has_parameter(self.function, "has_reserve"):
            keywords.append("has_reserve")
        require_parameters(self.function, self.parameters, repr(self), *keywords)

    def _run(self, given: Any, bids: Bids, read: Callable[[Any, Any, int], Result]) -> Result:
        """Call the function on bids moved into its domain, with the same draws in every solve, and read the result."""
        bids = bids_within(self.domain, bids, side_of(self))
        draws = {"rng": Random(self.seed)} if self.draws_lots else {}
        try:
            with blaming(self):
                return read(self.function(given, bids, **draws, **self.settings), given, len(bids))
        except ContractError as error:
            if error.bids is None and bids._gave_tie_broken:  # noqa: SLF001
                error.args = (f"{error}. {_TIES_FOR_SOLVERS}",)
            if error.bids is None and _WANTS_FLOATS.search(str(error.__cause__)):
                error.args = (f"{error}. {_FLOATS_FOR_NUMPY}",)
            error.bids = bids
            raise


@attrs.frozen(eq=False)
class Plan:
    """The public figures on which a first stage runs in place of the bids, and the solutions found for them."""

    figures: Bids
    solved: list[tuple[Any, Any, Solution]] = attrs.Factory(list)


@attrs.frozen(eq=False, repr=False, kw_only=True)
class FirstStage(_Stage):
    """A1: a stable step-integral monotone algorithm (Definition 3.1), from (problem, bids) to workloads."""

    kind: ClassVar[str] = "first stage"
    parameters: ClassVar[tuple[str, ...]] = ("problem", "bids")
    stable: bool = True
    max_workload: int | Callable[[Any], int] = 2**62
    obliged: Callable[[Any], WorkloadsLike] | None = None
    check: InputCheck | None = None
    generator: Generator | None = None
    effort: int = 1
    operator: Any = None
    """The operator over the mechanisms that the stage runs, or None if the stage is a plain function."""
    divisible: bool = False
    continuous: bool = False
    plan: Plan | None = None
    """The public figures that the stage sees in place of the bids, if a run has planned it."""

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.continuous and self.domain.low < 0:
            raise InputError(f"{self!r} is continuous, and mechkit integrates only over bids from 0")
        if self.continuous and self.domain.step:
            raise InputError(
                f"{self!r} is continuous, but the bids come in steps ({self.domain!r}). "
                "On those any workload is a step function: declare divisible=True in its place"
            )

    @property
    def divides_work(self) -> bool:
        """Whether its workloads may be fractions."""
        return self.divisible or self.continuous

    def __call__(self, problem: Any, bids: Bids) -> Solution:
        if self.plan is None:
            return self._run(problem, bids, self._solution)
        for given, operator, solution in self.plan.solved:
            if (
                given is problem and operator is self.operator
            ):  # another draw of a lottery is another operator
                return solution
        solution = self._run(problem, self.plan.figures, self._solution)
        self.plan.solved.append((problem, self.operator, solution))
        return solution

    def _solution(self, result: Any, problem: Any, agents: int) -> Solution:
        workloads, detail = (
            (result.workloads, result.detail) if isinstance(result, Solution) else (result, None)
        )
        return Solution(self._workloads(workloads, problem, agents), detail)

    def _workloads(self, given: Any, problem: Any, agents: int) -> Workloads:
        if plain.is_series(given):
            given = plain.by_position(given, problem, agents)
        return Workloads.of(given, agents, self.divides_work, self.continuous)

    def obliged_workloads(self, problem: Any, agents: int) -> Workloads:
        if not (self.operator or self.obliged):
            return Workloads(np.zeros(agents, np.int64))
        with blaming(f"the obliged workloads of {self!r}"):
            given = self.obliged(problem) if self.obliged else self.operator.obliged(problem, agents)
            return self._workloads(given, problem, agents)


@attrs.frozen(eq=False, repr=False, kw_only=True)
class CreateInstance(Part):
    """A function from the problem and A1's solution to A2's instance. It is never handed the bids."""

    kind: ClassVar[str] = "CreateInstance"
    parameters: ClassVar[tuple[str, ...]] = ("problem", "solution")
    makes: type = attrs.Factory(lambda self: annotated_type(self.function, result=True), True)
    assemble: Assemble | None = None
    feasible: Feasible | None = None
    check: InputCheck | None = None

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
        return self._run(instance, bids, _selection)


def _selection(result: Iterable[int], instance: Any, agents: int) -> frozenset[int]:
    uses = result if isinstance(result, Mapping) else Counter(result)
    for agent, count in uses.items():
        if count not in (0, 1):
            is_mask = set(uses) <= {0, 1} and sum(uses.values()) == agents
            hint = " (return the selected positions, not a 0 or 1 for each agent)" if is_mask else ""
            raise SelectionError(f"the agent at position {agent} is selected {count} times" + hint)
    return frozenset(agent_index(agent, agents) for agent, count in uses.items() if count)
