"""The graph primitives that plugins may use."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

import attrs

from mechkit.errors import ContractError
from mechkit.graphs.graph import Graph


class InfeasibleError(ContractError):
    """No join or flow meets the demands."""


@attrs.frozen
class Forest:
    """For each vertex: its nearest source, how far that is, and the last edge on the way from there.

    A source has no edge, and a vertex out of reach has no source: both are -1.
    """

    source: Sequence[int]
    distance: Sequence[int]
    edge: Sequence[int]


@runtime_checkable
class Backend(Protocol):
    """The graph primitives. Weights are non-negative integers of any size, and answers are exact and deterministic.

    Only `spanning_forest` has a tie rule of its own. Elsewhere pass `bids.tie_broken` where ties matter.
    """

    @property
    def name(self) -> str: ...

    def components(self, graph: Graph, strong: bool = False) -> list[int]:
        """Return, for each vertex, the lowest vertex of its component. With `strong`, edges are arcs."""

    def spanning_forest(self, graph: Graph, weights: Sequence[int]) -> list[int]:
        """Return the minimum spanning forest's edges, in rising order. Of equal weights the earlier edge wins."""

    def nearest_sources(self, graph: Graph, weights: Sequence[int], sources: Sequence[int]) -> Forest:
        """Return the shortest undirected paths from all the sources at once."""

    def min_cost_flow(
        self, graph: Graph, costs: Sequence[int], capacities: Sequence[int], supplies: Sequence[int]
    ) -> list[int]:
        """Return the cheapest flow on each arc such that each vertex sends out `supplies` more than it takes in."""

    def min_join(self, graph: Graph, weights: Sequence[int], terminals: Sequence[int]) -> list[int]:
        """Return the cheapest edges, in rising order, whose vertices of odd degree are exactly the terminals."""
