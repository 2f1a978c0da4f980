"""A first stage that runs on public figures."""

from fractions import Fraction
from itertools import combinations
from random import Random

import attrs
import pytest

import mechkit
from mechkit import Agent, Auction
from mechkit.testing import check_mechanism
from mechkit_tours import random_network, with_random_stops
from tests import brute_force

SHARES = {"gtsp": {}, "rpp": {"required": 0.3}, "mcpp": {"one_way": 0.4}, "steiner-tsp": {}}


def town(name, seed, **shares):
    rng = Random(seed)
    auction = random_network(rng, 10, **SHARES[name], **shares)
    if name == "steiner-tsp":
        auction = with_random_stops(rng, auction, visit=3)
    lengths = [rng.randint(1, 5) for _ in auction.agents]
    agents = [
        Agent(at, length * rng.randint(2, 5), owner=rng.choice("AB"), attributes={"length": length})
        for at, length in enumerate(lengths)
    ]
    return Auction(auction.problem, agents), lengths


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", SHARES)
def test_the_ratio_holds_and_each_firm_is_paid_as_by_vcg_over_the_joins(name, seed):
    auction, lengths = town(name, seed)
    outcome = mechkit.run(name, auction, plan_by="length", by_owner=True, reserve=30, pay_obliged=True)
    rates = [bid / length for bid, length in zip(auction.bids, lengths, strict=True)]
    assert outcome.ratio == max(rates) / min(rates) + (1 if name == "mcpp" else Fraction(1, 2))
    goals = brute_force.goals(name, auction.problem)
    brute_force.assert_walk(outcome, **goals)
    assert outcome.cost <= outcome.ratio * brute_force.optimum(auction, **goals)

    network = auction.problem.on(mechkit.backend())
    plan = mechkit.compose(name).parts[0].first(network, mechkit.Bids.of(lengths)).workloads

    def odd(edges):
        ends = [vertex for edge in edges for vertex in network.graph.ends[edge]]
        return {vertex for vertex in ends if ends.count(vertex) % 2}

    terminals = odd([edge for edge, uses in enumerate(plan) if uses % 2])
    subsets = (each for size in range(len(plan) + 1) for each in combinations(network.two_way, size))
    joins = [each for each in subsets if odd(each) == terminals]

    def optimum(without=None):
        bids = mechkit.Bids.of(30 if each.owner == without else each.bid for each in auction.agents)
        return bids.cost(plan) + min(map(bids.total, joins))

    assert outcome.cost == optimum()
    for firm in outcome.owners:
        assert firm.surplus == optimum(firm.owner) - optimum()


def test_a_firm_takes_one_further_join_and_the_plan_is_made_once(monkeypatch):
    auction, _ = town("gtsp", 0)
    solves, solve = [], mechkit.FirstStage._run
    monkeypatch.setattr(mechkit.FirstStage, "_run", lambda *given: solves.append(1) or solve(*given))
    monkeypatch.setattr(mechkit.SecondStage, "_run", lambda *given: solves.append(2) or solve(*given))
    outcome = mechkit.run("gtsp", auction, plan_by="length", by_owner=True, reserve=30)
    assert [firm.payment > 0 and len(firm.agents) > 1 for firm in outcome.owners] == [True, True]
    assert solves == [1, 2, 2, 2]


@pytest.mark.parametrize("seed", range(25))
def test_a_planned_rural_postman_obeys_one_way_streets_and_claims_no_ratio(seed):
    auction, _ = town("rpp", seed, one_way=0.6)
    outcome = mechkit.run("rpp", auction, plan_by="length", by_owner=True, reserve=30)
    goals = brute_force.goals("rpp", auction.problem)
    brute_force.assert_walk(outcome, **goals)
    assert outcome.cost >= brute_force.optimum(auction, **goals)
    assert (outcome.ratio is None) == any(edge.directed for edge in auction.problem.edges)


def test_it_does_not_connect_what_balancing_connects_anyway(file):
    """The short cut from a to d joins the two required streets, but a tour that takes it must go round twice."""
    rows = "a,b,5,1,1\nb,c,5,1,0\nc,d,5,1,1\nd,a,5,1,0\na,d,1,1,0\n"
    network = file("u,v,length,directed,required\n" + rows)
    assert list(mechkit.run("rpp", network, plan_by="length").workloads.values()) == [1, 1, 1, 1, 0]


def test_it_keeps_off_streets_from_which_no_tour_returns(file):
    rows = "a,b,5,1,1\nb,c,5,1,0\nc,d,5,1,1\nd,a,5,1,0\nb,x,1,1,0\nc,x,1,1,0\n"
    network = file("u,v,length,directed,required\n" + rows)
    assert list(mechkit.run("rpp", network, plan_by="length").workloads.values()) == [1, 1, 1, 1, 0, 0]


def test_a_stage_that_is_not_monotone_passes_the_audit_once_it_is_planned():
    check_mechanism(
        mechkit.planned("rpp", "length"),
        generator=lambda rng, size: random_network(rng, size, required=0.3, one_way=0.5),
        by_owner=True,
        budget=0.5,
    )


def test_it_reaches_through_operators_and_variants():
    auction, _ = town("gtsp", 2)
    options = {"by_owner": True, "reserve": 30}
    plain = mechkit.run("gtsp", auction, plan_by="length", **options)
    doubled = mechkit.run(mechkit.sum_of({"gtsp": 2}), auction, plan_by="length", **options)
    assert doubled.total_payment == 2 * plain.total_payment
    assert mechkit.run(mechkit.planned("gtsp", "length"), auction, **options).owners == plain.owners
    start, end = auction.problem.vertices[:2]
    route = mechkit.run("gtsp", auction, plan_by="length", start=start, end=end, **options)
    assert (route.tour.nodes[0], route.tour.nodes[-1], route.ratio) == (start, end, None)


def test_a_bid_of_nothing_leaves_no_ratio():
    auction, _ = town("gtsp", 2)
    free = attrs.evolve(auction, agents=[attrs.evolve(auction.agents[0], bid=0), *auction.agents[1:]])
    assert mechkit.run("gtsp", free, plan_by="length").ratio is None


@pytest.mark.parametrize(
    ("name", "column", "complaint"),
    [
        ("gtsp", "bid", "needs a public column, but 'bid' holds the bids"),
        ("gtsp", "lenght", "Did you mean 'length'"),
        ("gtsp", "width", r"row 2 \(line 3\): width, which --plan-by needs, is missing"),
        ("mst", "length", "it has no second stage, so no bid would count"),
        ("mcpp-switch", "length", "--plan-by cannot serve"),
    ],
)
def test_misuse_is_refused(file, name, column, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.run(name, file("u,v,bid,length,width\na,b,1,2,3\nb,a,4,5,\n"), plan_by=column)
