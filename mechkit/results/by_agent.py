"""A figure for each agent, under the user's own ids."""

from collections.abc import Hashable, Iterator, Mapping, ValuesView
from typing import Generic, TypeVar

import attrs

from mechkit.core.values.auction import Auction

Value = TypeVar("Value")


@attrs.frozen(eq=False, repr=False)
class ByAgent(Mapping[Hashable, Value], Generic[Value]):
    """A read-only mapping by agent id. An agent's alias finds it too."""

    _auction: Auction
    _values: dict[int, Value]

    def __getitem__(self, agent_id: Hashable) -> Value:
        position = self._auction.position(agent_id)
        if position not in self._values:
            raise KeyError(f"agent {agent_id!r} was not priced, or is paid through its owner")
        return self._values[position]

    def __iter__(self) -> Iterator[Hashable]:
        return (self._auction.agents[position].id for position in self._values)

    def __len__(self) -> int:
        return len(self._values)

    def values(self) -> ValuesView[Value]:
        return self._values.values()  # without looking each agent up

    def __repr__(self) -> str:
        return repr(dict(self))
