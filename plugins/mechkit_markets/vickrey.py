"""Vickrey's auction: the highest bids win one unit each, and pay the highest bid that loses."""

from fractions import Fraction
from random import Random
from typing import Any

import mechkit
from mechkit import UNBOUNDED, Auction, Bids, FirstStage, FirstThresholds, Piece, Solution


def random_buyers(rng: Random, size: int) -> Auction:
    return Auction(None, [rng.randint(0, 20) for _ in range(size)])


def from_the_highest(bids: Bids) -> list[int]:
    """Return the buyers from the highest bid down. Of equal bids, the one in the earlier row comes first."""
    return sorted(range(len(bids)), key=bids.integers.__getitem__, reverse=True)


@mechkit.first_stage(minimises_cost=True, max_workload=1, generator=random_buyers)
def highest_bids(problem: Any, bids: Bids, units: int = 1) -> set[int]:
    """One unit for each of the highest bids."""
    if units != int(units) or units < 1:
        raise mechkit.InputError(f"units must be a whole number from 1, not {units}")
    return set(from_the_highest(bids)[: int(units)])


@mechkit.oracle(serves=highest_bids)
def best_loser(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A winner must beat the best loser, and a loser the worst winner."""
    ranking, units = from_the_highest(bids), sum(solved.workloads)

    def pieces(agent: int, start: Fraction) -> list[Piece]:
        rank = units if solved.workloads[agent] else units - 1
        price = bids[ranking[rank]] if rank < len(bids) else Fraction(0)
        if start < price:
            return [Piece(price, 0), Piece(UNBOUNDED, 1)]
        return [Piece(UNBOUNDED, 1)]

    return pieces


second_price = mechkit.compose(
    highest_bids,
    name="second-price",
    summary="Sells identical units to the highest bids, at the highest losing bid.",
    ratio=1,
    citation="Vickrey, Journal of Finance 16(1), 1961",
    oracles=[best_loser],
    solves="identical units",
    selling=True,
)
