"""Stops, open routes and the further compositions, against the cheapest walk that brute force finds."""

import json
from fractions import Fraction
from itertools import combinations

import attrs
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mechkit
from tests.brute_force import assert_walk, goals, optimum
from tests.support import BACKENDS, SAMPLE, auction_of, networks, routes, workload_at

RATIOS = {  # closed, open
    "gtsp": ("3/2", "5/3"),
    "rpp": ("3/2", "5/3"),
    "steiner-tsp": ("3/2", "5/3"),
    "cpp": (1, 1),
}
each_route = pytest.mark.parametrize("mechanism", RATIOS)


@each_route
@given(data=st.data())
def test_route_meets_its_stops_within_the_proven_ratio(mechanism, data):
    auction = data.draw(routes(mechanism))
    network, outcome = auction.problem, mechkit.run(mechanism, auction, payments=False)
    wanted = goals(mechanism, network)
    assert_walk(outcome, **wanted, closed=not network.open_ends)
    if network.start is not None:
        last = network.start if network.end is None else network.end
        assert (outcome.tour.nodes[0], outcome.tour.nodes[-1]) == (network.start, last)
    best = optimum(auction, **wanted, start=network.start, end=network.end)
    assert outcome.ratio == Fraction(RATIOS[mechanism][bool(network.open_ends)])
    assert best <= outcome.cost <= outcome.ratio * best


@pytest.mark.parametrize("mechanism", [*RATIOS, "double-tree", "mst", "shortest-path"])
@given(data=st.data())
def test_route_payments_match_running_the_algorithm_again(mechanism, data):
    auction, reserve = data.draw(routes(mechanism, most_vertices=5, most_extra=4, tops=(1, 2, 3))), 6
    outcome = mechkit.run(mechanism, auction, reserve=reserve)
    for agent, award in enumerate(outcome.awards):
        middles = [whole + Fraction(1, 2) for whole in range(int(award.agent.bid), reserve)]
        above = sum(workload_at(mechanism, auction, agent, bid) - award.obliged for bid in middles)
        assert award.payment == award.agent.bid * award.paid_workload + above
    other = mechkit.run(mechanism, auction, reserve=reserve, backend=BACKENDS[1])
    assert (other.cost, dict(other.surpluses)) == (outcome.cost, dict(outcome.surpluses))


@given(networks("gtsp"))
def test_double_tree_walks_the_tree_twice(auction):
    tree, tour = (mechkit.run(name, auction, reserve=20) for name in ("mst", "double-tree"))
    wanted = goals("gtsp", auction.problem)
    assert_walk(tour, **wanted)
    assert tour.cost == 2 * tree.cost <= 2 * optimum(auction, **wanted)
    assert dict(tour.payments) == {agent: 2 * payment for agent, payment in tree.payments.items()}


def cheapest_tree(auction, without=None):
    network, costs = auction.problem, [mechkit.UNBOUNDED]
    for edges in combinations(set(range(len(network.edges))) - {without}, len(network.vertices) - 1):
        graph = nx.empty_graph(network.vertices)
        graph.add_edges_from(network.graph.ends[edge] for edge in edges)
        costs += [auction.bids.total(edges)] if nx.is_connected(graph) else []
    return min(costs)


def cheapest_path(auction, without=None):
    network, graph = auction.problem, nx.empty_graph(auction.problem.vertices, nx.MultiDiGraph)
    for index, edge in enumerate(network.edges):
        for u, v in [(edge.u, edge.v), (edge.v, edge.u)][: 0 if index == without else 2 - edge.directed]:
            graph.add_edge(u, v, weight=auction.bids[index])
    return nx.single_source_dijkstra_path_length(graph, network.start).get(network.end, mechkit.UNBOUNDED)


@pytest.mark.parametrize(("mechanism", "best"), [("mst", cheapest_tree), ("shortest-path", cheapest_path)])
@given(data=st.data())
def test_classic_auction_pays_by_the_vcg_formula(mechanism, best, data):
    auction = data.draw(routes(mechanism))
    outcome = mechkit.run(mechanism, auction)
    assert outcome.cost == best(auction)
    assert list(outcome.surpluses.values()) == [
        best(auction, without=agent) - outcome.cost for agent in range(len(auction.agents))
    ]


def test_start_alone_turns_the_closed_tour_and_changes_no_payment():
    plain, turned = (mechkit.run("mcpp", SAMPLE, reserve=20, **stop) for stop in ({}, {"start": "farm"}))
    assert turned.tour.nodes[0] == turned.tour.nodes[-1] == "farm"
    assert_walk(turned, edges=range(12))
    assert dict(turned.payments) == dict(plain.payments)


def test_a_depot_off_the_required_edges_is_reached():
    path = auction_of([(0, 1, 2), (1, 2, 3), (2, 3, 5, False, True), (3, 4, 7)])
    assert mechkit.run("rpp", path).cost == 10
    assert mechkit.run("rpp", path, start=0).cost == 20
    assert mechkit.run("rpp", path, start=0, visit=[4]).cost == 34
    assert mechkit.run("rpp", path, start=0, end=4).tour.nodes == (0, 1, 2, 3, 4)


def test_stops_survive_saving_and_loading(cli, tmp_path):
    stops = ("--start", "farm", "--end", "church", "--visit", "bridge,orchard", "--ignore-directions")
    saved, page = tmp_path / "route.json", tmp_path / "route.html"
    assert cli("run", "steiner-tsp", SAMPLE, *stops, "-o", saved, "-o", page).exit_code == 0
    document, loaded = json.loads(saved.read_text()), mechkit.load(saved)
    assert (document["ratio"], document["start"], document["end"]) == ("5/3", "farm", "church")
    assert loaded.auction.problem.named_stops() == {
        "start": "farm",
        "end": "church",
        "visit": ["bridge", "orchard"],
    }
    assert (loaded.tour.nodes[0], loaded.tour.nodes[-1]) == ("farm", "church")


def test_a_witness_replays_with_its_stops(tmp_path):
    paid_as_bid = attrs.evolve(
        mechkit.compose("cheapest-path"), payment_rule=lambda claim: claim.bid * claim.workload
    )
    report = mechkit.audit(paid_as_bid, budget=1)
    saved = report.save_witness(tmp_path / "witness.csv")
    stops = dict(word[2:].split("=") for word in report.command(["x"], saved).split() if "=" in word)
    assert not mechkit.audit(paid_as_bid, tmp_path / "witness.csv", budget=1, **stops).passed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gtsp --start chruch", "unknown vertex for --start: 'chruch'. Did you mean 'church'?"),
        ("gtsp --end mill", "--end needs --start"),
        ("steiner-tsp", "name some with --visit"),
        ("steiner-tsp --visit mill,nowhere", "unknown vertex for --visit: 'nowhere'"),
        ("mcpp --start mill --end farm", "mcpp gives closed tours only"),
        ("double-tree --start mill --end farm", "double-tree gives closed tours only"),
        ("mst --start mill", "takes no --start"),
        ("shortest-path --start mill", "needs --start and --end"),
        ("gtsp --time-limit 3", "unknown setting of gtsp: 'time_limit'"),
        ("gtsp --set fast", "NAME=VALUE"),
    ],
)
def test_bad_stops_are_refused(arguments, message, cli):
    mechanism, *options = arguments.split()
    result = cli("run", mechanism, SAMPLE, "--ignore-directions", *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_stops_that_cannot_be_reached_are_refused():
    with pytest.raises(mechkit.InputError, match="no path leads from 1 to 0"):
        mechkit.run("shortest-path", auction_of([(0, 1, 1, True)]), start=1, end=0)
    apart = auction_of([(0, 1, 1, False, True), (1, 2, 1), (3, 4, 1)])
    with pytest.raises(mechkit.InputError, match="the stop 3 is not connected to the required edges"):
        mechkit.run("rpp", apart, start=3, largest_component=True)
    with pytest.raises(mechkit.InputError, match="must pass through 3, outside the largest component"):
        mechkit.run("gtsp", apart, start=3, largest_component=True)
