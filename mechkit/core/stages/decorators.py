"""Decorators that turn plain functions into parts. Each works with or without parentheses."""

from collections.abc import Callable, Iterable
from random import Random
from typing import Any, SupportsIndex, TypedDict, TypeVar, Unpack, overload

from mechkit.core.stages.kinds import (
    Assemble,
    CreateInstance,
    Feasible,
    FirstStage,
    Generator,
    InputCheck,
    Part,
    SecondStage,
)
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import Domain
from mechkit.core.values.workloads import Solution, WorkloadsLike

_Work = WorkloadsLike | Solution
_First = Callable[[Any, Bids], _Work] | Callable[[Any, Bids, Random], _Work]
_Instance = Callable[[Any, Solution], Any]
_Second = (
    Callable[[Any, Bids], Iterable[SupportsIndex]] | Callable[[Any, Bids, Random], Iterable[SupportsIndex]]
)
Function = Callable[..., Any]
SomePart = TypeVar("SomePart", bound=Part)


class _Options(TypedDict, total=False):
    name: str
    takes: type
    columns: Iterable[str]


class _FirstOptions(_Options, total=False):
    minimises_cost: bool
    stable: bool
    max_workload: int | Callable[[Any], int]
    obliged: Callable[[Any], WorkloadsLike]
    check: InputCheck
    generator: Generator
    effort: int
    divisible: bool
    continuous: bool
    domain: Domain


class _InstanceOptions(_Options, total=False):
    makes: type
    assemble: Assemble
    feasible: Feasible
    check: InputCheck


class _SecondOptions(_Options, total=False):
    minimises_cost: bool
    domain: Domain


@overload
def first_stage(function: _First, /, **options: Unpack[_FirstOptions]) -> FirstStage: ...
@overload
def first_stage(**options: Unpack[_FirstOptions]) -> Callable[[_First], FirstStage]: ...
def first_stage(function: Function | None = None, /, **options: Any) -> Any:
    """Make `function(problem, bids)` an allocation rule: a whole mechanism's, or the first of two (the paper's A1).

    It returns a workload for each agent, a mapping from agent to workload, a set of agents, or a `Solution`.
    A third parameter named `rng` gets a `random.Random`, drawn from the run's public seed. Any other further
    parameter is a setting, which a user gives as `--set NAME=VALUE` or `settings=`.

    - `minimises_cost`: it finds the least sum of bid times workload, so Lemma 3.4 gives exact thresholds.
    - `divisible`: workloads are any rationals from 0, and still change in steps. Payments stay exact.
    - `continuous`: a workload may also vary smoothly with the bid. Payments are then integrated numerically.
    - `domain`: the bids that it can take, as a `Domain`.
    - `columns`: the public columns that it reads, such as `("capacity",)`, or `()` for none. Any part can say so.
    - `stable`: False admits that it is not. It can then stand alone, but not be composed.
    - `max_workload`: a bound, or a function of the problem giving one. It keeps Lemma 3.4's trial bids small.
    - `obliged`: a function of the problem, giving the work that every solution demands. That is not paid.
    - `check`: a function of the problem that raises `InputError` if it cannot be solved.
    - `generator`: a function of (`random.Random`, size) that makes an `Auction` for the audit.
    - `effort`: how many solves of the audit's budget one of this stage counts for.

    Returns a `FirstStage`, which `compose` turns into a mechanism. Raises `InputError` if the function cannot take a
    problem and bids.

    Examples:
        >>> import mechkit
        >>> @first_stage
        ... def cheapest(problem, bids):
        ...     return {min(range(len(bids)), key=bids.__getitem__)}
        >>> mechkit.run(mechkit.compose(cheapest), {"a": 3, "b": 5}).payments["a"]
        Fraction(5, 1)
    """
    return _wrap(FirstStage, function, options)


@overload
def create_instance(function: _Instance, /, **options: Unpack[_InstanceOptions]) -> CreateInstance: ...
@overload
def create_instance(**options: Unpack[_InstanceOptions]) -> Callable[[_Instance], CreateInstance]: ...
def create_instance(function: Function | None = None, /, **options: Any) -> Any:
    """Make `function(problem, solution)` a CreateInstance, which turns the first stage's result into the second's task.

    Compositions through it inherit its `assemble` and `feasible`, unless they bring their own. Its `check`
    refuses the problems for which that `assemble` would fail.

    Returns a `CreateInstance`. Raises `InputError` if the function cannot take a problem and a solution.

    Examples:
        >>> @create_instance
        ... def idle(problem, solution):
        ...     return [agent for agent, workload in enumerate(solution.workloads) if not workload]
        >>> idle
        CreateInstance 'idle'
    """
    return _wrap(CreateInstance, function, options)


@overload
def second_stage(function: _Second, /, **options: Unpack[_SecondOptions]) -> SecondStage: ...
@overload
def second_stage(**options: Unpack[_SecondOptions]) -> Callable[[_Second], SecondStage]: ...
def second_stage(function: Function | None = None, /, **options: Any) -> Any:
    """Make `function(instance, bids)` a second stage (A2). That returns the positions of the agents that it selects.

    With `minimises_cost`, it promises the cheapest feasible selection, and two solves give a threshold.
    `domain` holds the bids that it can take.

    Returns a `SecondStage`. Raises `InputError` if the function cannot take an instance and bids.

    Examples:
        >>> @second_stage(minimises_cost=True)
        ... def cheapest_of(candidates, bids):
        ...     return [min(candidates, key=bids.__getitem__)]
        >>> cheapest_of([1, 2], Bids.of([3, 9, 5]))
        frozenset({2})
    """
    return _wrap(SecondStage, function, options)


def _wrap(
    kind: type[SomePart], function: Function | None, options: dict[str, Any]
) -> SomePart | Callable[[Function], SomePart]:
    return kind(function, **options) if function is not None else lambda later: kind(later, **options)
