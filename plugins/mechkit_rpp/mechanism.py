"""Section 5: join the required edges by a tree of shortest paths, then mend the parity."""

from collections import Counter
from fractions import Fraction
from random import Random

import attrs

import mechkit
from mechkit import Auction, Bids, Network
from mechkit_rpp.connecting import joining_paths, require_a_job, required_groups, required_vertices
from mechkit_rpp.one_way import balanced_connector
from mechkit_tours import (
    HOOGEVEEN,
    OpenRoute,
    odd_vertices,
    passes_stops,
    path_matching,
    random_network,
    with_random_stops,
)


def check_network(network: Network) -> None:
    mechkit.require_undirected(network)
    require_a_job(network)
    on_required = required_vertices(network)
    mechkit.require_connected(network, among=on_required or network.stops)
    if not (on_required and network.stops):
        return
    part = network.backend.components(network.graph)
    for stop in network.stops:
        if part[stop] != part[on_required[0]]:
            raise mechkit.InputError(
                f"the stop {network.vertices[stop]!r} is not connected to the required edges"
            )


def rural_network(rng: Random, size: int) -> Auction:
    auction = random_network(rng, size + 2, required=0.2)
    return with_random_stops(rng, auction, visit=rng.choice([0, 0, 1]), ends=rng.choice([0, 0, 1]))


@mechkit.first_stage(
    minimises_cost=True,
    max_workload=lambda network: len(network.vertices),
    obliged=lambda network: set(network.required),
    check=check_network,
    generator=rural_network,
)
def connector(network: Network, bids: Bids) -> Counter[int]:
    """The required edges, and the cheapest shortest paths that join their components (Lemma 5.1).

    The paper's "MST containing R" exists only if R has no cycle, so this spans R's components instead.
    """
    return Counter(network.required) + joining_paths(network, bids, required_groups(network))


as_route = OpenRoute("5/3", f"{HOOGEVEEN}, whose argument carries over to required edges")


def for_this_network(usual: mechkit.Mechanism, network: Network) -> mechkit.Mechanism:
    """Return the variant of rpp for this network. A planned one obeys one-way edges, at no known ratio.

    It can, since a planned first stage need not be monotone.
    """
    if usual.plan_by is not None and len(network.two_way) < len(network.edges):
        return attrs.evolve(usual, first=balanced_connector, planned_ratio=None, citation="")
    return as_route(usual, network)


rpp = mechkit.compose(
    connector,
    odd_vertices,
    path_matching,
    name="rpp",
    summary="A tour of the required edges.",
    ratio="3/2",
    planned_ratio=lambda spread: spread + Fraction(1, 2),
    citation="Bilò, Forlizzi, Gualà and Proietti, Theorem 5.2",
    feasible=passes_stops,
    solves="rpp",
    variant=for_this_network,
)
rpp_open = as_route.of(rpp)
