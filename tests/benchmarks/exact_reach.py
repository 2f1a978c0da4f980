"""How large a mixed network each exact mechanism solves in a minute: python -m tests.benchmarks.exact_reach"""

from itertools import takewhile
from multiprocessing import get_context
from random import Random

import attrs

import mechkit
from mechkit import generate

SIZES = (25, 50, 100, 200, 400, 800, 1600, 3200)


def solve(name, edges, payments):
    """Half the streets are one-way, 15% are required, and 10% of the junctions are to be visited."""
    auction, rng = generate.mixed(edges), Random(0)
    network = auction.problem
    required = rng.sample(range(len(network.edges)), round(0.15 * len(network.edges)))
    marked = [attrs.evolve(edge, required=at in required) for at, edge in enumerate(network.edges)]
    visit = (
        rng.sample(range(len(network.vertices)), 1 + len(network.vertices) // 10) if "steiner" in name else ()
    )
    auction = attrs.evolve(auction, problem=attrs.evolve(network, edges=marked, visit=visit))
    mechkit.run(name, auction, payments=payments, jobs=1, progress=False)


def finishes(*arguments):
    process = get_context("spawn").Process(target=solve, args=arguments)
    process.start()
    process.join(60)
    status = process.exitcode
    process.kill()
    assert not status, "it failed, which is no matter of time"
    return status == 0


if __name__ == "__main__":
    for name in ("gtsp-exact", "rpp-exact", "steiner-tsp-exact"):
        for payments in (False, True):
            reached = max(takewhile(lambda edges: finishes(name, edges, payments), SIZES), default=0)  # noqa: B023
            print(f"{name:18} {'all payments' if payments else 'the tour':12} {reached:5} edges", flush=True)
