"""The figures of docs/routes.md: routes against the optimum, and the balance of districts on the maps given.

python tests/benchmarks/routes.py [MAP ...]
"""

import logging
import statistics
import sys
import time
from random import Random

import networkx as nx

import mechkit
from mechkit import Auction, Edge, Network
from mechkit_routes import routes

TOWNS, SIDE = 30, 7


def grid_town(rng, one_way, required):
    """A grid with a tenth of its streets missing, drawn again until every node can reach every other."""
    while True:
        pairs = [rng.sample(pair, 2) for pair in nx.grid_2d_graph(SIDE, SIDE).edges if rng.random() < 0.9]
        edges = [
            Edge(a * SIDE + b, c * SIDE + d, rng.random() < one_way, rng.random() < required)
            for (a, b), (c, d) in pairs
        ]
        network = Network(range(SIDE**2), edges)
        if len(set(mechkit.backend().components(network.arcs, strong=True))) == 1:
            lengths = [rng.randint(50, 250) for _ in edges]
            agents = [mechkit.Agent(at, each, attributes={"length": each}) for at, each in enumerate(lengths)]
            return Auction(network, agents)


def against_the_optimum():
    print("one-way  required  planned rpp: mean, worst  routes: mean, worst  (% above rpp-exact)")
    for one_way in (0, 0.4):
        for required in (0.3, 0.7, 1):
            planned, routed = [], []
            for seed in range(TOWNS):
                town = grid_town(Random(seed), one_way, required)
                best = mechkit.run("rpp-exact", town, payments=False).cost
                planned.append(mechkit.run("rpp", town, plan_by="length", payments=False).cost / best)
                routed.append(routes(town).lots[0].length / best)
            excess = [
                100 * float(how(each) - 1) for each in (planned, routed) for how in (statistics.mean, max)
            ]
            print(f"{one_way:7}  {required:8}", *(f"{each:10.1f}" for each in excess), flush=True)


def balance(path):
    for count in (1, 4, 10, 25):
        began = time.perf_counter()
        lots = routes(path, lots=count).lots
        seconds, served = time.perf_counter() - began, [float(each.served) for each in lots]
        pieces = [
            nx.Graph([(step.street.u, step.street.v) for step in each.steps if step.serves]) for each in lots
        ]
        print(
            f"{path}, {count} lots: {seconds:.1f} s, {sum(map(nx.is_connected, pieces))} connected, served from "
            f"{min(served) / statistics.mean(served):.3f} to {max(served) / statistics.mean(served):.3f} of the mean, "
            f"length {float(sum(each.length for each in lots)) / sum(served):.3f} of what is served",
            flush=True,
        )


if __name__ == "__main__":
    logging.getLogger("mechkit").setLevel(logging.ERROR)
    for path in sys.argv[1:]:
        balance(path)
    if not sys.argv[1:]:
        against_the_optimum()
