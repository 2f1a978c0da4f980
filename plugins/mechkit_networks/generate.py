"""Seeded networks and bids for experiments. The same arguments give the same auction.

Each network is strongly connected and has coordinates, and its bids are the edges' lengths, in whole metres.
They are also its public column `length`.
"""

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from numbers import Integral
from random import Random
from typing import Any

import attrs

from mechkit import Agent, Auction, Edge, Graph, InputError, Network, backend, read
from mechkit.text import unknown_name
from mechkit_networks.reading.builder import Point

_BLOCK = 100
_BENT = 0.2
"""The share of streets that have a vertex in the middle."""


def grid(rows: int, columns: int) -> Auction:
    """Return a square lattice. All its bids tie."""
    if not _whole(rows, columns) or min(rows, columns) < 1 or rows * columns < 2:
        raise InputError("a grid needs whole numbers of rows and columns, and at least two vertices")
    points = [
        (float(_BLOCK * column), float(_BLOCK * row)) for row in range(rows) for column in range(columns)
    ]
    return _by_length(points, _lattice(rows, columns))


def streets(edges: int, seed: int = 0, *, density: float = 0.8) -> Auction:
    """Return about `edges` two-way streets: a crooked lattice with a share `density` of its edges, some bent."""
    if edges < 4 or not 0.6 <= density <= 1:
        raise InputError("streets need at least 4 edges, and a density from 0.6 to 1")
    blocks = edges / ((1 + _BENT) * density)  # the lattice's edges: 2 * rows * columns - rows - columns
    rng, rows = Random(seed), max(2, int(0.5 + math.sqrt(blocks / 2)))
    columns = max(2, round((blocks + rows) / (2 * rows - 1)))
    points = [
        (_BLOCK * (column + rng.uniform(-0.35, 0.35)), _BLOCK * (row + rng.uniform(-0.35, 0.35)))
        for row in range(rows)
        for column in range(columns)
    ]
    ends: list[tuple[int, int]] = []
    for u, v in _lattice(rows, columns):
        if rng.random() < density:
            path = [u, v]
            if rng.random() < _BENT:
                path.insert(1, len(points))
                x, y = ((a + b) / 2 + rng.uniform(-15, 15) for a, b in zip(points[u], points[v], strict=True))
                points.append((x, y))
            ends += pairwise(path)
    ends = ends or [(0, 1)]
    labels = backend().components(Graph(len(points), ends))
    largest = Counter(labels).most_common(1)[0][0]
    return _by_length(points, [pair for pair in ends if labels[pair[0]] == largest])


def mixed(edges: int, seed: int = 0, *, one_way: float = 0.5, density: float = 0.8) -> Auction:
    """Return `streets`, each one-way with the chance `one_way`, except where that would cut the network."""
    if not 0 <= one_way <= 1:
        raise InputError("the share of one-way edges must be from 0 to 1")
    auction, rng = streets(edges, seed, density=density), Random(f"directions {seed}")
    network: Network = auction.problem
    drawn = [
        Edge(u, v, rng.random() < one_way) for u, v in (rng.sample(pair, 2) for pair in network.graph.ends)
    ]
    labels = backend().components(attrs.evolve(network, edges=drawn).arcs, strong=True)
    mended = [
        attrs.evolve(edge, directed=edge.directed and labels[edge.u] == labels[edge.v]) for edge in drawn
    ]
    return attrs.evolve(auction, problem=attrs.evolve(network, edges=mended))


def rural(edges: int, seed: int = 0, *, required: float = 0.15, density: float = 0.8) -> Auction:
    """Return `streets`, with a share `required` of them required, and at least one."""
    if not 0 <= required <= 1:
        raise InputError("the share of required edges must be from 0 to 1")
    auction = streets(edges, seed, density=density)
    count = len(auction.agents)
    chosen = set(Random(f"required {seed}").sample(range(count), max(1, round(required * count))))
    marked = [
        attrs.evolve(edge, required=index in chosen) for index, edge in enumerate(auction.problem.edges)
    ]
    return attrs.evolve(auction, problem=attrs.evolve(auction.problem, edges=marked))


_DRAWS: dict[str, Callable[[Random, Fraction, int, int], int]] = {
    "uniform": lambda rng, old, low, high: rng.randint(low, high),
    "log-uniform": lambda rng, old, low, high: round(math.exp(rng.uniform(math.log(low), math.log(high)))),
    "markup": lambda rng, old, low, high: round(old * (100 + rng.randint(low, high)) / 100),
}


def bids(source: Any, seed: int = 0, *, kind: str = "uniform", low: int = 1, high: int = 100) -> Auction:
    """Return anything that `read` takes with new whole bids from `low` to `high`: `uniform`, or `log-uniform`.

    With `markup`, each is its old bid plus a percentage in that range, rounded.
    """
    if kind not in _DRAWS:
        raise unknown_name("kind of bids", kind, _DRAWS)
    least = int(kind == "log-uniform")
    if not (_whole(low, high) and least <= low <= high):
        raise InputError(f"{kind} bids need whole numbers with {least} <= low <= high")
    auction, rng = read(source), Random(f"bids {seed}")
    return auction.with_bids([Fraction(_DRAWS[kind](rng, old, low, high)) for old in auction.bids])


def _whole(*values: object) -> bool:
    return all(isinstance(value, Integral) for value in values)


def _lattice(rows: int, columns: int) -> list[tuple[int, int]]:
    across = [(vertex, vertex + 1) for vertex in range(rows * columns) if (vertex + 1) % columns]
    return across + [(vertex, vertex + columns) for vertex in range((rows - 1) * columns)]


def _by_length(points: list[Point], ends: list[tuple[int, int]]) -> Auction:
    network = Network(range(len(points)), [Edge(u, v) for u, v in ends], coordinates=points)
    lengths = [max(1, round(math.dist(points[u], points[v]))) for u, v in ends]
    agents = [Agent(str(row), length, attributes={"length": length}) for row, length in enumerate(lengths, 1)]
    return Auction(network.restricted(range(len(ends))), agents)
