"""The flow g of both mechanisms below ratio 2: the loose edges once each, closed into circuits by a join.

The join may use the directed edges for nothing, either way. Neither it nor the circuits look at those edges' bids,
which decide only whether all of g is reversed.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit import UNBOUNDED, Bids, Graph, Limit, Network
from mechkit_tours import closed_trails, sensitivity


@attrs.frozen(eq=False)
class Circuits:
    """The circuits of g on a network. `tails` has the vertex that each directed edge leaves; the others are loose."""

    network: Network
    tails: Mapping[int, int]

    @cached_property
    def loose(self) -> list[int]:
        return [edge for edge in range(len(self.network.edges)) if edge not in self.tails]

    @cached_property
    def shrunk(self) -> Graph:
        """The loose edges, with each component of the directed ones as one vertex."""
        graph = self.network.graph
        part = self.network.backend.components(graph.subgraph(sorted(self.tails)))
        names, ends = np.unique(np.array(part)[graph.array[self.loose]], return_inverse=True)
        return Graph(len(names), map(tuple, ends.reshape(-1, 2).tolist()))

    @cached_property
    def terminals(self) -> list[int]:
        return _odd_vertices(self.shrunk)

    def join(self, bids: Bids) -> list[int]:
        """Return the join's loose edges. Ties are broken, since the choice changes the directed edges' work."""
        weights = [bids.tie_broken[edge] for edge in self.loose]
        return [self.loose[at] for at in self.network.backend.min_join(self.shrunk, weights, self.terminals)]

    def flow(self, join: list[int]) -> dict[int, int]:
        """Return g on the directed edges, before any reversal: 1 along one, and -1 against it."""
        graph, backend, directed = self.network.graph, self.network.backend, sorted(self.tails)
        forest = [
            directed[at] for at in backend.spanning_forest(graph.subgraph(directed), [0] * len(directed))
        ]
        edges = [*self.loose, *join]
        odd = _odd_vertices(graph.subgraph(edges))
        edges += [forest[at] for at in _join_in_forest(graph.subgraph(forest), set(odd))]
        trails = closed_trails(graph.size, [(*graph.ends[edge], edge) for edge in edges])
        steps = (step for trail in trails for step in trail if step[2] in self.tails)
        return {edge: 1 if here == self.tails[edge] else -1 for here, _, edge in steps}


def cheaper_way(flow: Mapping[int, int], bids: Bids) -> dict[int, int]:
    sign = -1 if sum(units * bids.tie_broken[edge] for edge, units in flow.items()) > 0 else 1
    return {edge: sign * units for edge, units in flow.items()}


class CircuitSteps:
    """Each agent's share of the circuits as its own bid changes: its units of g, or whether it is in the join."""

    def __init__(self, circuits: Circuits, bids: Bids) -> None:
        self._circuits, self._bids = circuits, bids

    def __call__(self, agent: int, start: Fraction) -> Iterator[tuple[Limit, int]]:
        """Yield the agent's shares from the bid `start` upward, each as (the highest bid that gets it, the share)."""
        if agent not in self._circuits.tails:
            threshold, before, after = self._join_threshold(agent, start), 1, 0
        elif units := self._flow.get(agent):
            # It gets +1 while that way round is the cheaper one.
            threshold, before, after = self._bids[agent] - units * self._cost_of_flow, 1, -1
        else:
            threshold, before, after = start, 0, 0
        if threshold > start:
            yield threshold, before
        if threshold != UNBOUNDED:
            yield UNBOUNDED, after

    @cached_property
    def _flow(self) -> dict[int, int]:
        return self._circuits.flow(self._circuits.join(self._bids))

    @cached_property
    def _cost_of_flow(self) -> Fraction:
        return sum((units * self._bids[edge] for edge, units in self._flow.items()), Fraction(0))

    def _join_threshold(self, agent: int, start: Fraction) -> Limit:
        scale = self._bids.denominator
        found = self._thresholds(
            bisect_left(self._circuits.loose, agent), self._terminals, start * scale // 1, None
        )
        return UNBOUNDED if found == UNBOUNDED else Fraction(found) / scale

    @cached_property
    def _terminals(self) -> NDArray[np.int64]:
        return np.array(self._circuits.terminals, np.int64)

    @cached_property
    def _thresholds(self) -> Callable[..., int | float]:
        circuits = self._circuits
        weights = [self._bids.integers[edge] for edge in circuits.loose]
        return sensitivity(circuits.network).join_thresholds(circuits.shrunk, weights, self._terminals)


def _join_in_forest(forest: Graph, odd: set[int]) -> list[int]:
    """Return the forest's only join of the `odd` vertices, found from its leaves inward."""
    degree, last, join = [0] * forest.size, [0] * forest.size, []
    for edge, ends in enumerate(forest.ends):
        for vertex in ends:
            degree[vertex] += 1
            last[vertex] ^= edge
    leaves = [vertex for vertex, count in enumerate(degree) if count == 1]
    for leaf in (leaf for leaf in leaves if degree[leaf] == 1):
        parent = sum(forest.ends[last[leaf]]) - leaf
        if leaf in odd:
            join.append(last[leaf])
            odd ^= {parent}
        degree[leaf], degree[parent], last[parent] = 0, degree[parent] - 1, last[parent] ^ last[leaf]
        if degree[parent] == 1:
            leaves.append(parent)
    return sorted(join)


def _odd_vertices(graph: Graph) -> list[int]:
    odd: list[int] = np.flatnonzero(np.bincount(graph.array.ravel()) & 1).tolist()
    return odd
