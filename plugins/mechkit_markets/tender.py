"""The plainest tender: the lowest bids get one job each, and are paid the lowest bid that loses."""

from random import Random
from typing import Any

import mechkit
from mechkit import Auction, Bids, FirstStage, FirstThresholds, InputError, Solution
from mechkit_markets.figures import whole_units
from mechkit_markets.order_book import OrderBook


def random_sellers(rng: Random, size: int) -> Auction:
    return Auction(None, [rng.randint(0, 20) for _ in range(size)])


@mechkit.first_stage(minimises_cost=True, max_workload=1, generator=random_sellers, columns=())
def lowest_bids(problem: Any, bids: Bids, units: int = 1) -> set[int]:
    """One job for each of the lowest bids."""
    if whole_units(units) > len(bids):
        raise InputError(f"{units} jobs need as many sellers, but there are {len(bids)}")
    return set(OrderBook(bids, [1] * len(bids), int(units)).trades())


@mechkit.oracle(serves=lowest_bids)
def lowest_loser(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A winner must undercut the lowest loser, and a loser the highest winner."""
    return OrderBook(bids, [1] * len(bids), sum(solved.workloads))


lowest_bid = mechkit.compose(
    lowest_bids,
    name="lowest-bid",
    summary="Buys identical jobs from the lowest bids, at the lowest losing bid.",
    ratio=1,
    citation="Vickrey, Journal of Finance 16(1), 1961",
    oracles=[lowest_loser],
    solves="identical jobs",
)
