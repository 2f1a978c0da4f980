"""Section 6.2: Mixed2 balances the one-way edges, then mends the parity with two-way edges only."""

import mechkit
from mechkit import Bids, Network
from mechkit_mcpp.balancing import balanced
from mechkit_mcpp.generators import mixed_network
from mechkit_tours import every_edge, odd_vertices, path_matching


@mechkit.first_stage(
    minimises_cost=True,
    max_workload=lambda network: len(network.edges) - len(network.two_way) + 1,  # Lemma 6.1
    obliged=every_edge,
    check=mechkit.require_strongly_connected,
    generator=mixed_network,
)
def in_out_degree(network: Network, bids: Bids) -> list[int]:
    """Every edge, and the cheapest extra copies that let in-degrees equal out-degrees (Lemma 6.3)."""
    return balanced(network, bids, every_edge(network))


mcpp = mechkit.compose(
    in_out_degree,
    odd_vertices,
    path_matching,
    name="mcpp",
    summary="A tour of every edge of a mixed network, by Mixed2.",
    ratio=2,
    planned_ratio=lambda spread: spread + 1,
    citation="Bilò, Forlizzi, Gualà and Proietti, Theorem 6.4",
    solves="mcpp",
)
