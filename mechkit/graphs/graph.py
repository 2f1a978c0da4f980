"""The bare shape of a graph, as backends take it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray


def as_tuple(items: Iterable[Any]) -> tuple[Any, ...]:
    """Return the items as a tuple. mypy does not accept `tuple` itself as a converter."""
    return tuple(items)


@attrs.frozen
class Graph:
    """Vertices 0 to `size` - 1, and edges known by their position in `ends`. Loops and parallels are fine."""

    size: int
    ends: tuple[tuple[int, int], ...] = attrs.field(converter=as_tuple)

    @cached_property
    def array(self) -> NDArray[np.int64]:
        """`ends`, with one row for each edge."""
        array = np.array(self.ends, dtype=np.int64).reshape(-1, 2)
        array.flags.writeable = False
        return array

    def subgraph(self, edges: Iterable[int]) -> "Graph":
        """Return the same vertices with these edges, numbered anew in the order given."""
        ends = tuple(map(self.ends.__getitem__, edges))
        return self if ends == self.ends else Graph(self.size, ends)
