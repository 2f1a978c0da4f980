"""Section 4: Christofides' algorithm, with a path matching and without shortcuts."""

from fractions import Fraction

import mechkit
from mechkit import Bids, Network, Tour, Workloads
from mechkit_tours import HOOGEVEEN, OpenRoute, is_tour, odd_vertices, path_matching, random_network


def check_network(network: Network) -> None:
    mechkit.require_undirected(network)
    mechkit.require_connected(network)


@mechkit.first_stage(minimises_cost=True, max_workload=1, check=check_network, generator=random_network)
def mst(network: Network, bids: Bids) -> set[int]:
    """The minimum spanning tree. Of equal bids the earlier row wins."""
    return set(network.backend.spanning_forest(network.graph, bids.integers))


def visits_every_vertex(network: Network, workloads: Workloads, tour: Tour) -> bool:
    return is_tour(network, workloads, tour) and len(set(tour.nodes)) == len(network.vertices)


as_route = OpenRoute("5/3", HOOGEVEEN)

gtsp = mechkit.compose(
    mst,
    odd_vertices,
    path_matching,
    name="gtsp",
    summary="A tour of every vertex.",
    ratio="3/2",
    planned_ratio=lambda spread: spread + Fraction(1, 2),
    citation="Bilò, Forlizzi, Gualà and Proietti, Theorem 4.2",
    feasible=visits_every_vertex,
    solves="gtsp",
    variant=as_route,
)
gtsp_open = as_route.of(gtsp)
