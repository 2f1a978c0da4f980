"""How much work each agent is given."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from typing import Any, TypeAlias, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit import plain
from mechkit.core.values.bids import Bids
from mechkit.core.values.work import FLOAT_NOISE, Work, exact_work, is_from_floats, without_dust
from mechkit.errors import ContractError, WorkloadError, counted

WorkloadsLike: TypeAlias = Iterable[Work] | Mapping[int, Work] | Set[int]
"""A workload for every agent in order, a mapping from agent to workload, or the set of agents used once."""

_TOO_MUCH = 2**62
_NEARLY_WHOLE = Fraction(1, 10**5)
"""An integer program counts a value as whole within a tolerance, which is 10^-6 in HiGHS."""

_HOW_TO_DIVIDE = (
    ". If work comes in fractions, declare first_stage(divisible=True). "
    "If it varies smoothly with the bid, declare first_stage(continuous=True)"
)


def _read_only(values: NDArray[Any]) -> NDArray[Any]:
    array = np.array(values)
    if array.dtype != object or all(work.denominator == 1 for work in array):
        array = array.astype(np.int64, copy=False)
    array.setflags(write=False)
    return array


@attrs.frozen(repr=False)
class Workloads(Sequence[Work]):
    """A workload for each agent, by position. Items are Python integers or, if work is divisible, fractions."""

    array: NDArray[Any] = attrs.field(converter=_read_only, eq=attrs.cmp_using(np.array_equal), hash=False)

    @classmethod
    def of(
        cls, given: WorkloadsLike, agents: int, divisible: bool = False, continuous: bool = False
    ) -> "Workloads":
        if type(given) is set and all(type(agent) is int and 0 <= agent < agents for agent in given):
            array = np.zeros(agents, np.int64)
            array.put(list(given), 1)
            return cls(array)
        if isinstance(given, Workloads) and len(given) == agents and (divisible or are_whole(given)):
            return given
        if isinstance(given, Set):
            given = dict.fromkeys(given, 1)
        if not isinstance(given, Mapping):
            given = dict(enumerate(_one_each(given, agents)))
        array = np.zeros(agents, np.int64)
        if _are_below(given.keys(), agents) and _are_below(given.values(), _TOO_MUCH):
            array[list(given)] = list(given.values())
            return cls(array)
        exact = array.astype(object)
        # The tiny values of a continuous workload are its tail, and no dust.
        for agent, value in zip(given, without_dust(list(given.values()), continuous), strict=True):
            exact[agent_index(agent, agents)] = _checked(value, agent, divisible)
        return cls(exact)

    def plus(self, changes: Mapping[int, Work]) -> "Workloads":
        """Return these workloads with the changes added."""
        array = self.array.astype(np.int64 if are_whole(self) and _are_integers(changes.values()) else object)
        for agent, change in changes.items():
            array[agent] += change
        return Workloads(array)

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Work]:
        values: list[Work] = self.array.tolist()
        return iter(values)

    @overload
    def __getitem__(self, agent: int) -> Work: ...
    @overload
    def __getitem__(self, agent: slice) -> "Workloads": ...
    def __getitem__(self, agent: int | slice) -> "Work | Workloads":
        return Workloads(self.array[agent]) if isinstance(agent, slice) else self.array.item(agent)

    def __repr__(self) -> str:
        return f"Workloads({self.array.tolist()})"


@attrs.frozen
class Solution:
    """What a first stage returns: its workloads, and anything else that CreateInstance needs.

    Stability covers `detail` too, so it must not carry bids or costs.
    """

    workloads: Workloads
    detail: Any = None


def agent_index(agent: Any, agents: int) -> int:
    if isinstance(agent, bool) or not isinstance(agent, int | np.integer) or not 0 <= agent < agents:
        raise ContractError(f"{agent!r} is no agent: agents are the positions 0 to {agents - 1}")
    return int(agent)


def _one_each(given: object, agents: int) -> list[Any]:
    if not isinstance(given, Iterable):
        raise ContractError(f"expected workloads, got {given!r}")
    values = given if type(given) is list else plain.cells(given)
    if len(values) != agents:
        found = f"{counted(len(values), 'workload')} for {counted(agents, 'agent')}"
        raise ContractError(f"{found} (to name the chosen agents, return a set)")
    return values


def _are_integers(values: Iterable[Any]) -> bool:
    return set(map(type, values)) <= {int}


def _are_below(values: Collection[Any], bound: int) -> bool:
    return _are_integers(values) and min(values, default=0) >= 0 and max(values, default=0) < bound


def _checked(value: Any, agent: int, divisible: bool) -> Work:
    work, where = exact_work(value), f"the workload at position {agent}"
    if work is not None and abs(work) >= _TOO_MUCH:
        raise WorkloadError(f"{where} is too large: it must be below 2^62. Measure the work in a larger unit")
    if work is not None and isinstance(value, float) and not divisible:
        work = round(work) if abs(work - round(work)) <= _NEARLY_WHOLE else work
    complaint = f"{where} is {value}, not a {'number from 0' if divisible else 'natural number'}"
    if work is None or work < 0:
        raise WorkloadError(complaint)
    if work.denominator > 1 and not divisible:
        raise WorkloadError(complaint + _HOW_TO_DIVIDE)
    return work


def cost_of(result: Any, bids: Bids) -> Fraction:
    return bids.cost(result.workloads) if isinstance(result, Solution) else bids.total(result)


def are_whole(workloads: Workloads) -> bool:
    return bool(workloads.array.dtype != object)


def noise_in(workloads: Workloads) -> Fraction:
    """Return the share by which the workloads' cost may be off, if they were computed in floats."""
    return FLOAT_NOISE if not are_whole(workloads) and is_from_floats(workloads) else Fraction(0)
