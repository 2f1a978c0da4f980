"""Ratio 7/4: Mixed2 or the tour B = 2h + g, by the sign of 8H + W + 7J - 4L. The proof is in docs/postman.md.

h is the cheapest circulation through every one-way edge. Workloads cannot be negative, as g can, so B is summed as
twice h's extra traversals, the two-way edges, the join, and 2 + g on the one-way edges.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

import mechkit
from mechkit import Bids, Changes, FirstStage, FirstThresholds, Graph, Network, Piece, Solution
from mechkit_mcpp.circuits import Circuits, CircuitSteps, cheaper_way
from mechkit_mcpp.generators import network_for_both_tours
from mechkit_mcpp.mechanism import in_out_degree, mcpp
from mechkit_tours import can_sense, changes_by_edge, is_tour, pieces_from_changes, sensitivity, walk


def _one_way(network: Network) -> list[int]:
    return [int(edge.directed) for edge in network.edges]


def _circuits(network: Network) -> Circuits:
    return Circuits(network, {index: edge.u for index, edge in enumerate(network.edges) if edge.directed})


def _circulation(network: Network, weights: Sequence[int]) -> tuple[Graph, list[int], list[int], list[int]]:
    """Return the arcs, costs, capacities and supplies of the flow that makes the one-way edges a circulation."""
    supplies = [0] * network.graph.size
    for edge in network.edges:
        supplies[edge.v] += edge.directed
        supplies[edge.u] -= edge.directed
    costs = [weights[edge] for edge in network.arc_edges]
    return network.arcs, costs, [len(network.edges) + 1] * len(costs), supplies


@mechkit.first_stage(minimises_cost=True, max_workload=1, obliged=_one_way)
def one_way_edges(network: Network, bids: Bids) -> list[int]:
    """Each one-way edge once."""
    return _one_way(network)


@mechkit.first_stage(minimises_cost=True, max_workload=1, obliged=lambda network: set(network.two_way))
def two_way_edges(network: Network, bids: Bids) -> set[int]:
    """Each two-way edge once. That costs W."""
    return set(network.two_way)


@mechkit.first_stage(
    minimises_cost=True,
    max_workload=lambda network: len(network.edges),
    check=mechkit.require_strongly_connected,
)
def ways_back(network: Network, bids: Bids) -> Counter[int]:
    """The cheapest traversals that make the one-way edges a circulation. With those they cost H."""
    flow = network.backend.min_cost_flow(*_circulation(network, bids.tie_broken))
    workloads: Counter[int] = Counter()
    for edge, units in zip(network.arc_edges, flow, strict=True):
        workloads[edge] += units
    return workloads


@mechkit.first_stage(minimises_cost=True, max_workload=1)
def two_way_join(network: Network, bids: Bids) -> set[int]:
    """The cheapest join of the two-way edges' odd vertices, if one-way edges are free. It costs J."""
    return set(_circuits(network).join(bids))


@mechkit.first_stage(stable=False, obliged=_one_way)
def one_way_circuits(network: Network, bids: Bids) -> dict[int, int]:
    """2 + g on each one-way edge."""
    circuits = _circuits(network)
    flow = cheaper_way(circuits.flow(circuits.join(bids)), bids)
    return {edge: 2 + flow.get(edge, 0) for edge in circuits.tails}


@mechkit.oracle(serves=[one_way_edges, two_way_edges])
def fixed_edges(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """No bid changes what these take."""
    return lambda agent, start: [Piece(mechkit.UNBOUNDED, solved)]


@mechkit.oracle(serves=ways_back, available=can_sense)
def other_ways_back(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """Each traversal of ways-back stays until a way round it in the residual network is cheaper."""

    def changes_at(profile: Bids) -> Changes:
        arc_changes = sensitivity(network).flow_changes(*_circulation(network, profile.tie_broken))
        return changes_by_edge(arc_changes, dict(enumerate(network.arc_edges)))

    return pieces_from_changes(stage, network, bids, solved, changes_at)


@mechkit.oracle(serves=[two_way_join, one_way_circuits], available=can_sense)
def circuit_steps(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """Where an edge leaves the join, or g is reversed. No stage follows these, so only its own workload is updated."""
    steps, is_join = CircuitSteps(_circuits(network), bids), stage.function is two_way_join.function

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        takes_part, base = network.edges[agent].directed != is_join, 0 if is_join else 2
        for until, share in steps(agent, start) if takes_part else [(mechkit.UNBOUNDED, -base)]:
            yield Piece(
                until, Solution(solved.workloads.plus({agent: base + share - solved.workloads[agent]}))
            )

    return pieces


doubled_circulation = mechkit.sum_of(
    {ways_back: 2, two_way_edges: 1, two_way_join: 1, one_way_circuits: 1},
    name="doubled-circulation",
    assemble=walk,
    feasible=is_tour,
)

mcpp_switch = mechkit.switch(
    mcpp,
    doubled_circulation,
    {ways_back: 8, one_way_edges: 8, two_way_edges: 1, two_way_join: 7, in_out_degree: -4},
    name="mcpp-switch",
    summary="A tour of every edge of a mixed network: Mixed2, or a doubled circulation.",
    ratio="7/4",
    citation="mechkit's own proof, which is not peer-reviewed: docs/postman.md",
    generator=network_for_both_tours,
    oracles=[fixed_edges, other_ways_back, circuit_steps],
    solves="mcpp",
)
