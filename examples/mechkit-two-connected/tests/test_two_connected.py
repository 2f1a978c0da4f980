from itertools import combinations
from random import Random

import networkx as nx
import pytest
from mechkit_two_connected import cover_by_climbs, ring_with_chords, rooted_tree

import mechkit
from mechkit.testing import check_mechanism, check_stage
from mechkit_gtsp import mst

AUCTIONS = [ring_with_chords(Random(seed), 4 + seed % 6) for seed in range(60)]


def subsets(items):
    return (subset for size in range(len(items) + 1) for subset in combinations(items, size))


def survives_any_loss(network, edges):
    graph = nx.MultiGraph([network.graph.ends[edge] for edge in edges])
    return len(graph) == len(network.vertices) and nx.is_connected(graph) and not nx.has_bridges(graph)


def test_second_stage_is_binary_and_monotone():
    check_stage(cover_by_climbs, within="two-connected")


def test_mechanism_is_truthful():
    check_mechanism("two-connected", budget=3)


@pytest.mark.parametrize("auction", AUCTIONS)
def test_cost_is_within_three_times_the_optimum(auction):
    outcome = mechkit.run("two-connected", auction, payments=False)
    bought = [edge for edge, award in enumerate(outcome.awards) if award.workload]
    assert survives_any_loss(auction.problem, bought)
    feasible = (
        edges for edges in subsets(range(len(auction.agents))) if survives_any_loss(auction.problem, edges)
    )
    assert outcome.cost <= 3 * min(map(auction.bids.total, feasible))


@pytest.mark.parametrize("auction", AUCTIONS)
def test_links_are_those_of_a_cheapest_cover(auction):
    network = auction.problem.on(mechkit.backend())
    tree = rooted_tree(network, mst(network, auction.bids))
    covers = [
        [climb.link for climb in climbs]
        for climbs in subsets(tree.climbs)
        if {vertex for climb in climbs for vertex in climb.path} == set(tree.parent)
    ]
    least = min(map(auction.bids.total, covers))
    assert cover_by_climbs(tree, auction.bids) in [
        set(links) for links in covers if auction.bids.total(links) == least
    ]


def test_a_bridge_is_refused():
    with pytest.raises(mechkit.InputError, match="from 1 to 2 is a bridge"):
        mechkit.run(
            "two-connected", nx.MultiGraph([(0, 1, {"bid": 1}), (0, 1, {"bid": 1}), (1, 2, {"bid": 1})])
        )
