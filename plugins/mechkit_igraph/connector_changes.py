"""How the cheapest tree of shortest paths between groups changes as one edge's weight rises.

Each vertex lies in the Voronoi cell of its nearest group, and an edge between two cells is a *link*: a path from
one group to another. The tree is the minimum spanning tree of the links (Mehlhorn).

As an edge's weight rises, only the tree's paths through it can leave, and only paths that avoid it can enter
(Lemma 5.1). Those that enter are the ones that mend the tree when the edge is deleted, and deleting it moves only
the vertices behind it in its cell.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import merge
from typing import NamedTuple

import numpy as np

from mechkit import Change, Graph
from mechkit_igraph.paths import Label, Paths

_FIRST_BATCH = 2048


class Connection(NamedTuple):
    length: int
    edge: int
    one: int
    other: int


class ConnectorChanges:
    def __init__(self, graph: Graph, weights: Sequence[int], group: Mapping[int, int]) -> None:
        from networkx.utils import UnionFind

        self._sets, self._ends, self._group = UnionFind, graph.ends, group
        self._paths = Paths(graph, weights)
        self._cells = self._paths.from_sources(group)
        cells = [self._cells.get(vertex) for vertex in range(graph.size)]
        distance = [cell[0] if cell else 0 for cell in cells]
        homes = np.array([group[cell[2]] if cell else 0 for cell in cells])[graph.array]
        lengths = [
            distance[u] + weight + distance[v] for (u, v), weight in zip(graph.ends, weights, strict=True)
        ]
        between = sorted(np.flatnonzero(homes[:, 0] != homes[:, 1]).tolist(), key=lengths.__getitem__)
        tree = list(self._kruskal(self._links(between, {}), range(graph.size), len(set(group.values())) - 1))
        self._through = defaultdict(list)
        for link in tree:
            for edge in self._path(link, {}):
                self._through[edge].append(link)
        self._number_depth_first(tree, graph.size)
        self._spares = np.array([edge for edge in between if edge not in self._through], int)
        self._spare_ends = self._enter[homes[self._spares].T].copy()

    def __call__(self, edge: int) -> list[Change]:
        leaving = self._through.get(edge, [])
        if not leaving:
            return []
        moved = self._cells_without(edge)
        part = self._parts(leaving)
        stale = {edge} | {near for vertex in moved for near, _ in self._paths.exits[vertex]}
        spares = self._links((spare for spare in self._crossing(part) if spare not in stale), {})
        part_of = part[self._enter]
        entering = list(
            self._kruskal(merge(spares, sorted(self._links(stale - {edge}, moved))), part_of, len(leaving))
        )

        changes = []
        for count, old in enumerate(leaving):
            # It leaves once lighter paths join its ends: the old ones that rise with it, and some new ones.
            joined = self._sets()
            for link in [*leaving[:count], *entering]:
                joined.union(part_of[link.one], part_of[link.other])
                if joined[part_of[old.one]] == joined[part_of[old.other]]:
                    uses = Counter(self._path(link, moved))
                    uses.subtract(self._path(old, {}))
                    changes.append(Change(self._paths.weights[edge] + link.length - old.length, uses))
                    break
        return sorted(changes, key=lambda change: change.at)

    def _crossing(self, part: np.ndarray) -> Iterator[int]:
        """Yield the spare links between different parts, lightest first, in batches since an early one usually does."""
        start, end = 0, _FIRST_BATCH
        while start < len(self._spares):
            one, other = part[self._spare_ends[:, start:end]]
            yield from map(int, self._spares[start:end][one != other])
            start, end = end, 4 * end

    def _links(self, edges: Iterable[int], moved: Mapping[int, Label | None]) -> Iterator[Connection]:
        for edge in edges:
            u, v = self._ends[edge]
            near, far = moved.get(u, self._cells.get(u)), moved.get(v, self._cells.get(v))
            if near and far and self._group[near[2]] != self._group[far[2]]:
                yield Connection(
                    near[0] + self._paths.weights[edge] + far[0],
                    edge,
                    self._group[near[2]],
                    self._group[far[2]],
                )

    def _path(self, link: Connection, moved: Mapping[int, Label | None]) -> Iterator[int]:
        yield link.edge
        for vertex in self._ends[link.edge]:
            while (step := (moved.get(vertex) or self._cells[vertex])[3]) >= 0:
                yield step
                vertex = sum(self._ends[step]) - vertex

    def _kruskal(
        self, links: Iterable[Connection], part_of: Sequence[int], wanted: int
    ) -> Iterator[Connection]:
        joined = self._sets()
        for link in links:
            one, other = part_of[link.one], part_of[link.other]
            if joined[one] != joined[other]:
                joined.union(one, other)
                yield link
                wanted -= 1
                if not wanted:
                    return

    def _cells_without(self, edge: int) -> dict[int, Label | None]:
        """Return new labels for the vertices whose way to their group used the edge: None where no way is left."""
        behind = [end for end in self._ends[edge] if self._cells[end][3] == edge]
        for vertex in behind:
            own = self._cells[vertex][3]
            behind += [far for step, far in self._paths.exits[vertex] if self._cells[far][3] == step != own]
        inside = set(behind)
        offers = [
            (self._cells[far][0] + self._paths.weights[step], vertex, self._cells[far][2], step)
            for vertex in behind
            for step, far in self._paths.exits[vertex]
            if far not in inside and step != edge
        ]
        return dict.fromkeys(behind) | self._paths.settle(offers, inside, barred=edge)

    def _number_depth_first(self, tree: list[Connection], size: int) -> None:
        """Number the tree's groups, so that those below one get the numbers from its `_enter` up to its `_leave`."""
        neighbours = defaultdict(list)
        for link in tree:
            neighbours[link.one].append(link.other)
            neighbours[link.other].append(link.one)
        enter: dict[int, int] = {}
        self._leave: dict[int, int] = {}
        stack = [(root, True) for root in neighbours]
        while stack:
            group, arriving = stack.pop()
            if not arriving:
                self._leave[group] = len(enter)
            elif group not in enter:
                enter[group] = len(enter)
                stack += [(group, False), *((near, True) for near in neighbours[group])]
        self._enter = np.full(size, len(enter))
        self._enter[list(enter)] = list(enter.values())

    def _parts(self, leaving: list[Connection]) -> np.ndarray:
        """Return, by depth-first number, the part of the tree that each group is in once these links are gone."""
        part = np.zeros(len(self._leave) + 1, np.int32)
        lower_ends = [max(link[2:], key=self._enter.__getitem__) for link in leaving]
        for number, lower in enumerate(sorted(lower_ends, key=self._enter.__getitem__), 1):
            part[self._enter[lower] : self._leave[lower]] = number
        return part
