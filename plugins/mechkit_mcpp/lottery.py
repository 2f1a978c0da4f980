"""Ratio 3/2 in expectation: a fair coin between Mixed2 and the tour 2f + g. The proof is in docs/postman.md."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np

import mechkit
from mechkit import Bids, FirstStage, FirstThresholds, Limit, Network, Piece, Solution, Workloads
from mechkit_mcpp.circuits import Circuits, CircuitSteps, cheaper_way
from mechkit_mcpp.generators import network_for_both_tours
from mechkit_mcpp.mechanism import in_out_degree, mcpp
from mechkit_mcpp.oracle import residual_paths
from mechkit_tours import can_sense, every_edge, is_tour, orient_for_balance, walk

_KEPT_SOLUTIONS = 64


def _circuits(network: Network, balanced: Workloads) -> Circuits:
    """Return the circuits that go with f. f follows from InOutDegree's workloads alone, so it is as stable as they."""
    oriented, _ = orient_for_balance(network, balanced)
    return Circuits(network, {edge: tail for tail, _, edge in oriented})


def _workload(circuits: Circuits, balanced: Workloads, edge: int, share: int) -> int:
    return (2 * balanced[edge] if edge in circuits.tails else 1) + share


@mechkit.first_stage(stable=False, obliged=every_edge, check=mechkit.require_strongly_connected)
def doubled_balance(network: Network, bids: Bids) -> Solution:
    """Twice InOutDegree's circulation f, and circuits g through the edges that it leaves unoriented."""
    balanced = in_out_degree(network, bids)
    circuits = _circuits(network, balanced.workloads)
    join = circuits.join(bids)
    shares = cheaper_way(circuits.flow(join), bids) | dict.fromkeys(join, 1)
    workloads = [
        _workload(circuits, balanced.workloads, edge, shares.get(edge, 0)) for edge in range(len(bids))
    ]
    return Solution(Workloads.of(workloads, len(bids)), balanced)


@mechkit.oracle(serves=doubled_balance, available=can_sense)
def balance_steps(stage: FirstStage, network: Network, bids: Bids, solved: Solution) -> FirstThresholds:
    """On each of InOutDegree's solutions, where an edge leaves the join or g is reversed."""
    balancing = residual_paths.function(in_out_degree, network, bids, solved.detail)

    @lru_cache(_KEPT_SOLUTIONS)  # the edges of one path meet the same solutions
    def prepared(key: bytes) -> tuple[Circuits, CircuitSteps]:
        circuits = _circuits(network, Workloads(np.frombuffer(key, np.int64)))
        return circuits, CircuitSteps(circuits, bids)

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        low: Limit = start
        for piece in balancing(agent, start):
            balanced = piece.solution.workloads
            if piece.until > low:
                circuits, steps = prepared(balanced.array.tobytes())
                for until, share in steps(agent, Fraction(low)):
                    change = _workload(circuits, balanced, agent, share) - solved.workloads[agent]
                    yield Piece(min(until, piece.until), Solution(solved.workloads.plus({agent: change})))
                    if until >= piece.until:
                        break
                low = piece.until

    return pieces


tails = mechkit.compose(doubled_balance, assemble=walk, feasible=is_tour)

mcpp_lottery = mechkit.lottery(
    [mcpp, tails],
    name="mcpp-lottery",
    summary="A tour of every edge of a mixed network: Mixed2 or a doubled balance, by lot. Its ratio is a mean.",
    ratio="3/2",
    citation="mechkit's own proof of the mean, which is not peer-reviewed: docs/postman.md",
    generator=network_for_both_tours,
    oracles=[balance_steps],
    solves="mcpp",
)
