"""Rules whose fault lies on a thin set of bids: at a tie, or beside a kink.

`python -m tests.auditing.thin_faults` prints on how many of ten seeds the default audit refutes each.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random

import networkx as nx

import mechkit
from mechkit import Auction

EDGES = [(0, 1), (1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (1, 4), (0, 2)]
SETS = [{0}, {1, 2}, {1}, {2}, {3, 4}, {3}, {4}, {0, 5}, {5}]


def subsets(count):
    return [chosen for size in range(count + 1) for chosen in combinations(range(count), size)]


@cache
def solutions(kind):
    if kind == "tree":
        fours = combinations(range(6), 4)
        graphs = {chosen: nx.Graph(EDGES[edge] for edge in chosen) for chosen in fours}
        return [chosen for chosen, graph in graphs.items() if len(graph) == 5 and nx.is_tree(graph)]
    if kind == "path":
        graph = nx.Graph((u, v, {"agent": agent}) for agent, (u, v) in enumerate(EDGES))
        paths = nx.all_simple_edge_paths(graph, 0, 4)
        return [tuple(graph.edges[edge]["agent"] for edge in path) for path in paths]
    if kind == "cover":
        return [each for each in subsets(9) if sorted(x for at in each for x in SETS[at]) == list(range(6))]
    return [each for each in subsets(6) if sum((3, 2, 2, 1, 1, 4)[at] for at in each) == 6]  # a full knapsack


def whole(rng):
    return rng.randint(1, 1000)


def cents(rng):
    return Fraction(rng.randint(100, 9999), 100)


TIE_RULES = {
    "fixed": lambda bids, chosen: 0,
    "largest": lambda bids, chosen: max(bids[agent] for agent in chosen),
    "median": lambda bids, chosen: sorted(bids[agent] for agent in chosen)[len(chosen) // 2],
    "parity": lambda bids, chosen: [(-1) ** (bids[0] % 2 == 0) * agent for agent in chosen],
    "size": lambda bids, chosen: [(-1) ** (bids[0] > bids[1]) * agent for agent in chosen],
}


def best_solution(kind, tie_rule, draw, floats=False):
    """The optimum by brute force, before a second stage that does nothing. Only the tie rule "fixed" is stable."""
    selling = kind == "knapsack"
    count = 1 + max(map(max, solutions(kind)))

    def best(problem, bids):
        amounts = list(map(float, bids.integers)) if floats else bids.integers
        costs = [sum(amounts[agent] for agent in chosen) for chosen in solutions(kind)]
        optimum = max(costs) if selling else min(costs)
        tied = [chosen for chosen, cost in zip(solutions(kind), costs, strict=True) if cost == optimum]
        if len(tied) == 1:
            return set(tied[0])
        return set(min(tied, key=lambda chosen: TIE_RULES[tie_rule](bids, chosen)))

    return mechkit.compose(
        mechkit.first_stage(
            best, generator=lambda rng, size: Auction(None, [draw(rng) for _ in range(count)])
        ),
        mechkit.CreateInstance(lambda problem, solution: None, name="nothing"),
        mechkit.SecondStage(lambda instance, bids: (), name="nobody"),
        selling=selling,
    )


def capped_share(cap, start, width, selling, of_rival=False, depth=0.03):
    """Shares in proportion, up to a cap. One dips while its own, or the next agent's, is so far beyond the cap."""

    def share(problem, bids):
        weights = [float(bid) + 1 if selling else 1 / (float(bid) + 1) for bid in bids]
        total = sum(weights)
        shares = [min(weight / total, cap) for weight in weights]
        if start < weights[1 if of_rival else 0] / total / cap - 1 < start + width:
            shares[0] *= 1 - depth
        return shares

    def generator(rng, size):
        return Auction(None, [rng.randint(100, 1000) for _ in range(4)])

    return mechkit.compose(mechkit.first_stage(share, continuous=True, generator=generator), selling=selling)


UNSTABLE = {
    "tree-parity": best_solution("tree", "parity", whole),
    "tree-size": best_solution("tree", "size", cents),
    "path-largest": best_solution("path", "largest", whole),
    "path-largest-floats": best_solution("path", "largest", whole, floats=True),
    "cover-median": best_solution("cover", "median", cents),
    "cover-largest": best_solution("cover", "largest", whole),
    "knapsack-largest": best_solution("knapsack", "largest", cents),
    "knapsack-median": best_solution("knapsack", "median", whole),
}
DIPPING = {
    "buyer-at-cap": capped_share(0.4, 0, 1e-4, selling=True),
    "buyer-below-cap": capped_share(0.6, -0.003, 0.001, selling=True),
    "buyer-rivals-cap": capped_share(0.3, 0, 2e-4, selling=True, of_rival=True),
    "seller-at-cap": capped_share(0.5, -1e-4, 1e-4, selling=False),
    "seller-beyond-cap": capped_share(0.35, 0.01, 0.002, selling=False, depth=0.001),
    "seller-rivals-cap": capped_share(0.25, -0.001, 0.0005, selling=False, of_rival=True),
}


def auction_for(mechanism, seed):
    return mechanism.generator(Random(seed), 0)


if __name__ == "__main__":
    for name, rule in (UNSTABLE | DIPPING).items():
        generated = sum(bool(mechkit.audit(rule, seed=seed, timed=False).failures) for seed in range(10))
        given = sum(bool(mechkit.audit(rule, auction_for(rule, seed)).failures) for seed in range(10))
        print(f"{name}: {generated} of 10 seeds, and {given} of 10 given auctions", flush=True)
