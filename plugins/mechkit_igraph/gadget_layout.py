"""A graph's T-joins as the perfect matchings of a larger graph.

Each end of an edge is a node, its *port*, and an edge is in the join when its two ports are matched. The other
ports of a vertex pair up for nothing in its cell. One more node in the cell, where needed, makes the number of
edges used there odd at a terminal and even elsewhere.

A vertex of high degree is first drawn out into a chain of cells joined by edges of weight zero, so the size is linear.
"""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit_igraph.engine import NONE

Ints = NDArray[np.int64]

_MOST_PORTS = 5
MOST_NEIGHBOURS = _MOST_PORTS + 4
"""The most neighbours of any node: its cellmates, with those that a query adds, and a partner."""


@attrs.frozen(eq=False)
class GadgetLayout:
    """The gadget's nodes. `ports[e]` are edge e's two, and `member[v]` is one in vertex v's first cell, if any."""

    ports: Ints
    far_ports: Ints
    member: Ints
    cellmate: Ints
    partner: Ints

    def weights(self, edge_weights: Sequence[int]) -> list[int]:
        """Return the weight of each node's edge to its partner, doubled so that duals stay whole."""
        weights = [0] * len(self.partner)
        for (one, other), weight in zip(self.ports.tolist(), edge_weights, strict=True):
            weights[one] = weights[other] = 2 * weight
        return weights


def lay_out(ends: Ints, odd: NDArray[np.bool_], far: Ints) -> GadgetLayout:
    """Return the gadget's layout. `ends` has no loops, `odd` marks the terminals, and each of `far` gets a far port."""
    homes = np.concatenate([far, ends.ravel()])
    degree = np.bincount(homes, minlength=len(odd))
    each = _MOST_PORTS - 2  # in a chain, two ports go to the links
    cells = np.where(degree > _MOST_PORTS, -(-degree // each), degree > 0)
    first_cell = np.cumsum(cells) - cells
    cell_of_end = first_cell[homes] + np.where(cells[homes] > 1, ranks_among_equals(homes) // each, 0)
    owner = np.repeat(np.arange(len(odd)), cells)
    linked = np.flatnonzero(owner[1:] == owner[:-1])
    cell_of_port = np.concatenate([cell_of_end, np.column_stack([linked, linked + 1]).ravel()])

    size = np.bincount(cell_of_port, minlength=len(owner))
    is_terminal = np.zeros(len(owner), np.int64)
    is_terminal[first_cell[odd]] = 1
    size += (size + is_terminal) % 2
    start = np.cumsum(size) - size
    ports = start[cell_of_port] + ranks_among_equals(cell_of_port)
    pairs = ports[len(far) :].reshape(-1, 2)

    cellmate = np.arange(1, size.sum() + 1)
    cellmate[start + size - 1] = start
    partner = np.full(len(cellmate), NONE)
    partner[pairs] = pairs[:, ::-1]
    member = np.full(len(odd), NONE)
    member[degree > 0] = start[first_cell[degree > 0]]
    return GadgetLayout(pairs[: len(ends)], ports[: len(far)], member, cellmate, partner)


def ranks_among_equals(keys: Ints) -> Ints:
    """For each item, how many earlier ones have its key."""
    order = np.argsort(keys, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return ranks
