"""McAfee's double auction, for traders of one unit each. It gives up at most the least valuable trade."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import mechkit
from mechkit import Bids, FirstStage, FirstThresholds, InputError, Solution
from mechkit_markets.figures import ANY_PRICE
from mechkit_markets.queues import Deal, Queue, ReducedMarket
from mechkit_markets.traders import quantities_of, random_unit_traders


def _deal(own: Queue, other: Queue) -> Deal:
    """Let all k pairs trade at the mean of the next pair if that suits them, and otherwise drop the kth pair."""
    pairs = own.efficient(other)
    if not pairs:
        return Deal()
    if pairs < min(len(own), len(other)):
        price = (own.ask(pairs) - other.ask(pairs)) * Fraction(1, 2)
        if own.ask(pairs - 1) <= price and other.ask(pairs - 1) <= -price:
            return Deal(pairs, price)
    return Deal(pairs - 1, own.ask(pairs - 1)) if pairs > 1 else Deal()


def _market(problem: Any, bids: Bids) -> ReducedMarket:
    quantities = quantities_of(problem, bids)
    if others := [agent for agent, quantity in enumerate(quantities) if quantity != 1]:
        raise InputError(
            "mcafee needs a quantity of 1 from each trader. Use trade-reduction", agents=others[:1]
        )
    return ReducedMarket(_deal, problem, bids, quantities)


@mechkit.first_stage(
    max_workload=1, takes=Mapping, domain=ANY_PRICE, generator=random_unit_traders, columns=("quantity",)
)
def mcafee_trades(problem: Any, bids: Bids) -> set[int]:
    """Every pair that gains trades, except the last if the mean of the next pair's bids does not suit it."""
    return set(_market(problem, bids).trades())


@mechkit.oracle(serves=mcafee_trades)
def next_pair(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A trader must beat the mean of the best pair that does not gain, or else its own side's dropped bid."""
    return _market(problem, bids)


mcafee = mechkit.compose(
    mcafee_trades,
    name="mcafee",
    summary="A double auction for single units that loses at most one trade, and never runs a deficit.",
    citation="McAfee, Journal of Economic Theory 56(2), 1992",
    oracles=[next_pair],
    solves="double auction",
    two_sided=True,
)
