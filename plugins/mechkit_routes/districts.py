"""Cutting a town into connected districts of about equal work, by halving it again and again.

A cut has two streets as its poles. The streets are sorted by how much nearer they are to the one than to the other.
Shortest paths to a pole stay on its side, so both sides tend to be compact. Several pairs of poles are tried.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from mechkit import Network

_POLES = 8
_BORDER_PENALTY = 0.02
"""The excess of work that is worth as much as a border of √n nodes, in a town of n."""

Mask = NDArray[np.bool_]


def districts(network: Network, lengths: Sequence[int], work: dict[int, int], count: int) -> list[list[int]]:
    """Return `count` connected sets of edges that cover a connected network. Each holds one of the edges in `work`."""
    if count == 1:
        return [list(range(len(network.edges)))]
    # An edge of no length still counts for a little, so that every district gets a required one.
    shares, total = np.zeros(len(network.edges)), sum(work.values()) or 1
    shares[list(work)] = [amount / total + 1e-12 for amount in work.values()]
    shares /= shares.sum()

    def lots_for(side: Mask) -> int:
        fewest, most = count - int(np.count_nonzero(shares[~side])), int(np.count_nonzero(shares[side]))
        return min(max(round(count * float(shares[side].sum())), 1, fewest), count - 1, most)

    def badness(side: Mask) -> float:
        share, lots, ends = shares[side].sum(), lots_for(side), network.graph.array
        border = len(np.intersect1d(ends[side], ends[~side])) / network.graph.size**0.5
        return float(count * max(share / lots, (1 - share) / (count - lots)) + _BORDER_PENALTY * border)

    best = min(_cuts(network, lengths, shares, count // 2 / count), key=badness)
    found = []
    for side, lots in ((best, lots_for(best)), (~best, count - lots_for(best))):
        edges = np.flatnonzero(side).tolist()
        own = {at: work[edge] for at, edge in enumerate(edges) if edge in work}
        within = districts(network.restricted(edges), [lengths[edge] for edge in edges], own, lots)
        found += [[edges[at] for at in district] for district in within]
    return found


def _cuts(
    network: Network, lengths: Sequence[int], shares: NDArray[np.float64], goal: float
) -> Iterator[Mask]:
    """Yield connected sides with about the share `goal` of the work, whose other sides are connected too."""
    distances = _from_poles(network, lengths, np.flatnonzero(shares).tolist())
    for one, other in permutations(distances, 2):
        order = np.lexsort((distances[one], distances[one] - distances[other]))
        side = np.zeros(len(shares), bool)
        side[order[: np.abs(shares[order].cumsum() - goal).argmin() + 1]] = True
        side[one], side[other] = True, False
        # What is cut off from its own pole touches the other side, and goes to it.
        yield ~_joined_to(network, ~_joined_to(network, side, one), other)


def _from_poles(
    network: Network, lengths: Sequence[int], required: list[int]
) -> dict[int, NDArray[np.float64]]:
    """Choose required edges that lie far apart, and return each one's distance to every edge."""
    distances: dict[int, NDArray[np.float64]] = {}
    nearest = np.full(len(lengths), np.inf)
    for _ in range(min(_POLES, len(required))):
        pole = max((edge for edge in required if edge not in distances), key=lambda edge: nearest[edge])
        forest = network.backend.nearest_sources(network.graph, lengths, [network.edges[pole].u])
        distances[pole] = np.array(forest.distance, float)[network.graph.array].sum(axis=1)
        nearest = np.minimum(nearest, distances[pole])
    return distances


def _joined_to(network: Network, side: Mask, pole: int) -> Mask:
    labels = np.array(network.backend.components(network.graph.subgraph(np.flatnonzero(side).tolist())))
    joined: Mask = side & (labels[network.graph.array[:, 0]] == labels[network.edges[pole].u])
    return joined
