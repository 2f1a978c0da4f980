"""Which edges get ports: all of a sparse graph's, and of a dense one's only those that are used or asked about."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mechkit_igraph.engine import NONE, Engine, are_plain
from mechkit_igraph.far_edges import FarEdges
from mechkit_igraph.gadget import HEADROOM, Gadget
from mechkit_igraph.gadget_layout import Ints, ranks_among_equals
from mechkit_igraph.native import spanning_forest

_TREE_NEARNESS = 40
_LEAST_EDGES_PER_VERTEX = 6
_LEAST_SHARE_OF_PAIRS = 1 / 16


class CoreGraph:
    """The `edges` that have ports, and their `solved` gadget. Edge e is number `position[e]` there."""

    def __init__(self, engine: Engine, ends: Ints, weights: Sequence[int], odd: NDArray[np.bool_]) -> None:
        self._engine, self._ends, self._odd = engine, ends, odd
        # A traced bid takes the same course as a plain one, or the two would settle ties differently.
        fits = are_plain(weights) and HEADROOM * sum(weights) < 2**63
        self._weights = np.array(weights, np.int64 if fits else object)
        self._inside = np.ones(len(ends), bool)
        self._nearest = 4
        vertices = np.count_nonzero(np.bincount(ends.ravel()))
        if len(ends) > max(_LEAST_EDGES_PER_VERTEX * vertices, _LEAST_SHARE_OF_PAIRS * vertices**2):
            order = np.argsort(self._weights, kind="stable")
            self._nearness = np.empty_like(order)
            self._nearness[order] = ranks_among_equals(ends[order].ravel()).reshape(-1, 2).min(axis=1)
            self._inside = self._nearness < self._nearest
            # The spanning tree's edges are often asked about, and nearly all lie among the near ones.
            near = np.flatnonzero(self._nearness < _TREE_NEARNESS)
            self._inside[
                near[spanning_forest(len(odd), ends[near].tolist(), self._weights[near].tolist())]
            ] = True
        self._solve()

    def admit(self, edge: int) -> None:
        """Give an edge ports. Others get them too, so that this cannot happen often."""
        self._nearest += 1 + self._nearest // 4
        self._inside |= self._nearness < self._nearest
        self._inside[edge] = True
        self._solve()

    def _solve(self) -> None:
        """Solve the gadget, and admit the far edges that its join uses until the join lies wholly in the core."""
        while True:
            self.edges, left_out = np.flatnonzero(self._inside), np.flatnonzero(~self._inside)
            self.position = np.where(self._inside, np.cumsum(self._inside) - 1, NONE)
            far = FarEdges(self._ends[left_out], self._weights[left_out])
            self.solved = Gadget(
                self._engine, self._ends[self.edges], self._weights[self.edges].tolist(), self._odd, far
            )
            pairs = self.solved.far_pairs() if len(left_out) else []
            if not pairs:
                return
            self._inside[left_out[[edge for pair in pairs for edge in far.edges_between(*pair)]]] = True
