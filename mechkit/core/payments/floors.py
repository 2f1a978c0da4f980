"""When we sell, a reserve is a floor: a buyer who bids less wins nothing.

The stages see such a bid as 0, so that it keeps no other buyer out. A buyer's workload is then nothing up to its
floor and the algorithm's from there on, which is still monotone.
"""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

from mechkit.core.composition.pricer import Pricer
from mechkit.core.values.allocation import capped
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads


def below_floor(auction: Auction, side: Side) -> set[int]:
    return {
        at
        for at, agent in enumerate(auction.agents)
        if (floor := side.floor(agent.reserve)) is not None and agent.bid < floor
    }


def bids_without(bids: Bids, buyers: Collection[int]) -> Bids:
    if not buyers:
        return bids
    return Bids(tuple(0 if at in buyers else bid for at, bid in enumerate(bids.integers)), bids.denominator)


def caps_of(buyers: Collection[int], obliged: Workloads) -> dict[int, Work]:
    """An excluded buyer keeps only its obliged workload."""
    return {buyer: obliged[buyer] for buyer in buyers}


def awarded(pricer: Pricer[Any], buyers: Collection[int]) -> Workloads:
    """The workloads, once these buyers have lost all but their obliged ones."""
    return capped(pricer.allocation, caps_of(buyers, pricer.obliged)).workloads


def with_floor(curve: Curve, floor: Fraction | None, obliged: Work) -> Curve:
    """What the buyer really wins at each bid, from what the algorithm gives it."""
    return curve if floor is None else curve._from(floor, obliged)
