"""The edges of a dense graph that get no ports of their own.

Where two paths of such edges meet at a vertex, they are one longer path. So one *far port* at each vertex is enough,
with the distances along these edges between the far ports: n nodes in place of 2m.
"""

from collections.abc import Iterator

import numpy as np

from mechkit_igraph.engine import NONE
from mechkit_igraph.gadget_layout import Ints


class FarEdges:
    """The edges without ports, and the shortest `distances` along them between their `vertices`."""

    def __init__(self, ends: Ints, weights: Ints) -> None:
        self.vertices = np.flatnonzero(np.bincount(ends.ravel()))
        self.total: int = weights.sum(keepdims=True).tolist()[0]  # `int` would refuse a traced bid
        size, unreachable = len(self.vertices), self.total + 1
        self._ends, self._weights = np.searchsorted(self.vertices, ends), weights
        is_narrow = weights.dtype != object and unreachable < 2**29
        self._unreachable = np.array([unreachable], np.int32 if is_narrow else weights.dtype)
        distances = np.tile(self._unreachable, (size, size))
        np.minimum.at(distances, tuple(self._ends.T), weights.astype(distances.dtype))
        self.distances = distances = np.minimum(distances, distances.T)
        for via in range(size):  # Floyd and Warshall, in integers, which no library offers
            np.minimum(distances, distances[:, via, None] + distances[via], out=distances)

    def doubled(self) -> Ints:
        """Return the distances as the matching takes them: doubled, row after row, with `NONE` for no path."""
        return np.where(self.distances == self._unreachable, NONE, 2 * self.distances).ravel()

    def edges_between(self, one: int, other: int) -> Iterator[int]:
        """Every edge that lies on some shortest path between two vertices."""
        start, end = np.searchsorted(self.vertices, [one, other])
        outward, inward = self.distances[start].copy(), self.distances[end].copy()
        outward[start] = inward[end] = 0
        for tails, heads in (self._ends.T, self._ends.T[::-1]):
            lengths = outward[tails] + self._weights + inward[heads]
            yield from np.flatnonzero(lengths == outward[[end]]).tolist()
