"""What a backend may offer beyond the primitives: how an optimum changes as one weight rises.

The fast oracles use these where the backend has them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol, TypeAlias, runtime_checkable

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit.graphs.graph import Graph


@attrs.frozen
class Change:
    """A step in an optimum: once the weight passes `at`, the use of each edge or arc in `uses` changes by its value."""

    at: int
    uses: Mapping[int, int]


Changes: TypeAlias = Callable[[int], Iterable[Change]]
"""For one edge or arc, the changes in order, as its weight rises from where it is without end."""


Vertices: TypeAlias = Sequence[int] | NDArray[np.int64]


class JoinThreshold(Protocol):
    def __call__(self, edge: int, terminals: Vertices, low: int, high: int | None, /) -> int | float:
        """Return the weight below which the edge is in the minimum join of these terminals, or infinity.

        Only the range from `low` to `high` matters: beyond either end, any value beyond that end will do.
        """


@runtime_checkable
class Sensitivity(Protocol):
    """A backend's sensitivity analysis. Each method solves once, and returns a function that answers for any edge."""

    def connector_changes(self, graph: Graph, weights: Sequence[int], group: Mapping[int, int]) -> Changes:
        """Return the changes in the cheapest tree of shortest paths that joins the groups of vertices in `group`.

        The weights must be positive and leave no ties. If every vertex is a group, this is the spanning tree.
        """

    def flow_changes(
        self, graph: Graph, costs: Sequence[int], capacities: Sequence[int], supplies: Sequence[int]
    ) -> Changes:
        """Return the changes in the result of `min_cost_flow` as the cost of one arc rises."""

    def join_thresholds(self, graph: Graph, weights: Sequence[int], terminals: Vertices) -> JoinThreshold:
        """Return the thresholds of `min_join`. They come quickest for terminals that differ little from these."""
