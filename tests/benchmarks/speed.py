"""Each speed target as a ratio against its peer, in one run: python -m tests.benchmarks.speed [--quick]

Every measurement has a fresh process, with the compiled solvers loaded and the network read before the clock starts.
Real networks come from ../shared, and their stored results are checked. Without it, synthetic ones stand in.
"""

import argparse
import itertools
import json
import math
import platform
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from random import Random

import networkx as nx
import numpy as np

import mechkit
from mechkit import generate
from mechkit_gtsp import mst
from mechkit_igraph.bridges import Bridges
from mechkit_tours import odd_vertices
from tests.peers import pymatching_join
from tests.support import MECHANISMS, ROOT, auction_of, limit

SHARED = ROOT.parent / "shared"
CITIES = {"piedmont": 487, "manhattan": 3785, "rome": 4839, "chicago": 18818, "sydney": 34789}
SYNTHETIC = {"gtsp": generate.streets, "rpp": generate.rural, "mcpp": generate.mixed}
SPEED_UPS = {"rome": 30, "chicago": 1265, "sydney": 2054}


def city(name, mechanism):
    path = SHARED / "networks" / f"{name}.{mechanism}.csv"
    return mechkit.read(path) if path.exists() else SYNTHETIC[mechanism](CITIES[name])


def drill_holes():
    path = SHARED / "public" / "tsplib" / "pcb442.tsp"
    if path.exists():
        points = [
            tuple(map(float, line.split()[1:]))
            for line in path.read_text().splitlines()
            if line[:1].isdigit()
        ]
    else:
        rng = Random(0)
        points = [(rng.uniform(0, 3000), rng.uniform(0, 3800)) for _ in range(442)]
    pairs = itertools.combinations(range(len(points)), 2)
    return [(u, v, int(math.dist(points[u], points[v]) + 0.5)) for u, v in pairs]


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def warm_up(change=lambda auction: auction):
    for mechanism in ("gtsp", "mcpp"):
        mechkit.run(mechanism, change(SYNTHETIC[mechanism](600)), jobs=1, progress=False)


def our_run(name, mechanism, **options):
    warm_up()
    auction = city(name, mechanism)
    outcome, seconds = timed(lambda: mechkit.run(mechanism, auction, progress=False, **options))
    stored = SHARED / "networks" / f"{name}.{mechanism}.json"
    if stored.exists():
        expected = json.loads(stored.read_text())
        assert outcome.cost == expected["cost"]
        assert not outcome.payments or all(
            outcome.surpluses[k] == limit(v) for k, v in expected["surplus"].items()
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    winners = sum(award.paid_workload > 0 for award in outcome.awards)
    return {"seconds": seconds, "megabytes": peak, "winners": winners, "edges": len(outcome.awards)}


def pymatching_solve(name):
    auction = city(name, "gtsp")
    network = auction.problem.on(mechkit.backend())
    odd = np.zeros(network.graph.size, bool)
    odd[odd_vertices(network, mst(network, auction.bids)).terminals] = True
    bridges = Bridges(network.graph)
    weights = [auction.bids.integers[edge] for edge in bridges.inner]
    join = (
        network.graph.size,
        network.graph.array[bridges.inner],
        weights,
        np.flatnonzero(bridges.split(odd)[1]),
    )
    first = timed(lambda: pymatching_join(*join))[1]
    return first if first > 2 else min(timed(lambda: pymatching_join(*join))[1] for _ in range(3))


def complete_graph(ours):
    rows = drill_holes()
    if ours:
        warm_up()
        auction = auction_of(rows)
        return timed(lambda: mechkit.run("gtsp", auction, jobs=1, progress=False).total_payment)[1]
    graph = nx.Graph()
    graph.add_weighted_edges_from(rows)
    return timed(lambda: nx.approximation.christofides(graph))[1]


def apart(work, *arguments, **options):
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments, **options).result()


def report(what, ratio, target, detail):
    verdict = "met" if ratio >= target else "MISSED"
    print(f"{what:44} {ratio:8.2f} times  target {target:<4} {verdict:7} {detail}", flush=True)


def measure_city(name):
    runs = {"gtsp": apart(our_run, name, "gtsp", jobs=1)}
    gtsp = runs["gtsp"]
    if name == "chicago":
        two = apart(our_run, name, "gtsp", jobs=2)["seconds"]
        report("two workers against one, chicago", gtsp["seconds"] / two, 1.7, f"{two:.1f} s")
    if name in SPEED_UPS:
        peer = apart(pymatching_solve, name)
        detail = f"one PyMatching solve {peer:.2f} s, {gtsp['winners']} winners"
        report(
            f"all GTSP payments, {name}", peer * gtsp["winners"] / gtsp["seconds"], SPEED_UPS[name], detail
        )
        report(
            f"1 GB against peak memory, {name}", 1000 / gtsp["megabytes"], 1, f"{gtsp['megabytes']:.0f} MB"
        )
    for mechanism in ("rpp", "mcpp"):
        runs[mechanism] = apart(our_run, name, mechanism, jobs=1)
        seconds = runs[mechanism]["seconds"]
        report(f"{mechanism.upper()} against GTSP, {name}", gtsp["seconds"] / seconds, 1, f"{seconds:.1f} s")
    if name == "sydney":
        for mechanism in MECHANISMS:
            tour = apart(our_run, name, mechanism, payments=False)["seconds"]
            report(f"{mechanism.upper()} tour against one PyMatching solve", peer / tour, 1, f"{tour:.1f} s")
    return runs


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out chicago and sydney")
    names = list(CITIES)[: 3 if parser.parse_args().quick else None]
    kind = (
        "Real networks" if SHARED.exists() else "Synthetic stand-ins (the targets are for the real networks)"
    )
    print(f"{kind}; Python {platform.python_version()}", flush=True)
    apart(warm_up)
    ours, peer = (
        min(pair)
        for pair in zip(
            *((apart(complete_graph, True), apart(complete_graph, False)) for _ in range(3)), strict=True
        )
    )
    report("pcb442 payments against christofides' tour", peer / ours, 1, f"{ours:.1f} s against {peer:.1f} s")
    results = {name: measure_city(name) for name in names}
    print(f"\n{'network':10} {'edges':>6}" + "".join(f" {m + ' s':>8} {'MB':>5}" for m in MECHANISMS))
    for name, runs in results.items():
        cells = "".join(f" {run['seconds']:8.1f} {run['megabytes']:5.0f}" for run in runs.values())
        print(f"{name:10} {runs['gtsp']['edges']:6}{cells}")
    small, large = results[names[0]]["gtsp"], results[names[-1]]["gtsp"]
    power = math.log(large["seconds"] / small["seconds"], large["edges"] / small["edges"])
    print(f"GTSP's time grows as edges^{power:.2f}")


if __name__ == "__main__":
    main()
