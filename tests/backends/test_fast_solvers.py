import os
import subprocess
import sys
from itertools import combinations
from random import Random

import numpy as np
import pytest

import mechkit
from mechkit import Graph, generate
from mechkit_gtsp import mst
from mechkit_igraph import gadget, native
from mechkit_igraph.gadget_layout import lay_out
from mechkit_igraph.join_solver import JoinSolver
from mechkit_tours import JoinInstance, odd_vertices, path_matching
from tests.differential import CHECKS, COMPILED, PLAIN, SLOW, peer_cost
from tests.support import SAMPLE, auction_of


@pytest.mark.parametrize("backend", [COMPILED, PLAIN], ids=["compiled", "plain"])
@pytest.mark.parametrize("kind", CHECKS)
def test_no_difference_from_the_slow_twins(kind, backend):
    for seed in range(120):
        CHECKS[kind](Random(seed), backend)


def test_thresholds_inside_deeply_nested_blossoms():
    auction = generate.streets(5000)
    graph, weights = auction.problem.graph, auction.bids.integers
    network = auction.problem.on(COMPILED)
    terminals = set(odd_vertices(network, mst(network, auction.bids)).terminals.tolist())
    solver = JoinSolver(graph, weights, sorted(terminals), compile_from=0)
    parents, layer, depth = solver._core.solved._state.blossoms["parent"], np.arange(9000), 0
    while len(layer := np.unique(parents[layer][parents[layer] >= 0])):
        depth += 1
    assert depth > 50
    rng = Random(0)
    for edge in rng.sample(range(len(weights)), 25):
        changed = terminals ^ set(rng.sample(range(graph.size), 4))
        wanted = peer_cost(graph, weights, changed, edge) - peer_cost(
            graph, weights, changed ^ {*graph.ends[edge]}, edge
        )
        assert max(0, solver.threshold(edge, sorted(changed), 0, None)) == max(0, wanted)


def test_more_toggles_than_spare_nodes_are_solved_afresh(monkeypatch):
    monkeypatch.setattr(gadget, "_MOST_TOGGLES", 2)
    for seed in range(40):
        CHECKS["join"](Random(seed), PLAIN)


@pytest.mark.parametrize(
    "ends",
    [[(0, leaf) for leaf in range(1, 3000)] * 2, list(combinations(range(80), 2))],
    ids=["star", "complete"],
)
def test_high_degrees_keep_the_gadget_linear(ends):
    layout = lay_out(np.array(ends), np.zeros(np.max(ends) + 1, bool), np.array([], int))
    assert len(layout.partner) <= 4.1 * len(ends)
    assert (np.arange(len(layout.partner)) - layout.cellmate).max() <= 5  # no cell has more than six nodes


@pytest.mark.parametrize("bits", [44, 45, 46, 47, 48, 50, 54, 59, 63, 64, 108, 109, 110, 111, 114, 116, 130])
@pytest.mark.parametrize("mechanism", ["gtsp", "mcpp"])
def test_bids_around_the_limits_of_machine_integers(mechanism, bits):
    auction = generate.bids((generate.mixed if mechanism == "mcpp" else generate.streets)(30, bits), high=9)
    huge = auction.with_bids([bid * 2**bits + agent for agent, bid in enumerate(auction.bids)])
    fast = mechkit.run(mechanism, huge, backend=COMPILED)
    slow = mechkit.run(mechanism, huge, backend="networkx", oracles="generic")
    assert (fast.cost, dict(fast.surpluses)) == (slow.cost, dict(slow.surpluses))


def test_a_cycle_that_costs_nothing_stays_out_of_the_join():
    class Lavish(type(PLAIN)):
        def min_join(self, graph, weights, terminals):
            return [0, 2, 3] if len(graph.ends) == 4 else super().min_join(graph, weights, terminals)

    auction = auction_of([(0, 1, 1), (1, 2, 5), (2, 3, 0), (3, 2, 0)])
    assert path_matching(JoinInstance(auction.problem.on(Lavish()), [0, 1]), auction.bids) == {0}


def test_a_third_partys_composition_gets_the_fast_join():
    mine = mechkit.first_stage(lambda network, bids: mst(network, bids), minimises_cost=True)
    outcome = mechkit.run(mechkit.compose(mine, "odd-vertices", "path-matching"), generate.streets(30))
    assert outcome.oracles == ("newton", "warm-join")
    assert dict(outcome.surpluses) == dict(
        mechkit.run("gtsp", generate.streets(30), oracles="generic").surpluses
    )


def test_an_instance_on_another_network_is_solved_afresh():
    @mechkit.create_instance
    def tree_edges_barred(network, solution):
        edges = [
            mechkit.Edge(e.u, e.v, directed=used and e.u == 0)
            for e, used in zip(network.edges, solution.workloads, strict=True)
        ]
        return JoinInstance(mechkit.Network(network.vertices, edges).on(network.backend), [0, 1])

    auction = generate.bids(auction_of([(u, v, 1) for u, v in combinations(range(5), 2)] * 2))
    mechanism = mechkit.compose(mst, tree_edges_barred, path_matching)
    fast, slow = (mechkit.run(mechanism, auction, oracles=oracles) for oracles in ((), "generic"))
    assert dict(fast.surpluses) == dict(slow.surpluses)


def test_infeasible_terminals_are_refused():
    with pytest.raises(mechkit.InfeasibleError):
        PLAIN.join_thresholds(Graph(4, [(0, 1), (2, 3)]), [1, 1], [])(0, [0, 2], 0, None)


def test_a_small_job_loads_no_heavy_library():
    heavy = "{'numba', 'igraph', 'networkx', 'matplotlib', 'loky'} & set(sys.modules)"
    code = f"import sys, mechkit; mechkit.run('mcpp', sys.argv[1]); sys.exit(len({heavy}))"
    assert subprocess.run([sys.executable, "-c", code, SAMPLE]).returncode == 0


@pytest.mark.slow
def test_only_the_first_compilation_is_announced(tmp_path):
    code = (
        "import mechkit, mechkit_igraph; "
        "mechkit_igraph.IgraphBackend(compile_from=0).min_cost_flow(mechkit.Graph(2, [(0, 1)]), [1], [1], [1, -1])"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = [
        subprocess.run(
            [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True
        ).stderr
        for _ in range(2)
    ]
    assert ["compiling the fast solvers" in text for text in said] == [True, False]


def test_small_graphs_get_the_structure_that_igraph_finds(monkeypatch):
    def structure(size, ends, weights):
        bridges, blocks = native.bridges_and_blocks(size, ends)
        parts = [native.components(size, ends, strong) for strong in (False, True)]
        return (
            parts,
            native.spanning_forest(size, ends, weights),
            sorted(bridges),
            list(map(blocks.index, blocks)),
        )

    for rng in map(Random, range(300)):
        size = rng.randint(1, 14)
        ends = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 20))]
        case, found = (size, ends, [rng.randint(0, 3) for _ in ends]), []
        for least in (0, 100):
            monkeypatch.setattr(native, "_WORTH_IMPORTING", least)
            found.append(structure(*case))
        assert found[0] == found[1]


@pytest.mark.parametrize(
    ("mechanism", "make"), [("gtsp", generate.streets), ("rpp", generate.rural), ("mcpp", generate.mixed)]
)
def test_a_third_partys_backend_gets_the_fast_oracles(mechanism, make):
    class Counting(type(SLOW)):
        def min_join(self, graph, weights, terminals):
            joins.append(terminals)
            return super().min_join(graph, weights, terminals)

    joins, auction = [], generate.bids(make(40), high=4)
    theirs = mechkit.run(mechanism, auction, backend=Counting("theirs"))
    assert (theirs.oracles, len(joins)) == (mechkit.run(mechanism, auction).oracles, 1)
    assert dict(theirs.surpluses) == dict(mechkit.run(mechanism, auction, oracles="generic").surpluses)


def test_a_search_beside_the_last_one_leaves_most_of_a_city_alone():
    auction = generate.streets(5000)
    network = auction.problem.on(COMPILED)
    terminals = odd_vertices(network, mst(network, auction.bids)).terminals
    solver, changed = JoinSolver(network.graph, auction.bids.integers, terminals, compile_from=0), []
    for edge in solver.join()[200:400]:
        solver.threshold(edge, terminals, 0, None)
        changed.append(solver._core.solved._state.clock["logged_nodes"][0])
    assert 0 < np.median(changed) < len(solver._core.solved._state.nodes) / 4
