"""Theorems 4.2, 5.2 and 6.4 on small random networks."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mechkit
from mechkit_rpp import connector
from tests.brute_force import assert_walk, goals, optimum
from tests.support import BACKENDS, MECHANISMS, networks, rebid, workload_at

each_mechanism = pytest.mark.parametrize("mechanism", MECHANISMS)


@each_mechanism
@given(data=st.data())
@pytest.mark.slow
def test_no_lie_raises_utility(mechanism, data):
    auction = data.draw(networks(mechanism, tops=(1, 2, 4)))
    agent = data.draw(st.integers(0, len(auction.agents) - 1))
    truth, name = auction.bids[agent], auction.agents[agent].id

    def utility(bid):
        outcome = mechkit.run(mechanism, rebid(auction, agent, bid), reserve=10, agents=[name])
        return outcome.payments[name] - truth * outcome.award(name).paid_workload

    honest = utility(truth)
    assert honest >= 0
    assert max(utility(Fraction(half, 2)) for half in range(21)) == honest


@each_mechanism
@given(data=st.data())
def test_payments_and_curves_match_running_the_algorithm_again(mechanism, data):
    auction, reserve = data.draw(networks(mechanism, tops=(1, 2, 4))), 8
    outcome = mechkit.run(mechanism, auction, reserve=reserve)
    for agent, award in enumerate(outcome.awards):
        # With whole bids every threshold is whole, so the midpoints give the integral exactly.
        middles = [whole + Fraction(1, 2) for whole in range(reserve)]
        workloads = [workload_at(mechanism, auction, agent, bid) for bid in middles]
        above = sum(workload - award.obliged for workload in workloads[int(award.agent.bid) :])
        assert award.payment == award.agent.bid * (award.workload - award.obliged) + above
        assert list(map(outcome.curve(award.agent.id), middles)) == workloads
        assert award.monopolist == (workload_at(mechanism, auction, agent, 10**9) > award.obliged)


@pytest.mark.parametrize(
    ("mechanism", "ratio"), [("gtsp", Fraction(3, 2)), ("rpp", Fraction(3, 2)), ("mcpp", 2)]
)
@given(data=st.data())
def test_tour_is_within_the_proven_ratio(mechanism, ratio, data):
    auction = data.draw(networks(mechanism))
    outcome = mechkit.run(mechanism, auction, payments=False)
    wanted = goals(mechanism, auction.problem)
    assert_walk(outcome, **wanted)
    best = optimum(auction, **wanted)
    assert outcome.ratio == ratio
    assert best <= outcome.cost <= ratio * best


@each_mechanism
@given(data=st.data())
def test_backends_agree(mechanism, data):
    auction = data.draw(networks(mechanism, most_vertices=9, most_extra=8))
    first = mechkit.compose(*{"gtsp": ["mst"], "rpp": ["connector"], "mcpp": ["in-out-degree"]}[mechanism])
    one, other = (mechkit.run(mechanism, auction, backend=backend) for backend in BACKENDS)
    assert (one.cost, dict(one.surpluses)) == (other.cost, dict(other.surpluses))
    one, other = (mechkit.run(first, auction, backend=backend, payments=False) for backend in BACKENDS)
    assert dict(one.workloads) == dict(other.workloads)


@given(networks("rpp", most_vertices=10, most_extra=6))
def test_connector_costs_what_the_papers_complete_graph_gives(auction):
    network = auction.problem
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(
        (*ends, bid) for ends, bid in zip(network.graph.ends, auction.bids, strict=True)
    )
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    touched = {vertex for edge in network.required for vertex in network.graph.ends[edge]}
    closure = nx.Graph()
    closure.add_weighted_edges_from((u, v, distance[u][v]) for u in touched for v in touched)
    closure.add_weighted_edges_from((*network.graph.ends[edge], 0) for edge in network.required)
    tree = sum(data["weight"] for *_, data in nx.minimum_spanning_edges(closure))
    workloads = connector(network.on(mechkit.backend()), auction.bids).workloads
    assert auction.bids.cost(workloads) == auction.bids.total(network.required) + tree
    assert all(workloads[edge] == 1 for edge in network.required)


@each_mechanism
@given(data=st.data())
def test_huge_and_tiny_bids_stay_exact(mechanism, data):
    auction = data.draw(networks(mechanism))
    scale = data.draw(st.sampled_from([2**53 + 1, 2**61 + 1, 10**40 + 1, Fraction(1, 10**30)]))
    plain = mechkit.run(mechanism, auction)
    scaled = mechkit.run(mechanism, auction.with_bids([bid * scale for bid in auction.bids]), precision=30)
    assert scaled.cost == plain.cost * scale
    assert dict(scaled.surpluses) == {agent: surplus * scale for agent, surplus in plain.surpluses.items()}
