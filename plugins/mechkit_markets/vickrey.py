"""Vickrey's auction: the highest bids win, and each unit costs the highest bid that it keeps out."""

from fractions import Fraction
from random import Random
from typing import Any

import attrs

import mechkit
from mechkit import Auction, Bids, FirstStage, FirstThresholds, Mechanism, Solution
from mechkit_markets.figures import Amount, column, heading, number, whole_units
from mechkit_markets.order_book import OrderBook


def random_buyers(rng: Random, size: int) -> Auction:
    return Auction(None, [rng.randint(0, 20) for _ in range(size)])


def from_the_highest(bids: Bids) -> list[int]:
    """Return the buyers from the highest bid down. Of equal bids, the one in the earlier row comes first."""
    return sorted(range(len(bids)), key=bids.integers.__getitem__, reverse=True)


@mechkit.first_stage(minimises_cost=True, max_workload=1, generator=random_buyers, columns=())
def highest_bids(problem: Any, bids: Bids, units: int = 1) -> set[int]:
    """One unit for each of the highest bids."""
    return set(from_the_highest(bids)[: whole_units(units)])


@mechkit.oracle(serves=highest_bids)
def best_loser(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A winner must beat the best loser, and a loser the worst winner."""
    return OrderBook(bids, [1] * len(bids), len(bids) - sum(solved.workloads), buyers=range(len(bids)))


def _book(problem: Any, bids: Bids, units: Any) -> OrderBook:
    """Return the book in which the lowest bids give up all that is asked for beyond the units on sale."""
    quantities = column(problem, "quantity", len(bids)) or [1] * len(bids)
    excess = max(0, sum(quantities) - number(units, "units"))
    return OrderBook(bids, quantities, excess, buyers=range(len(bids)))


@mechkit.first_stage(divisible=True, minimises_cost=True, columns=("quantity",))
def highest_orders(problem: Any, bids: Bids, units: Fraction | int = 1) -> dict[int, Amount]:
    """The highest bids get the quantities that they ask for, until the units run out."""
    return _book(problem, bids, units).trades()


@mechkit.oracle(serves=highest_orders)
def passed_buyers(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A buyer gets what the higher bids leave."""
    return _book(problem, bids, stage.settings.get("units", 1))


def _with_quantities(mechanism: Mechanism, problem: Any) -> Mechanism:
    """Return the mechanism with a stage that divides the units, if the buyers ask for quantities."""
    if heading(problem, "quantity") is None:
        return mechanism
    return attrs.evolve(mechanism, first=highest_orders)


second_price = mechkit.compose(
    highest_bids,
    name="second-price",
    summary="Sells identical units to the highest bids, at the highest losing bid.",
    ratio=1,
    citation="Vickrey, Journal of Finance 16(1), 1961",
    oracles=[best_loser, passed_buyers],
    variant=_with_quantities,
    columns=("quantity",),
    solves="identical units",
    selling=True,
)
