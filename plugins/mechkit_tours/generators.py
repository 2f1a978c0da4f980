"""Small awkward networks for audits: loops, parallel edges, dead ends, zero bids and many ties."""

from random import Random

import attrs

from mechkit import Auction, Edge, Network


def random_network(
    rng: Random, size: int, *, one_way: float = 0, required: float = 0, vertices: int = 0
) -> Auction:
    """A strongly connected network of about `size` edges, with these shares of one-way and required edges."""
    edges: list[tuple[int, int, bool]] = []
    reached, wanted = 1, vertices or max(2, round(size * rng.uniform(0.4, 0.8)))
    # Each ear leaves the network and comes back to it, which keeps it strongly connected.
    while len(edges) < size:
        inner = min(rng.randint(0, 3), wanted - reached)
        if inner and rng.random() < 0.15:
            edges.append((rng.randrange(reached), reached, False))
            reached += 1
            continue
        path = [rng.randrange(reached), *range(reached, reached + inner), rng.randrange(reached)]
        if len(path) > 2 or path[0] != path[1] or rng.random() < 0.2:
            edges += [(path[at], path[at + 1], rng.random() < one_way) for at in range(inner + 1)]
            reached += inner
    rng.shuffle(edges)
    marks = [rng.random() < required for _ in edges]
    if required:
        marks[rng.randrange(len(marks))] = True
    lowest, highest = rng.choice([(1, 1), (1, 2), (0, 3), (1, 9), (1, 30), (1, 1000)])
    network = Network(
        map(str, range(reached)), [Edge(*edge, mark) for edge, mark in zip(edges, marks, strict=True)]
    )
    return Auction(network.restricted(range(len(edges))), [rng.randint(lowest, highest) for _ in edges])


def with_random_stops(rng: Random, auction: Auction, *, visit: int = 0, ends: int = 0) -> Auction:
    """Return the auction with `visit` random stops, and with a start if `ends` is 1, or an open route if it is 2."""
    network: Network = auction.problem
    vertices = range(len(network.vertices))
    start, end, *_ = [*rng.sample(vertices, min(ends, len(vertices))), None, None]
    return attrs.evolve(
        auction, problem=attrs.evolve(network, start=start, end=end, visit=rng.choices(vertices, k=visit))
    )
