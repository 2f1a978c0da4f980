"""Steps 2 and 3 of all three mechanisms: find the odd vertices, and match them by paths."""

from collections.abc import Iterable, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

import mechkit
from mechkit import Allocation, Bids, Network, Solution, Tour, Workloads
from mechkit_tours.euler import euler_tour


def _sorted_array(vertices: Iterable[int]) -> NDArray[np.int64]:
    return np.flatnonzero(np.bincount(vertices if isinstance(vertices, np.ndarray) else list(vertices)))


@attrs.frozen
class JoinInstance:
    """The task of finding two-way edges of the network whose vertices of odd degree are exactly the terminals."""

    network: Network
    terminals: NDArray[np.int64] = attrs.field(
        converter=_sorted_array, eq=attrs.cmp_using(np.array_equal), hash=False
    )


def every_edge(network: Network) -> list[int]:
    """Return a workload of 1 for each edge, which is the obliged work of a Chinese postman."""
    return [1] * len(network.edges)


def walk(network: Network, allocation: Allocation) -> Tour:
    return euler_tour(network, allocation.workloads)


def is_tour(network: Network, workloads: Workloads, tour: Tour) -> bool:
    return tour.realises(network, workloads)


def passes_stops(network: Network, workloads: Workloads, tour: Tour) -> bool:
    return is_tour(network, workloads, tour) and set(network.stops) <= set(tour.nodes)


@mechkit.create_instance(assemble=walk, feasible=is_tour, check=mechkit.require_closed)
def odd_vertices(network: Network, solution: Solution) -> JoinInstance:
    """The vertices that the first stage leaves with odd degree."""
    # For Mixed2 these are the paper's odd vertices of N, since the oriented copies meet each vertex in pairs.
    ends = network.graph.array.compress(solution.workloads.array & 1 == 1, axis=0)
    return JoinInstance(network, np.flatnonzero(np.bincount(ends.ravel()) & 1))


@mechkit.second_stage(minimises_cost=True)
def path_matching(instance: JoinInstance, bids: Bids) -> list[int]:
    """The cheapest two-way paths that pair up the terminals (Lemma 4.1)."""
    graph, backend = instance.network.graph, instance.network.backend

    def join_among(edges: Sequence[int]) -> list[int]:
        weights = [bids.integers[edge] for edge in edges]
        return [
            edges[at] for at in backend.min_join(graph.subgraph(edges), weights, instance.terminals.tolist())
        ]

    join = join_among(instance.network.two_way)
    if not all(bids.integers[edge] for edge in join):
        # A solver may throw in cycles that cost nothing, which the tour need not even touch.
        join = join_among([join[at] for at in backend.spanning_forest(graph.subgraph(join), [0] * len(join))])
    return join
