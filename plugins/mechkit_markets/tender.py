"""The plainest tender: the lowest bids get one job each, and are paid the lowest bid that loses."""

from typing import Any

import mechkit
from mechkit import Bids, FirstStage, FirstThresholds, Solution
from mechkit_markets.figures import whole_units
from mechkit_markets.order_book import OrderBook
from mechkit_markets.shortfall import purchase, shortfall_of
from mechkit_markets.vickrey import random_buyers


@mechkit.first_stage(minimises_cost=True, max_workload=1, generator=random_buyers, columns=())
def lowest_bids(problem: Any, bids: Bids, units: int = 1, has_reserve: bool = False) -> Solution:
    """One job for each of the lowest bids."""
    jobs = whole_units(units)
    return purchase(OrderBook(bids, [1] * len(bids), jobs).trades(), len(bids), jobs, has_reserve)


@mechkit.oracle(serves=lowest_bids)
def lowest_loser(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A winner must undercut the lowest loser, and a loser the highest winner."""
    return OrderBook(bids, [1] * len(bids), int(stage.settings.get("units", 1)))


lowest_bid = mechkit.compose(
    lowest_bids,
    name="lowest-bid",
    summary="Buys identical jobs from the lowest bids, at the lowest losing bid.",
    ratio=1,
    citation="Vickrey, Journal of Finance 16(1), 1961",
    assemble=shortfall_of,
    oracles=[lowest_loser],
    solves="identical jobs",
)
