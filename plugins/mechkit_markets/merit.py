"""The merit order: buy a fixed demand from the cheapest sellers, each up to its capacity."""

from collections.abc import Mapping
from fractions import Fraction
from random import Random
from typing import Any

import mechkit
from mechkit import Auction, Bids, FirstStage, FirstThresholds, InputError, Solution
from mechkit_markets.figures import ANY_PRICE, Amount, column, number, setting
from mechkit_markets.order_book import OrderBook
from mechkit_markets.shortfall import purchase, shortfall_of


def random_plants(rng: Random, size: int) -> Auction:
    capacities = [rng.randint(1, 12) / 2 for _ in range(size)]
    market = {"capacity": capacities, "demand": rng.randint(1, int(2 * sum(capacities))) / 2}
    return Auction(market, [rng.randint(0, 20) for _ in capacities])


def _book(problem: Any, bids: Bids, demand: Any) -> tuple[OrderBook, Amount]:
    """Return the order book and the demand."""
    capacities = column(problem, "capacity", len(bids))
    wanted = number(setting(problem, "demand", demand, "100"), "demand")
    if capacities is None:
        if wanted != int(wanted):
            raise InputError(
                f"a demand of {float(wanted):g} needs a column named capacity, or else each seller has one unit"
            )
        capacities = [1] * len(bids)
    return OrderBook(bids, capacities, wanted), wanted


@mechkit.first_stage(
    divisible=True,
    minimises_cost=True,
    takes=Mapping,
    domain=ANY_PRICE,
    generator=random_plants,
    columns=("capacity",),
)
def cheapest_first(
    problem: Any, bids: Bids, demand: Fraction | None = None, has_reserve: bool = False
) -> Solution:
    """The cheapest sellers supply all that they can, until the demand is met."""
    book, wanted = _book(problem, bids, demand)
    return purchase(book.trades(), len(bids), wanted, has_reserve)


@mechkit.oracle(serves=cheapest_first)
def passed_plants(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A seller supplies what the cheaper ones leave. It skips those that leave it room for all its capacity."""
    book, _ = _book(problem, bids, stage.settings.get("demand"))
    return book


merit_order = mechkit.compose(
    cheapest_first,
    name="merit-order",
    summary="Buys a demand from the cheapest sellers, each up to its capacity, with VCG payments.",
    ratio=1,
    citation="Vickrey, Clarke and Groves",
    assemble=shortfall_of,
    oracles=[passed_plants],
    solves="merit order",
)
