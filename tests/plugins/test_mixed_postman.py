"""Section 6, beyond what all three mechanisms share."""

import json
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest
from hypothesis import given

import mechkit
from mechkit_mcpp import in_out_degree
from mechkit_mcpp.balancing import BalancingFlow
from mechkit_mcpp.even_parity import even_parity
from mechkit_tours import euler_tour, random_network
from tests.brute_force import assert_walk, goals, optimum
from tests.support import BACKENDS, SAMPLE, auction_of, networks, workload_at

BASELINES = {"mixed1": 2, "frederickson": Fraction(5, 3), "raghavachari-veerasamy": Fraction(3, 2)}


@pytest.mark.parametrize("name", BASELINES)
@pytest.mark.slow
def test_even_a_short_audit_refutes_the_baseline(name):
    witness = mechkit.audit(name, budget=1, timed=False).witness
    assert len(witness.auction.agents) <= 8
    for backend in BACKENDS:
        low, high = (
            workload_at(name, witness.auction, witness.position, bid, backend=backend)
            for bid in witness.fault.bids
        )
        assert low < high


@pytest.mark.parametrize("name", BASELINES)
@given(networks("mcpp", most_vertices=4, most_extra=6))
def test_baseline_is_within_its_ratio(name, auction):
    outcome, wanted = mechkit.run(name, auction), goals("mcpp", auction.problem)
    assert_walk(outcome, **wanted)
    assert outcome.cost <= BASELINES[name] * optimum(auction, **wanted)


def test_a_baseline_gives_a_tour_and_says_why_it_pays_nothing(cli):
    result = cli("run", "frederickson", SAMPLE, "--json")
    document = json.loads(result.stdout)
    assert document["tour"]["edges"]
    assert not any("payment" in agent for agent in document["agents"])
    assert "not monotone" in result.stderr


def test_even_parity_mends_every_optimal_flow_at_no_cost():
    # An even network with three equal ways back: the flow may split among them.
    auction = auction_of([(0, 1, 1, 1)] * 5 + [(1, 0, 2, 1), (1, 0, 2, 1), (1, 2, 1, 1), (2, 0, 1, 1)])
    network, mended = auction.problem.on(mechkit.backend()), 0
    program = BalancingFlow.of(network, [1] * len(network.edges))
    for first, second, third in product(range(3), repeat=3):
        if first + second + third == 2:
            flow = [0] * 5 + [first, second, third, third]
            extra = even_parity(program, flow)
            assert auction.bids.cost(extra) == auction.bids.cost(flow)
            assert all(count % 2 == 0 for count in extra)
            mended += extra != flow
    assert mended == 3


def test_even_parity_orients_two_way_edges():
    # Two arcs each leave 0 and 1. One copy goes back from each of 2 and 3, which leaves four vertices odd.
    out = [(0, 2, 1, 1), (0, 2, 1, 1), (1, 3, 1, 1), (1, 3, 1, 1)]
    auction = auction_of([*out, (2, 0, 1, 1), (3, 1, 1, 1), (0, 1, 5), (2, 3, 5)])
    network = auction.problem.on(mechkit.backend())
    program = BalancingFlow.of(network, [1] * 8)
    flow = [0, 0, 0, 0, 1, 1] + [0] * 8
    with pytest.raises(mechkit.ContractError):
        euler_tour(network, [1 + extra for extra in program.added(flow)])
    extra = even_parity(program, flow)
    assert sorted(extra[4:6]) == [0, 2]
    assert len(euler_tour(network, [1 + more for more in extra]).edges) == 10


@pytest.mark.parametrize("seed", range(40))
def test_in_out_degree_is_optimal_and_bounded(seed):
    auction = random_network(Random(seed), 4, one_way=0.8, vertices=3)
    network = auction.problem.on(mechkit.backend())
    arcs = sum(edge.directed for edge in network.edges)
    vertices = range(len(network.vertices))
    cuts = [set(cut) for size in vertices for cut in combinations(vertices, size)]

    def can_balance(workloads):
        """Ford and Fulkerson: whatever enters a set of vertices must be able to leave it."""
        return all(
            sum(
                w
                * (
                    (edge.v in cut) - (edge.u in cut)
                    if edge.directed
                    else -((edge.v in cut) != (edge.u in cut))
                )
                for edge, w in zip(network.edges, workloads, strict=True)
            )
            <= 0
            for cut in cuts
        )

    found = in_out_degree(network, auction.bids).workloads
    assert can_balance(found)
    assert max(found) <= arcs + 1
    others = product(range(1, min(arcs, 3) + 2), repeat=len(found))
    assert not any(
        can_balance(other) for other in others if auction.bids.cost(other) < auction.bids.cost(found)
    )
