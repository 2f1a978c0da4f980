"""The double auctions that make every trade worth making. One pays as VCG does, and the other has one price."""

from collections.abc import Mapping
from typing import Any

import attrs

import mechkit
from mechkit import Bids, FirstStage, FirstThresholds, Solution
from mechkit_markets.figures import ANY_PRICE, Amount
from mechkit_markets.order_book import OrderBook
from mechkit_markets.other_payments import midpoint_price
from mechkit_markets.traders import on_side, quantities_of, random_traders


def _book(problem: Any, bids: Bids) -> OrderBook:
    """Return the book in which the lowest bids meet the whole demand, whether by selling or by going without."""
    quantities, buyers = quantities_of(problem, bids), on_side(problem, "buy")
    return OrderBook(bids, quantities, sum(quantities[buyer] for buyer in buyers), buyers)


@mechkit.first_stage(
    divisible=True, takes=Mapping, domain=ANY_PRICE, generator=random_traders, columns=("quantity",)
)
def efficient_trades(problem: Any, bids: Bids) -> dict[int, Amount]:
    """The highest buyers trade with the lowest sellers, for as long as the buyer bids at least the seller's price."""
    return _book(problem, bids).trades()


@mechkit.oracle(serves=efficient_trades)
def passed_traders(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A trader's amount changes as its bid passes those near the margin, on either side."""
    return _book(problem, bids)


double_vcg = mechkit.compose(
    efficient_trades,
    name="double-vcg",
    summary="Makes every trade that gains, with VCG payments. Without reserves, it never runs a surplus.",
    ratio=1,
    citation="Vickrey, Clarke and Groves",
    oracles=[passed_traders],
    solves="double auction",
    two_sided=True,
)
double_uniform = attrs.evolve(
    double_vcg,
    name="double-uniform",
    summary="As double-vcg, but at one price, so without reserves the budget balances. Not truthful.",
    payment_rule=midpoint_price,
    citation="",
)
