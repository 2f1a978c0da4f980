"""Mixed networks for audits."""

from random import Random

import attrs

from mechkit import Auction, Edge
from mechkit_tours import random_network


def mixed_network(rng: Random, size: int) -> Auction:
    """Return a random network that is crowded and mostly one-way, or its two-way edges would balance it for nothing."""
    if rng.random() < 0.4:
        return random_network(
            rng, size, one_way=rng.choice([0.6, 0.8, 0.9]), vertices=rng.randint(2, 1 + size // 2)
        )
    # Equal flows need room: a missing tie rule seldom shows below twenty edges.
    network = random_network(rng, size + 12, one_way=0.75, vertices=size // 3 + 5).problem
    highest = rng.choice([1, 2])
    rows = [(edge, rng.randint(1, highest)) for edge in range(len(network.edges))]
    rows += rng.sample(rows, len(rows) // 2)
    rng.shuffle(rows)
    return Auction(network.restricted(edge for edge, _ in rows), [bid for _, bid in rows])


def network_against_mixed2(rng: Random, size: int) -> Auction:
    """A random mixed network, with a dear two-way road beside two cheap one-way ones.

    Mixed2 must double the dear road. So an algorithm that takes the better of two tours shows its other half
    here, which uniformly random networks seldom make it do.
    """
    auction = random_network(rng, size + 2, one_way=0.8, vertices=rng.randint(3, 6))
    network, bids = auction.problem, list(auction.bids)
    old, new = rng.randrange(len(network.vertices)), len(network.vertices)
    roads = [Edge(old, new), Edge(old, new, directed=True), Edge(new, old, directed=True)]
    larger = attrs.evolve(network, vertices=[*network.vertices, str(new)], edges=[*network.edges, *roads])
    return Auction(larger, [*bids, rng.randint(1, 3) * sum(bids), min(bids), min(bids)])


def network_for_both_tours(rng: Random, size: int) -> Auction:
    """Return a mixed network: some with the dear road that makes the switch run its other tour, some with more ties."""
    if rng.random() < 0.6:
        return random_network(
            rng, size + 2, one_way=rng.choice([0.3, 0.5, 0.7]), vertices=rng.randint(2, 2 + size // 2)
        )
    return network_against_mixed2(rng, size)
