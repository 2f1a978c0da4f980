"""Hill-climbing toward each mixed postman's worst ratio to `mcpp-exact`.

The test suite takes a few steps. For a long run: python -m tests.climbing SEED CLIMBS
"""

import logging
import sys
from fractions import Fraction
from random import Random

import attrs

import mechkit
from mechkit_tours import random_network

BOUNDS = {"mcpp": 2, "mcpp-switch": Fraction(7, 4), "mcpp-lottery": Fraction(3, 2)}


def ratios(auction):
    comparison = mechkit.compare(auction, *BOUNDS, "mcpp-exact", payments=False, seed=0)
    return {name: comparison[name].ratio for name in BOUNDS}


def changed(rng, auction):
    network, bids, edge = auction.problem, list(auction.bids), rng.randrange(len(auction.agents))
    if rng.random() < 0.7:
        bids[edge] = min(
            5000, max(1, round(bids[edge] * rng.choice([0.1, 0.5, 0.9, 1.1, 2, 10])) + rng.randint(0, 1))
        )
        return auction.with_bids(bids)
    edges = list(network.edges)
    edges[edge] = mechkit.Edge(*(rng.randrange(len(network.vertices)) for _ in "uv"), rng.random() < 0.5)
    return attrs.evolve(auction, problem=attrs.evolve(network, edges=edges))


def climb(rng, name, steps):
    """Every network's ratios on the way."""
    best = random_network(rng, rng.randint(4, 9), one_way=0.5, vertices=rng.randint(2, 5))
    best, height = best.with_bids([rng.randint(1, 20) for _ in best.agents]), 0
    for _ in range(steps):
        try:
            found = ratios(trial := changed(rng, best))
        except mechkit.InputError:
            continue  # it fell apart
        if found[name] >= height:
            best, height = trial, found[name]
        yield found


if __name__ == "__main__":
    logging.disable()
    seed, climbs = map(int, sys.argv[1:])
    rng = Random(seed)
    seen = [found for number in range(climbs) for found in climb(rng, list(BOUNDS)[number % 3], 300)]
    for name, bound in BOUNDS.items():
        worst = max(found[name] for found in seen)
        print(f"{name}: at worst {float(worst):.4f} on {len(seen):,} networks")
        assert worst <= bound
