"""Making a witness small: fewer agents first, then smaller bids."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any, Protocol, runtime_checkable

import attrs

from mechkit.auditing.budget import Exhausted
from mechkit.auditing.findings import Witness
from mechkit.core.values.auction import Auction


@runtime_checkable
class Shrinkable(Protocol):
    def simpler(self) -> Iterable[tuple[Any, list[int]]]:
        """Yield simpler problems, each with the positions of the agents that remain in it."""


def shrink(witness: Witness, retry: Callable[[Auction, int, Witness, bool], Witness | None]) -> Witness:
    """Return a smaller witness. `retry(auction, agent, old witness, thoroughly)` seeks its fault in another auction."""
    with suppress(Exhausted):
        for thoroughly in (False, True):
            start = 0
            while True:
                # Go on from the last success, since what failed before it will mostly fail again.
                for number, (auction, agent) in islice(enumerate(_candidates(witness)), start, None):
                    if smaller := retry(auction, agent, witness, thoroughly):
                        witness, start = smaller, number
                        break
                else:
                    if start == 0:
                        break
                    start = 0
    return witness


def _candidates(witness: Witness) -> Iterator[tuple[Auction, int]]:
    auction, bids = witness.auction, list(witness.auction.bids)
    if isinstance(auction.problem, Shrinkable):
        for problem, kept in auction.problem.simpler():
            if witness.position in kept:
                agents = [auction.agents[position] for position in kept]
                yield attrs.evolve(auction, problem=problem, agents=agents), kept.index(witness.position)
    ranks = {bid: rank for rank, bid in enumerate(sorted({*bids, Fraction(0)}))}
    profiles = [[ranks[bid] for bid in bids], *([-(-bid // factor) for bid in bids] for factor in (10, 2))]
    for profile in profiles:
        if profile != bids and all(abs(new) <= abs(old) for new, old in zip(profile, bids, strict=True)):
            yield auction.with_bids(list(map(Fraction, profile))), witness.position
    for position, bid in enumerate(bids):
        for lower in dict.fromkeys([1, bid // 2]):
            if 0 < lower < bid:
                yield auction.with_bids(auction.bids.replace(position, lower)), witness.position
