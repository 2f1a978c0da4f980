"""A local search that shortens a route. It is not monotone, which is harmless since no bid is involved.

A route is seen as a cycle of tasks, each a pass along a required edge, with a shortest path in each gap between two.
A move exchanges two stretches of tasks, or reverses one. Between rounds of moves, the same passes are put in another
order at random, which brings other moves within reach. The seed is fixed, so a map always gets the same routes.
"""

from functools import cache
from random import Random

import igraph
import numpy as np
from numpy.typing import NDArray

from mechkit import Bids, Network
from mechkit_tours import Step, circuit

_MOST_PLACES = 5000  # their table of distances takes 200 MB
_CANDIDATES = 6
_DEPOT = -1

Tasks = NDArray[np.int64]
"""A row for each task: the place where it begins, the place where it ends, its edge, and whether it may be turned."""


def shortened(network: Network, lengths: Bids, walk: list[Step], rounds: int) -> list[Step]:
    """Return a closed walk that is no longer than this one, and also passes the required edges and the start."""
    places = sorted({*network.stops, *network.graph.array[list(network.required)].ravel().tolist()})
    if not rounds or len(places) > _MOST_PLACES:
        return walk
    graph = igraph.Graph(network.graph.size, network.arcs.ends, directed=True)
    weights = [float(lengths[edge]) for edge in network.arc_edges]
    distance = np.empty((len(places), len(places)))
    for at in range(0, len(places), 100):  # in parts, since igraph returns lists
        distance[at : at + 100] = graph.distances(places[at : at + 100], places, weights)

    @cache
    def path(here: int, there: int) -> list[Step]:
        arcs = graph.get_shortest_path(here, there, weights, output="epath") if here != there else []
        return [(*network.arcs.ends[arc], network.arc_edges[arc]) for arc in arcs]

    def length(steps: list[Step]) -> int:
        return sum(lengths.integers[edge] for _, _, edge in steps)

    rng = Random(0)
    for _ in range(rounds):
        tasks = _tasks(network, circuit(network.graph.size, rng.sample(walk, len(walk))), rng)
        tasks[:, :2] = np.searchsorted(places, tasks[:, :2])
        for _ in range(len(tasks)):
            tasks = np.concatenate([tasks[1:], tasks[:1]])
            if distance[tasks[-1, 1], tasks[0, 0]]:
                tasks = _after_best_move(tasks, distance)
        steps, here = [], places[tasks[-1, 1]]
        for begin, end, edge, _ in tasks.tolist():
            steps += path(here, places[begin])
            here = places[end]
            if edge != _DEPOT:
                steps.append((places[begin], here, edge))
        walk = min(steps, walk, key=length)
    return walk


def _tasks(network: Network, walk: list[Step], rng: Random) -> Tasks:
    """Choose one of the walk's passes along each required edge, and one of its visits to the start."""
    chosen = {}
    for at in rng.sample(range(len(walk)), len(walk)):
        here, there, edge = walk[at]
        if here == network.start:
            chosen[_DEPOT] = (2 * at, here, here, _DEPOT, True)
        if network.edges[edge].required:
            chosen[edge] = (2 * at + 1, here, there, edge, not network.edges[edge].directed)
    return np.array(sorted(chosen.values()))[:, 1:]


def _after_best_move(tasks: Tasks, distance: NDArray[np.float64]) -> Tasks:
    """Return the tasks after the best move that replaces the gap between the last and the first, if any gains.

    Cut before the tasks j and k into stretches A, B and C, they become B A C, or B A C with A reversed. B may be empty.
    """
    turned = np.where(tasks[:, 3:], tasks[:, [1, 0, 2, 3]], tasks)
    begins, ends_before = tasks[:, 0], np.roll(tasks[:, 1], 1)
    gaps, from_last = distance[ends_before, begins], distance[ends_before[0], begins]
    # At j, what the gaps within A grow by if it is reversed.
    growth = np.concatenate([[0, 0], (distance[turned[1:, 1], turned[:-1, 0]] - gaps[1:]).cumsum()])[:-1]
    reversed_begins = np.roll(turned[:, 0], 1)
    to_rest = distance[turned[0, 1], begins]

    changes = distance[ends_before[0], reversed_begins] + growth + to_rest - gaps
    changes[0] = np.inf
    j = int(changes.argmin())
    moves = [(changes[j], j, j, True)]
    nearer = np.flatnonzero(from_last[:-1] < gaps[0])
    for j in nearer[np.argsort((from_last - gaps)[nearer], kind="stable")[:_CANDIDATES]].tolist():
        later = slice(j + 1, None)
        kept = distance[ends_before[later], begins[0]] + distance[ends_before[j], begins[later]]
        back = distance[ends_before[later], reversed_begins[j]] + growth[j] + to_rest[later]
        for added, is_reversed in ((kept, False), (back, True)):
            changes = from_last[j] - gaps[j] + added - gaps[later]
            moves.append((changes.min(), j, j + 1 + int(changes.argmin()), is_reversed))
    change, j, k, is_reversed = min(moves)
    if change > gaps[0]:
        return tasks
    return np.concatenate([tasks[j:k], turned[:j][::-1] if is_reversed else tasks[:j], tasks[k:]])
