"""The spanning tree, walked there and back: the simplest tour, and the simplest second stage."""

from fractions import Fraction

import attrs
import numpy as np

import mechkit
from mechkit import UNBOUNDED, Bids, Limit, Network, SecondStage, SecondThreshold, Solution, Workloads
from mechkit_gtsp.mechanism import mst, visits_every_vertex
from mechkit_tours import is_tour, odd_vertices, walk


@attrs.frozen
class TreeCopies:
    """The instance of `take_all`: the agents on offer are those with some workload here."""

    workloads: Workloads


def check_network(network: Network) -> None:
    mechkit.require_undirected(network)
    if odd_vertices.check:
        odd_vertices.check(network)


@mechkit.create_instance(assemble=walk, feasible=is_tour, check=check_network)
def tree_edges(network: Network, solution: Solution) -> TreeCopies:
    """The edges that the first stage uses an odd number of times, as it does a tree's."""
    return TreeCopies(Workloads(solution.workloads.array & 1))


@mechkit.second_stage(minimises_cost=True)
def take_all(copies: TreeCopies, bids: Bids) -> list[int]:
    """Everyone on offer, whatever the bids."""
    taken: list[int] = np.flatnonzero(copies.workloads.array).tolist()
    return taken


@mechkit.oracle(serves=take_all)
def offered_for_ever(
    stage: SecondStage, solved: TreeCopies, bids: Bids, selected: frozenset[int]
) -> SecondThreshold:
    """No bid changes what take-all takes."""

    def threshold(agent: int, copies: TreeCopies, low: Fraction, high: Limit) -> Limit:
        return UNBOUNDED if copies.workloads[agent] else low

    return threshold


double_tree = mechkit.compose(
    mst,
    tree_edges,
    take_all,
    name="double-tree",
    summary="A tour of every vertex, by each edge of the spanning tree twice.",
    ratio=2,
    citation="Rosenkrantz, Stearns and Lewis, SIAM J. Computing 6(3), 1977",
    feasible=visits_every_vertex,
    solves="gtsp",
    minimises_cost=True,  # among doubled trees
)
