"""How much work each agent is given."""

import numbers
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, TypeAlias, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit.errors import ContractError, WorkloadError, counted

WorkloadsLike: TypeAlias = Iterable[int] | Mapping[int, int] | Set[int]
"""A workload for every agent in order, a mapping from agent to workload, or the set of agents used once."""

_TOO_MUCH = 2**62
_HOW_TO_SCALE = (
    ". Count work in a smaller unit: multiply every workload by a common denominator that no bid changes, "
    "and take bids for that unit"
)


def _read_only(values: NDArray[np.int64]) -> NDArray[np.int64]:
    array = np.array(values, dtype=np.int64)
    array.flags.writeable = False
    return array


@attrs.frozen(repr=False)
class Workloads(Sequence[int]):
    """A natural number for each agent, by position. Items are Python integers, which cannot overflow."""

    array: NDArray[np.int64] = attrs.field(
        converter=_read_only, eq=attrs.cmp_using(np.array_equal), hash=False
    )

    @classmethod
    def of(cls, given: WorkloadsLike, agents: int) -> "Workloads":
        if isinstance(given, Workloads) and len(given) == agents:
            return given
        if isinstance(given, Set):
            given = dict.fromkeys(given, 1)
        if not isinstance(given, Mapping):
            given = dict(enumerate(_one_each(given, agents)))
        array = np.zeros(agents, np.int64)
        if _are_below(given.keys(), agents) and _are_below(given.values(), _TOO_MUCH):
            array[list(given)] = list(given.values())
            return cls(array)
        for agent, workload in given.items():
            if not _is_natural(workload):
                complaint = f"the workload at position {agent} is {workload}, not a natural number"
                if isinstance(workload, numbers.Real) and float(workload) > 0 and workload % 1:
                    complaint += _HOW_TO_SCALE
                raise WorkloadError(complaint)
            array[agent_index(agent, agents)] = int(workload)
        return cls(array)

    def plus(self, changes: Mapping[int, int]) -> "Workloads":
        """These workloads with some raised or lowered."""
        array = self.array.copy()
        for agent, change in changes.items():
            array[agent] += change
        return Workloads(array)

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[int]:
        values: list[int] = self.array.tolist()
        return iter(values)

    @overload
    def __getitem__(self, agent: int) -> int: ...
    @overload
    def __getitem__(self, agent: slice) -> "Workloads": ...
    def __getitem__(self, agent: int | slice) -> "int | Workloads":
        return Workloads(self.array[agent]) if isinstance(agent, slice) else int(self.array[agent])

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
    values = list(given)
    if len(values) != agents:
        found = f"{counted(len(values), 'workload')} for {counted(agents, 'agent')}"
        raise ContractError(f"{found} (to name the chosen agents, return a set)")
    return values


def _are_below(values: Collection[Any], bound: int) -> bool:
    return set(map(type, values)) == {int} and min(values) >= 0 and max(values) < bound


def _is_natural(workload: Any) -> bool:
    is_number = isinstance(workload, int | numbers.Real | np.bool_)
    return is_number and bool(0 <= workload < _TOO_MUCH and workload % 1 == 0)
