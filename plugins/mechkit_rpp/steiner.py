"""A tour of chosen vertices: the rural postman's algorithm, with stops in place of required edges."""

from collections import Counter
from fractions import Fraction
from random import Random

import mechkit
from mechkit import Auction, Bids, Network
from mechkit_rpp.connecting import joining_paths
from mechkit_rpp.mechanism import as_route
from mechkit_tours import odd_vertices, passes_stops, path_matching, random_network, with_random_stops


def stop_groups(network: Network) -> dict[int, int]:
    return {vertex: vertex for vertex in network.stops}


def check_network(network: Network) -> None:
    mechkit.require_undirected(network)
    if not (network.visit or network.open_ends):
        raise mechkit.InputError("there is no vertex to visit: name some with --visit V,V")
    mechkit.require_connected(network, among=network.stops)


def network_with_stops(rng: Random, size: int) -> Auction:
    return with_random_stops(rng, random_network(rng, size + 2), visit=rng.randint(2, 5))


@mechkit.first_stage(
    minimises_cost=True,
    max_workload=lambda network: len(network.stops),
    check=check_network,
    generator=network_with_stops,
)
def steiner_tree(network: Network, bids: Bids) -> Counter[int]:
    """The cheapest tree of shortest paths between the stops. Required edges get no special treatment."""
    return joining_paths(network, bids, stop_groups(network))


steiner_tsp = mechkit.compose(
    steiner_tree,
    odd_vertices,
    path_matching,
    name="steiner-tsp",
    summary="A tour of the vertices named by --visit.",
    ratio="3/2",
    planned_ratio=lambda spread: spread + Fraction(1, 2),
    citation="Bilò, Forlizzi, Gualà and Proietti, Theorem 5.2, with a free required loop at each stop",
    feasible=passes_stops,
    solves="steiner-tsp",
    variant=as_route,
)
