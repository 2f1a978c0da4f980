"""Generated networks that are large enough for the compiled solvers, against solvers that share no code with them.

Where a stage minimises cost, the integral of an agent's workload between two bids is the rise in the least cost. So a
surplus follows from optimal costs alone, and no peer needs to break ties as mechkit does.
"""

from collections import Counter
from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import mechkit
from mechkit import generate
from mechkit_igraph import engine
from mechkit_mcpp import in_out_degree
from tests.peers import pymatching_join

EDGES, RESERVE, SAMPLE = 1000, 10**5, 12


@pytest.fixture
def run(monkeypatch):
    """Runs a mechanism, and fails unless compiled kernels did the work."""
    calls = Counter()

    def counting(kind):
        usual = kind.kernel

        def kernel(self, function):
            def call(*arguments):
                calls[kind] += function is not engine._trial
                return made(*arguments)

            made = usual(self, function)
            return call

        return kernel

    for kind in (engine.Plain, engine.Compiled):
        monkeypatch.setattr(kind, "kernel", counting(kind))

    def run(mechanism, auction):
        outcome = mechkit.run(mechanism, auction, reserve=RESERVE, jobs=1)
        assert calls[engine.Compiled] > 0 == calls[engine.Plain]
        return outcome

    return run


def with_distinct_bids(auction):
    """Then only one spanning tree is the cheapest."""
    bids = Random(0).sample(range(1, 10 * EDGES), len(auction.agents))
    return auction.with_bids(bids), bids


def replaced(bids, agent, bid):
    return [*bids[:agent], bid, *bids[agent + 1 :]]


def assert_surpluses(outcome, surplus_of):
    """Of a sample of the agents with each amount of paid work."""
    groups = {}
    for agent, award in enumerate(outcome.awards):
        groups.setdefault(min(award.paid_workload, 2), []).append(agent)
    sample = [agent for group in groups.values() for agent in Random(0).sample(group, SAMPLE)]
    awards = [outcome.awards[agent] for agent in sample]
    expected = [surplus_of(agent) for agent in sample]
    assert [award.payment - award.agent.bid * award.paid_workload for award in awards] == expected
    assert sum(0 < surplus < RESERVE / 2 for surplus in expected) >= SAMPLE / 2  # rivals set these


def cost_of_evening(network, edges, bids):
    """Of the cheapest edges to add to these, so that every vertex has an even degree."""
    degrees = Counter(vertex for edge in edges for vertex in network.graph.ends[edge])
    odd = [vertex for vertex, degree in degrees.items() if degree % 2]
    return pymatching_join(len(network.vertices), network.graph.ends, bids, odd)


def test_the_postman_agrees_with_pymatching(run):
    auction, bids = with_distinct_bids(generate.streets(EDGES))
    outcome = run("cpp", auction)

    def least(bids):
        return cost_of_evening(auction.problem, range(len(bids)), bids)

    assert outcome.cost == sum(bids) + least(bids)
    assert_surpluses(outcome, lambda agent: least(replaced(bids, agent, RESERVE)) - least(bids))


def test_the_salesman_agrees_with_networkx_and_pymatching(run):
    auction, bids = with_distinct_bids(generate.streets(EDGES))
    network, outcome = auction.problem, run("gtsp", auction)

    def tree_at(bids):
        graph = nx.Graph(
            (u, v, {"weight": bids[edge], "edge": edge}) for edge, (u, v) in enumerate(network.graph.ends)
        )
        return {data["edge"] for *_, data in nx.minimum_spanning_edges(graph)}

    def cost(tree, bids):
        return sum(bids[edge] for edge in tree) + cost_of_evening(network, tree, bids)

    def surplus_of(agent):
        """The tree changes at most once, when the agent's bid passes that of the edge that replaces it."""
        at_reserve = replaced(bids, agent, RESERVE)
        later = tree_at(at_reserve)
        at_swap = replaced(bids, agent, min((bids[edge] for edge in later - tree), default=RESERVE))
        return cost(tree, at_swap) - cost(tree, bids) + cost(later, at_reserve) - cost(later, at_swap)

    tree = tree_at(bids)
    assert outcome.cost == cost(tree, bids)
    assert_surpluses(outcome, surplus_of)


def test_balancing_one_way_streets_agrees_with_a_linear_program(run):
    auction, bids = with_distinct_bids(generate.mixed(EDGES))
    network, outcome = auction.problem, run(mechkit.compose(in_out_degree), auction)
    arcs = [(at, edge.u, edge.v) for at, edge in enumerate(network.edges)]
    arcs += [(at, v, u) for at, u, v in arcs if not network.edges[at].directed]
    edges, tails, heads = np.array(arcs).T

    def incidence(rows, count):
        return sparse.coo_array((np.ones(len(arcs)), (rows, np.arange(len(arcs)))), (count, len(arcs)))

    size = len(network.vertices)
    balance, passes = incidence(tails, size) - incidence(heads, size), incidence(edges, len(bids))

    def least(bids):
        """Each edge is passed at least once. Half a pass each way leaves a two-way edge without a direction."""
        return round(
            linprog(np.array(bids)[edges], -passes, -np.ones(len(bids)), balance, np.zeros(size)).fun
        )

    optimum = least(bids)
    assert outcome.cost == optimum
    # The first pass is obliged, and is not paid.
    assert_surpluses(
        outcome, lambda agent: least(replaced(bids, agent, RESERVE)) - optimum - (RESERVE - bids[agent])
    )
