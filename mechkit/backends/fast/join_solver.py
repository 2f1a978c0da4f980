"""The minimum T-join, and any edge's threshold when a few terminals change."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mechkit.backends.fast.bridges import Bridges
from mechkit.backends.fast.core_graph import CoreGraph
from mechkit.backends.fast.engine import NONE, are_plain, choose_engine
from mechkit.backends.fast.gadget import MAX_TOTAL_WEIGHT, Gadget
from mechkit.backends.fast.native import components
from mechkit.graphs.graph import Graph
from mechkit.graphs.sensitivity import Vertices

Toggles = frozenset[int]

_MOST_REMEMBERED_BYTES = 50_000_000


class JoinSolver:
    def __init__(self, graph: Graph, weights: Sequence[int], terminals: Vertices, compile_from: int) -> None:
        self._graph, self._weights = graph, weights
        self._odd = self._mask(terminals)
        self._bridges = Bridges(graph)
        self._used_bridges, left = self._bridges.split(self._odd)
        inner = self._bridges.inner
        self._position = np.full(len(graph.ends), NONE)
        self._position[inner] = np.arange(len(inner))
        inner_weights = [weights[edge] for edge in inner.tolist()]
        fits = are_plain(inner_weights) and sum(inner_weights) < MAX_TOTAL_WEIGHT
        engine = choose_engine(len(inner), compile_from, fits)
        self._core = CoreGraph(engine, graph.array[inner], inner_weights, left)
        self._forget()

    def _mask(self, vertices: Vertices) -> NDArray[np.bool_]:
        mask = np.zeros(self._graph.size, bool)
        mask[np.asarray(vertices, np.int64)] = True
        return mask

    def _forget(self) -> None:
        self._joins: dict[Toggles, bytes] = {}
        self._flips: dict[tuple[Toggles, int], tuple[int, bool]] = {}
        self._latest: tuple[Toggles | None, Gadget | None] = (None, None)
        self._scratch: Gadget | None = None

    def join(self) -> list[int]:
        inner = self._bridges.inner[self._core.edges[self._core.solved.join()]]
        return sorted([*self._used_bridges, *inner.tolist()])

    def threshold(self, edge: int, terminals: Vertices, low: int, high: int | None) -> int | float:
        """The weight below which the edge is in the join. Outside `low` to `high`, some value beyond that end."""
        toggled = np.flatnonzero(self._mask(terminals) != self._odd).tolist()
        self._bridges.require_feasible(toggled)
        u, v = self._graph.ends[edge]
        if u == v:
            return 0
        if self._position[edge] == NONE:
            return math.inf if (edge in self._used_bridges) != self._bridges.flips(edge, toggled) else 0
        if self._core.position[self._position[edge]] == NONE:
            self._core.admit(self._position[edge])
            self._forget()
        return self._inner_threshold(edge, self._bridges.project(edge, toggled), low, high)

    def _inner_threshold(self, edge: int, toggles: Toggles, low: int, high: int | None) -> int:
        """With f the cheapest join that avoids the edge uv, the threshold for terminals T is f(T) - f(T + uv).

        So T + uv has the opposite threshold, and whichever lies nearer to the solved terminals is solved.
        """
        weight, mirrored = self._weights[edge], toggles ^ set(self._graph.ends[edge])
        inside = int(self._core.position[self._position[edge]])
        if (mirrored not in self._joins, len(mirrored)) < (toggles not in self._joins, len(toggles)):
            return low if self._uses(mirrored, inside) else self._flip(mirrored, edge, False, high, -weight)
        if self._uses(toggles, inside):
            return self._flip(toggles, edge, True, high, weight)
        return low if low >= weight else weight - self._flip(toggles, edge, False, weight - low, 0)

    def _solved(self, toggles: Toggles) -> Gadget:
        if not toggles:
            return self._core.solved
        known, gadget = self._latest
        if known != toggles or gadget is None:
            self._latest = (None, None)  # its memory is about to be written over
            gadget = self._core.solved.toggled(sorted(toggles), recycled=gadget)
            self._latest = (toggles, gadget)
        return gadget

    def _uses(self, toggles: Toggles, inside: int) -> bool:
        if toggles not in self._joins:
            if len(self._joins) * len(self._core.edges) > 8 * _MOST_REMEMBERED_BYTES:
                self._joins.clear()
                self._flips.clear()
            self._joins[toggles] = np.packbits(self._solved(toggles).join(), bitorder="little").tobytes()
        return bool(self._joins[toggles][inside >> 3] >> (inside & 7) & 1)

    def _flip(self, toggles: Toggles, edge: int, is_used: bool, high: int | None, plus: int) -> int:
        """`plus` and the extra cost of doing the opposite with the edge, exact while that is below `high`."""
        key, enough = (toggles, self._chain[self._position[edge]]), None if high is None else high - plus
        extra, is_exact = self._flips.get(key, (0, False))
        if not is_exact and (enough is None or extra < enough):
            self._scratch = self._solved(toggles).copy(self._scratch)
            extra = self._scratch.flip(int(self._core.position[self._position[edge]]), is_used, enough)
            self._flips[key] = (extra, enough is None or extra < enough)
        return extra + plus

    @cached_property
    def _chain(self) -> list[int]:
        """A label for each inner edge. Edges joined by vertices of degree two flip together, and share answers."""
        ends = self._graph.array[self._bridges.inner].ravel()
        passing = np.flatnonzero(np.bincount(ends)[ends] == 2)
        pairs = (passing[np.argsort(ends[passing], kind="stable")] // 2).reshape(-1, 2)
        return components(len(ends) // 2, pairs.tolist())
