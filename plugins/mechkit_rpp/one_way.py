"""A rural postman's first stage for one-way streets. It is not monotone, so it runs only on public figures."""

from collections import Counter

import attrs

import mechkit
from mechkit import Bids, Network
from mechkit_mcpp import balanced
from mechkit_rpp.connecting import groups_of, joining_paths, require_a_job, required_groups
from mechkit_tours import odd_vertices, path_matching


def check_network(network: Network) -> None:
    require_a_job(network)
    mechkit.require_strongly_connected(network, among=required_groups(network))


def _connected(network: Network, bids: Bids, copies: list[int]) -> list[int]:
    """Return the copies with paths added between their components and the stops, without regard to direction."""
    groups = groups_of(network, [edge for edge, uses in enumerate(copies) if uses])
    part = network.backend.components(network.arcs, strong=True)
    home = part[next(iter(groups))]
    # No tour could return from the other edges.
    usable = [edge for edge, (u, v) in enumerate(network.graph.ends) if part[u] == part[v] == home]
    within = attrs.evolve(network, edges=[network.edges[edge] for edge in usable], shapes=())
    paths = joining_paths(
        within, Bids(tuple(bids.integers[edge] for edge in usable), bids.denominator), groups
    )
    added = Counter({usable[at]: uses for at, uses in paths.items()})
    return [uses + added[edge] for edge, uses in enumerate(copies)]


def _closed(network: Network, bids: Bids, copies: list[int]) -> list[int]:
    odd = odd_vertices(network, mechkit.Solution(mechkit.Workloads.of(copies, len(copies))))
    matched = set(path_matching(odd, bids))
    return [uses + (edge in matched) for edge, uses in enumerate(copies)]


@mechkit.first_stage(
    max_workload=lambda network: 2 * len(network.edges) * len(network.vertices),
    obliged=lambda network: set(network.required),
    check=check_network,
)
def balanced_connector(network: Network, bids: Bids) -> list[int]:
    """The required edges, paths that connect them, and the cheapest flow that balances their directions.

    The flow often connects the edges by itself. So balancing first is tried too, and the shorter tour decides.
    """
    required = [int(edge.required) for edge in network.edges]
    starts = (required, balanced(network, bids, required))
    plans = [balanced(network, bids, _connected(network, bids, start)) for start in starts]
    return min(plans, key=lambda plan: bids.cost(_closed(network, bids, plan)))


def planned_workloads(network: Network, lengths: Bids) -> list[int]:
    """Return the workloads of the planned tour where both stages run on public lengths. It obeys one-way edges."""
    return _closed(network, lengths, balanced_connector.function(network, lengths))
