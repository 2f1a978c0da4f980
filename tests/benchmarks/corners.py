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


def command(*words, tries=5):
    return min(
        timed(lambda: subprocess.run([sys.executable, *words], capture_output=True, check=True))[1]
        for _ in range(tries)
    )


def cities_on_a_globe(path, count=666):
    """In the format and of the size of TSPLIB's gr666."""
    rng = Random(0)
    places = [
        f"{at + 1} {rng.randint(-60, 70)}.{rng.randrange(60):02} {rng.randint(-170, 170)}.{rng.randrange(60):02}"
        for at in range(count)
    ]
    head = ["TYPE: TSP", f"DIMENSION: {count}", "EDGE_WEIGHT_TYPE: GEO", "NODE_COORD_SECTION"]
    path.write_text("\n".join([*head, *places, "EOF\n"]))


def warm_run(mechanism, path, **options):
    """The same job on the same file, with mechkit imported and its solvers loaded."""
    warm_up()
    return min(timed(lambda: mechkit.run(mechanism, path, progress=False, **options))[1] for _ in range(2))


def commands():
    """As a user meets them: each in a fresh process, which imports, reads, solves and prints."""
    with tempfile.TemporaryDirectory() as folder:
        town, globe = Path(folder, "town.csv"), Path(folder, "globe.tsp")
        write_auction(mechkit.generate.mixed(16_600), town)
        cities_on_a_globe(globe)
        for name in ("mcpp", "mcpp-switch"):
            warm = apart(warm_run, name, town, payments=False)
            fresh = command("-m", "mechkit", "run", name, town, "--no-payments", tries=3)
            report(f"{name}'s tour of 16,600 edges as a command, against a warm run", fresh, warm, 3)
        warm = apart(warm_run, "gtsp", globe)
        fresh = command("-m", "mechkit", "run", "gtsp", globe, "--json", tries=2)
        report("gtsp on 666 cities as a command with --json, against a warm run", fresh, warm, 2)
    village = command("-m", "mechkit", "run", "mcpp", SAMPLE, "--reserve", "20")
    report("the village as a command, against importing igraph", village, command("-c", "import igraph"), 1)


def report(what, ours, peer, most):
    verdict = "met" if ours / peer <= most else "MISSED"
    print(
        f"{what:68} {ours / peer:6.2f} times  at most {most:<4} {verdict:7} {ours:.2f} s against {peer:.2f} s",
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
    commands()


if __name__ == "__main__":
    main()
