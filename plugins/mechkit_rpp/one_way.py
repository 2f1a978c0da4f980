"""A rural postman's first stage for one-way streets. It is not monotone, so it runs only on public figures."""

from collections import Counter

import attrs

import mechkit
from mechkit import Bids, Network
from mechkit_mcpp.balancing import BalancingFlow
from mechkit_rpp.connecting import joining_paths, require_a_job, required_groups


def check_network(network: Network) -> None:
    require_a_job(network)
    mechkit.require_strongly_connected(network, among=required_groups(network))


@mechkit.first_stage(
    max_workload=lambda network: len(network.edges) * len(network.vertices),
    obliged=lambda network: set(network.required),
    check=check_network,
)
def balanced_connector(network: Network, bids: Bids) -> list[int]:
    """The required edges, paths that connect them in either direction, and the cheapest flow that balances them."""
    groups, ends = required_groups(network), network.graph.ends
    part = network.backend.components(network.arcs, strong=True)
    home = part[next(iter(groups))]
    usable = [
        edge for edge, (u, v) in enumerate(ends) if part[u] == part[v] == home
    ]  # a tour can return from these
    within = attrs.evolve(network, edges=[network.edges[edge] for edge in usable], shapes=())
    paths = joining_paths(
        within, Bids(tuple(bids.integers[edge] for edge in usable), bids.denominator), groups
    )
    connected = Counter(network.required) + Counter({usable[at]: uses for at, uses in paths.items()})
    copies = [connected[edge] for edge in range(len(ends))]
    program = BalancingFlow.of(network, copies)
    added = program.added(program.solve(network, bids.tie_broken))
    return [uses + extra for uses, extra in zip(copies, added, strict=True)]
