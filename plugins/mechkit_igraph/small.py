"""The structure of a small graph, without igraph. Importing that brings matplotlib along, and outlasts a small run."""

from collections.abc import Iterable, Sequence
from itertools import product

Ends = Sequence[Sequence[int]]


def joined(size: int, ends: Ends, order: Iterable[int]) -> tuple[list[int], list[int]]:
    """Kruskal's forest for this order of the edges, and a label for each vertex's component."""
    label, members, forest = list(range(size)), [[vertex] for vertex in range(size)], []
    for edge in order:
        small, large = label[ends[edge][0]], label[ends[edge][1]]
        if small != large:
            if len(members[small]) > len(members[large]):
                small, large = large, small
            for vertex in members[small]:
                label[vertex] = large
            members[large] += members[small]
            forest.append(edge)
    return forest, label


def strong_labels(size: int, ends: Ends) -> list[int]:
    """Return a label for each vertex's strong component: the vertices that it reaches, as bits."""
    reach = [1 << vertex for vertex in range(size)]
    for u, v in ends:
        reach[u] |= 1 << v
    for via, vertex in product(range(size), repeat=2):
        if reach[vertex] >> via & 1:
            reach[vertex] |= reach[via]
    return reach


def bridges(size: int, ends: Ends) -> list[int]:
    """Return the bridges, by merging each leaf of a spanning forest into its parent.

    A vertex holds its edges as bits. Merged, two vertices lose those between them, so a bridge is left alone.
    """
    border = [0] * size
    for edge, (u, v) in enumerate(ends):
        border[u] ^= 1 << edge
        border[v] ^= 1 << edge
    forest = sum(1 << edge for edge in joined(size, ends, range(len(ends)))[0])
    found, leaves = [], list(range(size))
    for leaf in leaves:
        if (last := border[leaf] & forest).bit_count() == 1:
            edge = last.bit_length() - 1
            if border[leaf] == last:
                found.append(edge)
            leaves.append(parent := sum(ends[edge]) - leaf)
            border[parent], border[leaf] = border[parent] ^ border[leaf], 0
    return sorted(found)
