"""The work off the main path, each as a ratio in one run: python -m tests.benchmarks.corners"""

import csv
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from random import Random

import attrs

import mechkit
from mechkit.results.writers.auction_file import write_auction
from tests.benchmarks.speed import apart, city, timed, warm_up
from tests.support import MECHANISMS, SAMPLE


def widened(auction):
    """Nine digits and six decimals."""
    rng, scale = Random(0), Fraction(10**9 - 1) / max(auction.bids)
    return auction.with_bids(
        [int(bid * scale) + Fraction(rng.randrange(10**6), 10**6) for bid in auction.bids]
    )


def with_owners(auction):
    rng = Random(0)
    return attrs.evolve(
        auction, agents=[attrs.evolve(each, owner=rng.randrange(20)) for each in auction.agents]
    )


def seconds(mechanism, name, problem, change=None, **options):
    warm_up()
    warm_up(widened)
    auction = change(city(name, problem)) if change else city(name, problem)
    return timed(lambda: mechkit.run(mechanism, auction, jobs=1, progress=False, **options))[1]


def reading():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sydney.csv")
        write_auction(city("sydney", "gtsp"), path)
        path.write_text(
            "".join(line.partition(",")[2] for line in path.read_text().splitlines(keepends=True))
        )
        readers = (lambda: mechkit.read(path), lambda: list(csv.DictReader(path.read_text().splitlines())))
        return [min(timed(read)[1] for _ in range(7)) for read in readers]


def command(*words):
    return min(
        timed(lambda: subprocess.run([sys.executable, *words], capture_output=True, check=True))[1]
        for _ in range(5)
    )


def report(what, ours, peer, most):
    verdict = "met" if ours / peer <= most else "MISSED"
    print(
        f"{what:58} {ours / peer:6.2f} times  at most {most:<4} {verdict:7} {ours:.2f} s against {peer:.2f} s",
        flush=True,
    )


def main():
    for name in MECHANISMS:
        whole, tour = (
            apart(seconds, name, "piedmont", name, backend="networkx", payments=each)
            for each in (True, False)
        )
        report(f"{name} on networkx, piedmont: all payments against the tour", whole, tour, 2)
    usual = {name: apart(seconds, name, "rome", name) for name in MECHANISMS}
    for name in MECHANISMS:
        report(
            f"{name}, rome: bids of 15 digits against the usual",
            apart(seconds, name, "rome", name, widened),
            usual[name],
            10,
        )
    for name in ("mcpp-switch", "mcpp-lottery"):
        report(
            f"{name}, rome: all payments against mcpp's",
            apart(seconds, name, "rome", "mcpp"),
            usual["mcpp"],
            10,
        )
    tour = apart(seconds, "cpp", "sydney", "gtsp", with_owners, payments=False, by_owner=True)
    for reserve in (None, 10**6):
        whole = apart(seconds, "cpp", "sydney", "gtsp", with_owners, by_owner=True, reserve=reserve)
        report(f"cpp, sydney, 20 owners, reserve {reserve}: against the tour", whole, tour, 25)
    report("reading sydney's table, against csv.DictReader", *apart(reading), 3)
    village = command("-m", "mechkit", "run", "mcpp", SAMPLE, "--reserve", "20")
    report("the village as a command, against importing igraph", village, command("-c", "import igraph"), 1)


if __name__ == "__main__":
    main()
