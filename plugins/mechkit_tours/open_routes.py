"""From a closed tour to a route between two given vertices, by changing CreateInstance alone."""

from fractions import Fraction
from functools import partial
from random import Random

import attrs
import numpy as np

import mechkit
from mechkit import Auction, Mechanism, Network, Solution
from mechkit_tours.generators import with_random_stops
from mechkit_tours.joins import JoinInstance, is_tour, odd_vertices, walk

HOOGEVEEN = "Hoogeveen, Operations Research Letters 10(5), 1991"


def _require_two_way_if_open(network: Network) -> None:
    if network.open_ends:
        mechkit.require_undirected(network)  # parity alone would not balance one-way edges


@mechkit.create_instance(assemble=walk, feasible=is_tour, check=_require_two_way_if_open)
def open_ends(network: Network, solution: Solution) -> JoinInstance:
    """The vertices of the wrong parity for a route, which must be odd at its two ends and even elsewhere."""
    if len(network.two_way) < len(network.edges):
        _require_two_way_if_open(network)
    odd = odd_vertices.function(network, solution).terminals
    return JoinInstance(network, np.setxor1d(odd, np.array(network.open_ends, np.int64), assume_unique=True))


@attrs.frozen
class OpenRoute:
    """A `variant` that switches a mechanism to `open_ends` when the ends differ, with what is proved of it then."""

    ratio: Fraction = attrs.field(converter=Fraction)
    citation: str

    def __call__(self, closed: Mechanism, network: Network) -> Mechanism:
        return self.of(closed) if network.open_ends else closed

    def of(self, closed: Mechanism) -> Mechanism:
        """Return the open route's mechanism under a name of its own, which can be registered and audited."""
        return attrs.evolve(
            closed,
            name=f"{closed.name}-open",
            summary=f"What {closed.name} runs when --end differs from --start.",
            create_instance=open_ends,
            ratio=self.ratio,
            planned_ratio=closed.planned_ratio if self.ratio == closed.ratio else None,
            citation=self.citation,
            generator=closed.generator and partial(_between_two_vertices, closed),
            variant=_mention_end,
        )


def _mention_end(route: Mechanism, network: Network) -> Mechanism:
    if network.end is None:
        mechkit.notice(
            f"{route.name} does not choose its own ends: without --start and --end, the tour is closed"
        )
    return route


def _between_two_vertices(closed: Mechanism, rng: Random, size: int) -> Auction:
    assert closed.generator
    auction = closed.generator(rng, size)
    return with_random_stops(rng, auction, visit=len(auction.problem.visit), ends=2)
