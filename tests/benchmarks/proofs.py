"""The cases, times and worst ratios of proofs: python -m tests.benchmarks.proofs [MECHANISM]"""

import sys
import time
from collections import Counter
from itertools import combinations

import mechkit
from mechkit_networkx.backend import NetworkxBackend
from mechkit_proofs import prove
from tests.proofs.rules import OPTIMAL_COVER, bidders, greedy_cover
from tests.support import auction_of


def network(edges):
    """Read edges such as 0-1, 1>2 for a one-way edge, and 2-3! for a required one."""
    return auction_of([(int(edge[0]), int(edge[2]), 1, ">" in edge, "!" in edge) for edge in edges.split()])


class ExhaustiveJoins(NetworkxBackend):
    """A backend that tries every join. It compares far less often than a matching does, and so has fewer cases."""

    def min_join(self, graph, weights, terminals):
        def is_join(edges):
            degrees = Counter(vertex for edge in edges for vertex in graph.ends[edge])
            return {vertex for vertex, degree in degrees.items() if degree % 2} == set(terminals)

        every = (each for size in range(len(weights) + 1) for each in combinations(range(len(weights)), size))
        return list(min(filter(is_join, every), key=lambda edges: sum(weights[edge] for edge in edges)))


def tour(name, edges, backend="networkx"):
    return name, edges, name, network(edges), {"optimum": f"{name}-exact", "backend": backend}


COVER = mechkit.compose(mechkit.first_stage(greedy_cover))
SETS = mechkit.Auction([*({at} for at in range(6)), set(range(6))], [1] * 7)
TRADERS = mechkit.Auction({"side": ["buy", "sell"] * 3 + ["buy"]}, [1] * 7)
PROOFS = [
    ("greedy-cover", "six singletons and their union", COVER, SETS, {"optimum": OPTIMAL_COVER}),
    ("second-price", "seven buyers", "second-price", bidders(7), {}),
    ("mcafee", "four buyers and three sellers", "mcafee", TRADERS, {"optimum": "double-vcg"}),
    tour("gtsp", "0-1 0-2 0-3 1-2 1-3"),
    tour("gtsp", "0-1 1-2 2-3 3-4 4-5 5-6 6-0"),
    tour("gtsp", "0-1 0-2 0-3 1-2 1-3 2-3", ExhaustiveJoins()),
    tour("gtsp", "0-1 1-2 2-3 3-4 4-0 0-2 1-3", ExhaustiveJoins()),
    tour("rpp", "0-1! 0-2 0-3 1-2 1-4 3-4 2-3!"),
    tour("mcpp", "0>1 0-2 3>0 1-2 1-3 2>3 3-4 4>1 4>5 5-2 5>6 6-0 6>7 7-3"),
]

if __name__ == "__main__":
    for name, problem, mechanism, auction, options in PROOFS:
        if sys.argv[1:] in ([], [name]):
            start = time.process_time()
            proof = prove(mechanism, auction, progress=False, **options)
            seconds = time.process_time() - start
            print(
                f"{name}, {problem}: {proof.verdict}, {proof.cases:,} cases, {seconds:.0f} s, ratio {proof.ratio}"
            )
