"""The minimum T-join, and any edge's threshold when a few terminals change."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mechkit import Graph
from mechkit_igraph.bridges import Bridges
from mechkit_igraph.core_graph import CoreGraph
from mechkit_igraph.engine import NONE, Vertices, are_plain, choose_engine
from mechkit_igraph.gadget import HEADROOM, Gadget
from mechkit_igraph.native import components

Toggles = frozenset[int]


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
        largest = HEADROOM * sum(inner_weights) if are_plain(inner_weights) else None
        engine = choose_engine(len(inner), compile_from, largest)
        self._core = CoreGraph(engine, graph.array[inner], inner_weights, left)
        self._forget()

    def _mask(self, vertices: Vertices) -> NDArray[np.bool_]:
        mask = np.zeros(self._graph.size, bool)
        mask[np.asarray(vertices, np.int64)] = True
        return mask

    def _forget(self) -> None:
        self._used = self._core.solved.join()
        self._flips: dict[tuple[Toggles, int, bool], tuple[int, bool]] = {}
        self._ready: tuple[Toggles, int, Gadget] | None = None
        self._afresh: tuple[Toggles, Gadget] | None = None

    def join(self) -> list[int]:
        inner = self._bridges.inner[self._core.edges[self._used]]
        return sorted([*self._used_bridges, *inner.tolist()])

    def threshold(self, edge: int, terminals: Vertices, low: int, high: int | None) -> int | float:
        """Return the weight below which the edge is in the join. If outside `low` to `high`, any beyond that end."""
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
        """Return the threshold of an edge uv that is neither a bridge nor a loop.

        With f the cheapest join that avoids uv, the threshold for terminals T is f(T) - f(T + uv).
        So T + uv has the opposite threshold, and whichever lies nearer to the solved terminals is solved.
        """
        weight, mirrored = self._weights[edge], toggles ^ set(self._graph.ends[edge])
        inside = int(self._core.position[self._position[edge]])
        if len(mirrored) < len(toggles):
            return low if self._uses(mirrored, inside) else self._flip(mirrored, edge, False, high, -weight)
        if self._uses(toggles, inside):
            return self._flip(toggles, edge, True, high, weight)
        return low if low >= weight else weight - self._flip(toggles, edge, False, weight - low, 0)

    def _solved(self, toggles: Toggles, inside: int) -> Gadget:
        """Return a gadget that is solved with these toggles, and ready for a question about the edge `inside`."""
        if self._ready and self._ready[:2] == (toggles, inside):
            return self._ready[2]
        gadget = self._core.solved
        gadget.move_to(inside)
        if not gadget.toggle(sorted(toggles)):
            if self._afresh is None or self._afresh[0] != toggles:
                self._afresh = toggles, gadget.solved_afresh(sorted(toggles))
            gadget = self._afresh[1]
            gadget.revert()
        self._ready = toggles, inside, gadget
        return gadget

    def _uses(self, toggles: Toggles, inside: int) -> bool:
        return self._solved(toggles, inside).uses(inside) if toggles else bool(self._used[inside])

    def _flip(self, toggles: Toggles, edge: int, is_used: bool, high: int | None, plus: int) -> int:
        """Return the sum of `plus` and the extra cost of doing the opposite with the edge. It is exact below `high`."""
        key, enough = (
            (toggles, self._chain[self._position[edge]], is_used),
            None if high is None else high - plus,
        )
        extra, is_exact = self._flips.get(key, (0, False))
        if not is_exact and (enough is None or extra < enough):
            inside = int(self._core.position[self._position[edge]])
            gadget, self._ready = self._solved(toggles, inside), None
            extra = gadget.flip(inside, is_used, enough)
            self._flips[key] = (extra, enough is None or extra < enough)
        return extra + plus

    @cached_property
    def _chain(self) -> list[int]:
        """A label for each inner edge. Edges joined by vertices of degree two flip together, and share answers."""
        ends = self._graph.array[self._bridges.inner].ravel()
        passing = np.flatnonzero(np.bincount(ends)[ends] == 2)
        pairs = (passing[np.argsort(ends[passing], kind="stable")] // 2).reshape(-1, 2)
        return components(len(ends) // 2, pairs.tolist())
