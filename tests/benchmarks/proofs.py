"""The cases, times and worst ratios of proofs: python -m tests.benchmarks.proofs [MECHANISM]"""

import sys
import time

import mechkit
from mechkit_proofs import prove
from tests.proofs.rules import OPTIMAL_COVER, bidders, greedy_cover
from tests.support import auction_of


def network(edges):
    """Read edges such as 0-1, 1>2 for a one-way edge, and 2-3! for a required one."""
    return auction_of([(int(edge[0]), int(edge[2]), 1, ">" in edge, "!" in edge) for edge in edges.split()])


def tour(name, edges):
    return name, edges, name, network(edges), f"{name}-exact"


COVER = mechkit.compose(mechkit.first_stage(greedy_cover))
SETS = mechkit.Auction([*({at} for at in range(6)), set(range(6))], [1] * 7)
TRADERS = mechkit.Auction({"side": ["buy", "sell"] * 3 + ["buy"]}, [1] * 7)
PROOFS = [
    ("greedy-cover", "six singletons and their union", COVER, SETS, OPTIMAL_COVER),
    ("second-price", "seven buyers", "second-price", bidders(7), None),
    ("mcafee", "four buyers and three sellers", "mcafee", TRADERS, "double-vcg"),
    tour("gtsp", "0-1 0-2 0-3 1-2 1-3"),
]

if __name__ == "__main__":
    for name, problem, mechanism, auction, optimum in PROOFS:
        if sys.argv[1:] in ([], [name]):
            start = time.process_time()
            proof = prove(mechanism, auction, optimum=optimum, progress=False)
            seconds = time.process_time() - start
            print(
                f"{name}, {problem}: {proof.verdict}, {proof.cases:,} cases, {seconds:.0f} s, ratio {proof.ratio}"
            )
