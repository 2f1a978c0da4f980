"""`mcpp-switch` and `mcpp-lottery`."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given

import mechkit
from mechkit.testing import check_mechanism
from mechkit_mcpp import mcpp, mcpp_lottery, mcpp_switch
from mechkit_mcpp.generators import network_for_both_tours
from mechkit_tours import random_network
from tests.brute_force import assert_walk, goals, optimum
from tests.climbing import BOUNDS, climb
from tests.support import auction_of, cases, networks, workload_at

SEEDS = (0, 1)
"""They give both sides of the coin."""


def costs(auction):
    """Of Mixed2, the switch, and the lottery's mean."""
    outcomes = [
        mechkit.run(each, auction, payments=False) for each in ("mcpp", "mcpp-switch", "mcpp-lottery")
    ]
    return outcomes[0].cost, outcomes[1].cost, outcomes[2].expected_cost


def test_on_the_hard_networks_they_keep_their_ratios_while_mixed2_nears_two():
    ratios = [
        [cost / case["optimum"] for cost in costs(auction_of(case["edges"]))]
        for case in cases("hard-mcpp.jsonl")
    ]
    mixed2, switch, lottery = map(max, zip(*ratios, strict=True))
    assert mixed2 > 1.99
    assert 1.7 < switch <= Fraction(7, 4)
    assert 1.49 < lottery <= Fraction(3, 2)


def test_hill_climbing_does_not_break_a_ratio():
    seen = [found for name in BOUNDS for found in climb(Random(1), name, 100)]
    assert all(1.2 < max(found[name] for found in seen) <= bound for name, bound in BOUNDS.items())


@given(networks("mcpp", most_vertices=4, most_extra=5, tops=(1, 4, 100)))
def test_tours_are_walks_within_their_ratios(auction):
    wanted = goals("mcpp", auction.problem)
    switch, best = mechkit.run("mcpp-switch", auction, payments=False), optimum(auction, **wanted)
    sides = [mechkit.run("mcpp-lottery", auction, payments=False, seed=seed) for seed in SEEDS]
    for outcome in (switch, *sides):
        assert_walk(outcome, **wanted)
    assert switch.cost <= Fraction(7, 4) * best
    assert sides[0].expected_cost == (sides[0].cost + sides[1].cost) / 2 <= Fraction(3, 2) * best


@pytest.mark.parametrize(
    ("name", "seed"), [("mcpp-switch", None), *(("mcpp-lottery", seed) for seed in SEEDS)]
)
def test_payments_are_the_integral_of_the_workload_found_by_running_again(name, seed):
    """The workload never rises, so it is flat between two bids at which it is the same."""
    hair, steps = Fraction(1, 10**6), 0
    for number in range(80):
        auction = network_for_both_tours(Random(number), 6)
        reserve = 3 * max(auction.bids) + 1
        outcome = mechkit.run(name, auction, reserve=reserve, seed=seed)
        for agent, award in enumerate(outcome.awards):
            if not award.paid_workload:
                continue  # it cannot fall further, and the audit tests that it does not rise
            ends = [
                award.agent.bid,
                *(at for at in award.curve.thresholds if award.agent.bid < at < reserve),
                reserve,
            ]
            area = 0
            for low, high in pairwise(ends):
                (workload,) = {
                    workload_at(name, auction, agent, bid, seed=seed, precision=30)
                    for bid in (low + hair, high - hair)
                }
                area += (workload - 1) * (high - low)
            assert award.payment == award.agent.bid * (award.workload - 1) + area
            steps += len(ends) - 2
    assert steps > 25


@pytest.mark.parametrize("name", ["mcpp-switch", "mcpp-lottery"])
@pytest.mark.usefixtures("deep_search_only")
@pytest.mark.slow
def test_it_passes_the_audit(name):
    check_mechanism(name, budget=2)


@pytest.mark.parametrize("mechanism", [mcpp_switch.parts[1], mcpp_lottery.parts[1]])
def test_the_second_tours_are_the_same_on_each_backend_among_ties(mechanism):
    for seed in range(15):
        auction = random_network(Random(seed), 14, one_way=0.4)
        auction = auction.with_bids([1] * len(auction.agents))
        one, other = (
            mechkit.run(mechanism, auction, backend=name, reserve=9).awards for name in ("igraph", "networkx")
        )
        assert one == other


def test_the_audit_refutes_the_plain_cheaper_of_the_switchs_two_tours():
    @mechkit.first_stage(obliged=mcpp.first.obliged, check=mcpp.first.check)
    def cheaper(network, bids):
        tours = (mechkit.compose(part).first(network, bids) for part in mcpp_switch.parts[:2])
        return min((tour.workloads for tour in tours), key=bids.cost)

    arcs = [(0, 1, 3), (1, 0, 3), (2, 3, 3), (0, 2, 3), (3, 1, 1), (4, 1, 1)]
    auction = auction_of([*((*arc, True) for arc in arcs), (0, 4, 8), (2, 0, 13), (1, 4, 5)])
    fault = (
        mechkit.audit(mechkit.compose(cheaper), auction, agents="9", budget=1)
        .findings["monotone"]
        .witness.fault
    )
    assert fault.workloads[0] < fault.workloads[1]
    assert mechkit.audit("mcpp-switch", auction, agents="9").passed
