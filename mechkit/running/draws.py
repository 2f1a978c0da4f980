"""The allocation that a run makes and, for a finite lottery, those that the other draws would have made."""

from collections.abc import Iterable
from fractions import Fraction

import attrs

from mechkit.core.composition.algorithm import allocate
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import draws, is_random, lots_of
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments import floors
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.auction import Auction
from mechkit.core.values.curve import Curve
from mechkit.errors import counted, listing, notice


@attrs.frozen(eq=False)
class Draws:
    """A pricer for each way in which the lots can fall, the drawn one first. `chances` is empty if they are unknown.

    Workers and checkpoints know an agent in a draw by one number, which runs on from each draw to the next.
    """

    pricers: tuple[Pricer, ...]
    chances: tuple[Fraction, ...] = ()

    @classmethod
    def of(cls, mechanism: Mechanism, auction: Auction, oracles: tuple[Oracle, ...]) -> "Draws":
        excluded = floors.below_floor(auction) if mechanism.selling else set()
        if excluded:
            named = listing(auction.agents[buyer].id for buyer in sorted(excluded))
            notice(f"{counted(len(excluded), 'buyer')} bid below the reserve, and cannot win: {named}")
        ways = sorted(
            (draws(mechanism) if is_random(mechanism) else None) or [],
            key=lambda way: lots_of(way[1]) != lots_of(mechanism),
        )
        each = [mechanism, *(other for _, other in ways[1:])]
        pricers = tuple(_allocated(way, auction, oracles, excluded) for way in each)
        return cls(pricers, tuple(chance for chance, _ in ways))

    @property
    def drawn(self) -> Pricer:
        return self.pricers[0]

    def number(self, draw: int, agent: int) -> int:
        return draw * len(self.drawn.bids) + agent

    def curve_from_bid(self, number: int) -> Curve:
        draw, agent = divmod(number, len(self.drawn.bids))
        return self.pricers[draw].curve_from_bid(agent)

    def unprepared(self) -> "Draws":
        """Without the oracles' state, which need not travel to a worker."""
        return attrs.evolve(self, pricers=tuple(attrs.evolve(pricer) for pricer in self.pricers))


def _allocated(
    mechanism: Mechanism, auction: Auction, oracles: tuple[Oracle, ...], excluded: set[int]
) -> Pricer:
    problem, bids = auction.problem, floors.bids_without(auction.bids, excluded) if excluded else auction.bids
    allocation = allocate(mechanism, problem, bids)
    return Pricer(
        mechanism, problem, bids, allocation, oracles, [agent.reserve for agent in auction.agents], excluded
    )


def say_which_seed(mechanisms: Iterable[Mechanism], seed: int | None) -> None:
    random = [mechanism.name for mechanism in mechanisms if is_random(mechanism)]
    if random and seed is None:
        notice(f"{listing(random)} draws lots, here from the seed 0. For a fair draw, pass a public --seed")
    if seed is not None and not random:
        notice("--seed has no effect: nothing here is drawn by lot")
