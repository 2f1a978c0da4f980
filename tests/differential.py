"""The fast solvers and oracles against their slow twins and PyMatching, on seeded random instances.

The test suite runs a few hundred. For a long run: python -m tests.differential FIRST_SEED COUNT
"""

import math
import sys
from collections import Counter
from itertools import combinations, groupby
from random import Random

import mechkit
from mechkit import Graph, generate
from mechkit.core.oracles import newton
from mechkit_gtsp import mst, tree_swaps
from mechkit_igraph import IgraphBackend
from mechkit_mcpp import in_out_degree, residual_paths
from mechkit_rpp import connector, path_swaps
from mechkit_tours import random_network
from tests.peers import pymatching_join

COMPILED, PLAIN = IgraphBackend(compile_from=0), IgraphBackend(compile_from=10**9)
SLOW = mechkit.backend("networkx")


def random_graph(rng):
    """Sparse with bridges, dense, complete in the plane, or street-like: the last two nest blossoms deeply."""
    if rng.random() < 0.06:
        side = rng.choice([6, 100])
        points = [(rng.randrange(side), rng.randrange(side)) for _ in range(rng.randint(14, 40))]
        graph = Graph(len(points), list(combinations(range(len(points)), 2)))
        return graph, [round(math.dist(points[u], points[v])) for u, v in graph.ends]
    if rng.random() < 0.15:
        graph = generate.streets(rng.randint(30, 150), rng.randrange(10**9)).problem.graph
    else:
        size = rng.choice([2, 3, 5, 8, 13, 21])
        hubs = rng.choice([2, size, size])
        ends = [(rng.randrange(min(v, hubs)), v) for v in range(1, size)]
        ends += [
            (rng.randrange(size), rng.randrange(size))
            for _ in range(rng.randint(0, size * rng.choice([1, 2, 12])))
        ]
        graph = Graph(size, ends)
    lowest, highest = rng.choice([(0, 1), (1, 1), (0, 3), (1, 20), (1, 1000)])
    return graph, [rng.randint(lowest, highest) for _ in graph.ends]


def peer_cost(graph, weights, terminals, without=None):
    kept = [edge for edge, (u, v) in enumerate(graph.ends) if u != v and edge != without]
    labels = SLOW.components(graph.subgraph(kept))
    if any(count % 2 for count in Counter(labels[vertex] for vertex in terminals).values()):
        return math.inf
    if not terminals:
        return 0
    return pymatching_join(graph.size, [graph.ends[e] for e in kept], [weights[e] for e in kept], terminals)


def check_join(rng, backend):
    graph, weights = random_graph(rng)

    def some_vertices(most):
        return set(rng.sample(range(graph.size), 2 * rng.randint(0, min(most, graph.size // 2))))

    # The peer has no wide integers, so the solver gets a multiple of the weights.
    scale = rng.choice([1, 1, 1, 3**50])
    scaled, terminals = [scale * weight for weight in weights], some_vertices(graph.size)
    join = backend.min_join(graph, scaled, sorted(terminals))
    degrees = Counter(vertex for edge in join for vertex in graph.ends[edge])
    assert {vertex for vertex, degree in degrees.items() if degree % 2} == terminals
    assert sum(weights[edge] for edge in join) == peer_cost(graph, weights, terminals)

    threshold, changed = backend.join_thresholds(graph, scaled, sorted(terminals)), terminals
    for _ in range(6):  # one solver answers several questions, as it does in a run
        edge = rng.choice(join if join and rng.random() < 0.5 else range(len(weights)))
        ends = set(graph.ends[edge])
        changed = rng.choice(
            [changed, terminals ^ some_vertices(3), changed ^ ends if len(ends) == 2 else changed]
        )
        wanted = peer_cost(graph, weights, changed, edge) - peer_cost(graph, weights, changed ^ ends, edge)
        low = rng.choice([0, weights[edge]])
        high = rng.choice([None, low + rng.randint(1, 1 + max(weights))])
        found, top = threshold(edge, sorted(changed), scale * low, high and scale * high), high or math.inf
        assert min(max(found, scale * low), scale * top) == scale * min(
            max(wanted if len(ends) == 2 else 0, low), top
        )


def check_first_stage(rng, backend, stage, oracle, shares):
    auction = random_network(rng, rng.choice([4, 8, 14, 22]), **shares)
    fast, slow, bids = auction.problem.on(backend), auction.problem.on(SLOW), auction.bids
    solved = stage(fast, bids)
    assert solved == stage(slow, bids)
    obliged = stage.obliged_workloads(fast, len(bids))
    ours, twin = oracle.function(stage, fast, bids, solved), newton.function(stage, slow, bids, solved)
    busiest = max(
        range(len(bids)), key=lambda agent: (solved.workloads[agent] - obliged[agent], rng.random())
    )
    for agent, start in ((busiest, bids[busiest]), (rng.randrange(len(bids)), bids[0] * 0)):
        assert lasting(ours(agent, start), start) == lasting(twin(agent, start), start)


def lasting(pieces, start):
    """Pieces of no length say nothing, and neighbours with one solution are one piece."""
    kept = {}
    for piece in pieces:
        if piece.until > start:
            kept.setdefault(piece.until, piece.solution)
    return [list(run)[-1] for _, run in groupby(kept.items(), key=lambda entry: entry[1])]


def check_mechanism(rng, backend):
    name, shares = rng.choice([("gtsp", {}), ("rpp", {"required": 0.2}), ("mcpp", {"one_way": 0.6})])
    auction = random_network(rng, rng.choice([5, 9, 13]), **shares)
    fast = mechkit.run(name, auction, backend=backend, jobs=1)
    slow = mechkit.run(name, auction, backend=SLOW, oracles="generic", jobs=1)
    assert fast.oracles[1] == "warm-join"
    assert slow.oracles == ("newton", "two-solves")
    assert (fast.cost, dict(fast.surpluses)) == (slow.cost, dict(slow.surpluses))


CHECKS = {
    "join": check_join,
    "tree": lambda rng, backend: check_first_stage(rng, backend, mst, tree_swaps, {}),
    "connector": lambda rng, backend: check_first_stage(
        rng, backend, connector, path_swaps, {"required": 0.15}
    ),
    "flow": lambda rng, backend: check_first_stage(
        rng, backend, in_out_degree, residual_paths, {"one_way": 0.8, "vertices": rng.randint(3, 8)}
    ),
    "mechanism": check_mechanism,
}
MIX = ["join"] * 10 + ["tree", "tree"] + ["connector"] * 4 + ["flow"] * 3 + ["mechanism"]

if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    done = Counter()
    for seed in range(first, first + count):
        kind = MIX[seed % len(MIX)]
        try:
            CHECKS[kind](Random(seed), PLAIN if seed % 7 == 0 else COMPILED)
        except Exception:
            print(f"seed {seed} ({kind}) differs")
            raise
        done[kind] += 1
    print(f"no difference in {count:,} instances: {dict(done)}")
