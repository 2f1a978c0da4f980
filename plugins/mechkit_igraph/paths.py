"""Dijkstra's algorithm on integers of any size, which igraph's doubles cannot hold, and able to resume."""

import heapq
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from mechkit import Forest, Graph

Label = tuple[int, int, int, int]
"""A way to reach a vertex: its length, the vertex, the source, and the last edge."""


class Paths:
    def __init__(self, graph: Graph, weights: Sequence[int]) -> None:
        self.weights, self._graph = weights, graph

    @cached_property
    def exits(self) -> list[list[tuple[int, int]]]:
        """Each vertex's edges, with their other ends. They are built late, since a spanning tree never needs them."""
        exits: list[list[tuple[int, int]]] = [[] for _ in range(self._graph.size)]
        for edge, (u, v) in enumerate(self._graph.ends):
            exits[u].append((edge, v))
            exits[v].append((edge, u))
        return exits

    def settle(self, offers: Iterable[Label], within: Collection[int], barred: int = -1) -> dict[int, Label]:
        """The best label of each vertex `within` that the offers lead to, without the edge `barred`."""
        heap, settled = sorted(offers), {}
        while heap:
            distance, vertex, source, _ = label = heapq.heappop(heap)
            if vertex not in settled:
                settled[vertex] = label
                for edge, other in self.exits[vertex] if within else ():
                    if other not in settled and other in within and edge != barred:
                        heapq.heappush(heap, (distance + self.weights[edge], other, source, edge))
        return settled

    def from_sources(self, sources: Iterable[int]) -> dict[int, Label]:
        sources = set(sources)
        return self.settle(
            ((0, source, source, -1) for source in sources), set(range(self._graph.size)) - sources
        )

    def forest(self, sources: Iterable[int]) -> Forest:
        settled = self.from_sources(sources)
        labels = [settled.get(vertex, (0, vertex, -1, -1)) for vertex in range(self._graph.size)]
        return Forest(*([label[field] for label in labels] for field in (2, 0, 3)))
