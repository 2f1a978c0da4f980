"""A bridge's place in a T-join follows from parity, and what lies between bridges is solved on its own."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from mechkit import Graph, InfeasibleError
from mechkit_igraph.gadget_layout import Ints
from mechkit_igraph.native import bridges_and_blocks


class Bridges:
    """Without its bridges a graph falls into *blocks*, which the bridges join into a forest.

    Blocks are numbered depth first, so the blocks below one are a range of numbers.
    """

    def __init__(self, graph: Graph) -> None:
        bridges, labels = bridges_and_blocks(graph.size, graph.ends)
        is_inner = graph.array[:, 0] != graph.array[:, 1]
        is_inner[bridges] = False
        self.inner: Ints = np.flatnonzero(is_inner)
        """The edges that are neither bridges nor loops."""
        self._ends = graph.ends
        self._number_blocks(labels, bridges)

    def _number_blocks(self, labels: list[int], bridges: list[int]) -> None:
        exits = defaultdict(list)
        for edge in bridges:
            for near, far in (self._ends[edge], self._ends[edge][::-1]):
                exits[labels[near]].append((edge, far, near))
        numbers: dict[int, int] = {}
        self._upward: dict[int, tuple[int, int, int]] = {}  # block: (bridge, its own end, the parent's end)
        self._children: defaultdict[int, list[int]] = defaultdict(list)
        self._root: list[int] = []
        for start in dict.fromkeys(labels):
            stack, root = [(start, (-1, -1, -1))], len(numbers)
            while stack:
                label, way_up = stack.pop()
                if label not in numbers:
                    block = numbers[label] = len(numbers)
                    self._root.append(root)
                    if block != root:
                        self._upward[block] = way_up
                        self._children[numbers[labels[way_up[2]]]].append(block)
                    stack += [(labels[exit[1]], exit) for exit in exits.get(label, ())]
        self._block = [numbers[label] for label in labels]
        self._end = list(range(1, len(numbers) + 1))
        for block in reversed(range(len(numbers))):
            if children := self._children.get(block):
                self._end[block] = self._end[children[-1]]

    def split(self, odd: NDArray[np.bool_]) -> tuple[set[int], NDArray[np.bool_]]:
        """Return the bridges that every join uses, and the terminals that remain for the blocks."""
        left, used = odd.copy(), set()
        parity = (np.bincount(np.array(self._block)[odd], minlength=len(self._root)) % 2).tolist()
        for block in reversed(range(len(parity))):
            if parity[block]:
                if block not in self._upward:
                    raise _infeasible()
                edge, own, upper = self._upward[block]
                used.add(edge)
                left[own] ^= True
                left[upper] ^= True
                parity[self._block[upper]] ^= 1
        return used, left

    def require_feasible(self, toggled: Iterable[int]) -> None:
        if odd_ones(self._root[self._block[vertex]] for vertex in toggled):
            raise _infeasible()

    def flips(self, edge: int, toggled: Iterable[int]) -> bool:
        """Whether changing these vertices' parity changes the use of a bridge."""
        lower = max(self._block[end] for end in self._ends[edge])
        return sum(lower <= self._block[vertex] < self._end[lower] for vertex in toggled) % 2 == 1

    def project(self, edge: int, toggled: Iterable[int]) -> frozenset[int]:
        """Return the toggled vertices as the edge's block sees them: each acts where its way enters the block."""
        block = self._block[self._ends[edge][0]]
        near = (vertex for vertex in toggled if self._root[self._block[vertex]] == self._root[block])
        return odd_ones(self._gate(block, vertex) for vertex in near)

    def _gate(self, block: int, vertex: int) -> int:
        home = self._block[vertex]
        if home == block:
            return vertex
        if not block < home < self._end[block]:
            return self._upward[block][1]
        children = self._children[block]
        return self._upward[children[bisect_right(children, home) - 1]][2]


def odd_ones(items: Iterable[int]) -> frozenset[int]:
    """Return the items that occur an odd number of times."""
    odd: set[int] = set()
    for item in items:
        odd ^= {item}
    return frozenset(odd)


def _infeasible() -> InfeasibleError:
    return InfeasibleError("no join exists: a component holds an odd number of terminals")
