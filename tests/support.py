"""Helpers that several test modules share."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import strategies as st

import mechkit

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "examples" / "networks" / "village.csv"
BACKENDS = ("igraph", "networkx")
MECHANISMS = ("gtsp", "rpp", "mcpp")


def shared(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, which is other people's data and not part of the project")
    return path


def optima(*prefixes):
    with shared("public/optima.csv").open() as stream:
        return [row for row in csv.DictReader(stream) if row["file"].startswith(prefixes)]


def cases(name):
    return [json.loads(line) for line in (ROOT / "tests" / "cases" / name).read_text().splitlines()]


def limit(text):
    return mechkit.UNBOUNDED if text is None else Fraction(text)


def auction_of(rows):
    """From rows of (u, v, bid[, directed[, required]]) over the vertices 0, 1, ..."""
    size = 1 + max(max(row[:2]) for row in rows)
    edges = [mechkit.Edge(*row[:2], *row[3:]) for row in rows]
    return mechkit.Auction(mechkit.Network(range(size), edges), [row[2] for row in rows])


def rebid(auction, agent, bid):
    return auction.with_bids(auction.bids.replace(agent, Fraction(bid)))


def workload_at(mechanism, auction, agent, bid, **options):
    return (
        mechkit.run(mechanism, rebid(auction, agent, bid), payments=False, **options).awards[agent].workload
    )


@st.composite
def networks(draw, mechanism, most_vertices=6, most_extra=5, tops=(1, 2, 4, 9)):
    """A tree with extra edges. Loops, parallel edges, zero bids and ties all come up often."""
    size = draw(st.integers(1, most_vertices))
    vertex = st.integers(0, size - 1)
    ends = [(draw(st.integers(0, v - 1)), v) for v in range(1, size)]
    ends += draw(st.lists(st.tuples(vertex, vertex), min_size=1, max_size=most_extra))
    ends = [pair[:: draw(st.sampled_from([1, -1]))] for pair in draw(st.permutations(ends))]
    bid = st.integers(draw(st.integers(0, 1)), draw(st.sampled_from(tops)))
    rows = [[u, v, draw(bid), False, False] for u, v in ends]
    if mechanism == "rpp":
        for row in draw(st.sets(st.integers(0, len(rows) - 1), min_size=1, max_size=4)):
            rows[row][4] = True
    if mechanism == "mcpp":
        for row in rows:
            row[3] = draw(st.integers(0, 7)) < 7
            row[3] = row[3] and _strongly_connected(size, rows)
    return auction_of(rows)


@st.composite
def routes(draw, mechanism, **sizes):
    """`networks`, with the stops that the mechanism takes."""
    problem = mechanism.removesuffix("-exact")
    auction = draw(networks("mcpp" if problem == "shortest-path" else problem, **sizes))
    vertex, stops = st.sampled_from(auction.problem.vertices), {}
    if problem == "shortest-path":
        stops = {"start": draw(vertex), "end": draw(vertex)}
    elif problem != "mst":
        roles = ("start",) if mechanism in ("double-tree", "mcpp") else ("start", "end")
        stops = {role: draw(vertex) for role in roles[: draw(st.sampled_from([2, 0, 1, 2]))]}
        stops["visit"] = draw(st.lists(vertex, min_size=problem == "steiner-tsp", max_size=4))
    return mechkit.read(auction, **stops)


def _strongly_connected(size, rows):
    arcs = {(u, v) for u, v, *_ in rows} | {(v, u) for u, v, _, directed, _ in rows if not directed}
    for direction in (arcs, {(v, u) for u, v in arcs}):
        reached = {0}
        for _ in range(size):
            reached |= {v for u, v in direction if u in reached}
        if len(reached) < size:
            return False
    return True


def rows_of(auction):
    """(u, v, bid, directed) for each edge, by the vertices' names."""
    names = auction.problem.vertices
    return [
        (names[e.u], names[e.v], bid, e.directed)
        for e, bid in zip(auction.problem.edges, auction.bids, strict=True)
    ]


def integral(mechanism, auction, agent, low, high, step, **options):
    """Of the workload, by running again in the middle of each step. Thresholds must lie on that grid."""
    steps = (low + step * (at + Fraction(1, 2)) for at in range(int((high - low) / step)))
    return step * sum(workload_at(mechanism, auction, agent, bid, precision=20, **options) for bid in steps)


def capped(name, cap):
    """Of six agents, each wins up to a bid of 10, and the second up to `cap`."""
    return mechkit.first_stage(
        lambda _, bids: {agent for agent in range(6) if bids[agent] <= (cap if agent == 1 else 10)}, name=name
    )
