"""Where to draw each edge: at its coordinates or, without them, where its bids as lengths put it."""

import math
from collections import Counter
from typing import Any

import numpy as np

from mechkit import Auction, Network
from mechkit_networks.reading.builder import Point

_MOST_FOR_SPRINGS = 300
_PIVOTS = 60
_SMOOTHING_ROUNDS = 60


def has_coordinates(network: Network) -> bool:
    """Return whether every vertex of the network has coordinates."""
    return bool(network.coordinates) and None not in network.coordinates


def course(network: Network, edge: int) -> list[Point]:
    """Return the points of an edge's course, from `u` to `v`."""
    shape = network.shapes[edge] if network.shapes else ()
    return list(shape) or [point for end in network.graph.ends[edge] if (point := network.coordinates[end])]


def drawn_courses(auction: Auction) -> list[list[Point]]:
    """Return a line for each edge, on a plane with equal units. Parallel edges bow apart, and loops stand out."""
    network: Network = auction.problem
    if has_coordinates(network):
        lines = [course(network, edge) for edge in range(len(network.edges))]
        if network.geographic:
            squeeze = math.cos(math.radians(lines[0][0][1]))
            lines = [[(x * squeeze, y) for x, y in line] for line in lines]
    else:
        points = _computed_points(auction).tolist()
        lines = [[tuple(points[u]), tuple(points[v])] for u, v in network.graph.ends]
    loop = 0.3 * (float(np.median([math.dist(line[0], line[-1]) for line in lines])) or 1)
    seen: Counter[tuple[int, ...]] = Counter()
    for (u, v), line in zip(network.graph.ends, lines, strict=True):
        if len(line) == 2:
            (x, y), (far_x, far_y), earlier = *line, seen[min(u, v), max(u, v)]
            seen[min(u, v), max(u, v)] += 1
            if u == v:
                line[1:1] = [(x + side * loop / 2, y + (earlier + 1) * loop) for side in (1, -1)]
            elif earlier:
                bow = 0.12 * ((earlier + 1) // 2) * (-1) ** (earlier + (u > v))
                line.insert(1, ((x + far_x) / 2 - bow * (far_y - y), (y + far_y) / 2 + bow * (far_x - x)))
    return lines


def _computed_points(auction: Auction) -> Any:
    import igraph

    graph = auction.problem.graph
    native = igraph.Graph(n=graph.size, edges=graph.ends)
    lengths = np.array([float(bid) for bid in auction.bids])
    lengths = np.clip(lengths / (np.median(lengths) or 1), 0.2, 50)
    if graph.size <= _MOST_FOR_SPRINGS:
        start = native.layout_circle().coords
        return np.array(native.layout_kamada_kawai(seed=start, weights=np.sqrt(lengths).tolist()).coords)
    return _smoothed(_pivot_scaling(native, lengths), graph.array, lengths)


def _pivot_scaling(native: Any, lengths: Any) -> Any:
    """Lay a graph out by Brandes and Pich's pivot MDS. igraph's layouts take minutes on a city, or lose its shape."""
    rows, pivot = [], 0
    for _ in range(_PIVOTS):
        row = np.array(native.distances(pivot, weights=lengths.tolist())[0])
        rows.append(np.where(np.isfinite(row), row, 1.2 * row[np.isfinite(row)].max()))
        pivot = int(np.min(rows, axis=0).argmax())
    squares = np.square(rows)
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    points = (axes[:2] * np.sqrt(sizes[:2, None])).T
    return points * np.max(rows) / (np.ptp(points, axis=0).max() or 1)


def _smoothed(points: Any, ends: Any, lengths: Any) -> Any:
    """Pull each edge towards its own length, which opens out the side streets that scaling crushes together."""
    points = points + np.random.default_rng(0).normal(0, 0.1, points.shape)
    degree = np.maximum(np.bincount(ends.ravel(), minlength=len(points)), 1)[:, None]
    for _ in range(_SMOOTHING_ROUNDS):
        along = points[ends[:, 1]] - points[ends[:, 0]]
        pull = along * (1 - 0.8 * lengths / np.maximum(np.hypot(*along.T), 1e-9))[:, None] / 2
        moves = np.zeros_like(points)
        np.add.at(moves, ends[:, 0], pull)
        np.add.at(moves, ends[:, 1], -pull)
        points += moves / degree
    return points
