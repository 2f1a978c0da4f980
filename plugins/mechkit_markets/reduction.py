"""Trade reduction: the last buyer and the last seller who could trade are left out, and their bids are the prices."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import mechkit
from mechkit import Bids, FirstStage, FirstThresholds, Solution
from mechkit_markets.figures import ANY_PRICE, Amount
from mechkit_markets.queues import Deal, Queue, ReducedMarket
from mechkit_markets.traders import quantities_of, random_traders


def _deal(own: Queue, other: Queue) -> Deal:
    """Drop each side's marginal trader. If this side then has more to trade than the other, cut it in proportion.

    A bid that is ahead of the marginal one changes neither margin, and so no share. A bid that falls behind it is
    marginal itself, or trades nothing even where every gain is taken. So the rule is monotone, with one step.
    """
    winners, partners = own.efficient(other) - 1, other.efficient(own) - 1
    if winners < 1 or partners < 1:
        return Deal()
    share = Fraction(other.ahead_of(partners)) / own.ahead_of(winners)
    return Deal(winners, own.ask(winners), share if share < 1 else 1)


@mechkit.first_stage(
    divisible=True, takes=Mapping, domain=ANY_PRICE, generator=random_traders, columns=("quantity",)
)
def reduced_trades(problem: Any, bids: Bids) -> dict[int, Amount]:
    """All who are ahead of the marginal buyer and seller trade, and the longer side is rationed in proportion."""
    return ReducedMarket(_deal, problem, bids, quantities_of(problem, bids)).trades()


@mechkit.oracle(serves=reduced_trades)
def marginal_trader(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A trader must beat the marginal bid of its own side."""
    return ReducedMarket(_deal, problem, bids, quantities_of(problem, bids))


trade_reduction = mechkit.compose(
    reduced_trades,
    name="trade-reduction",
    summary="A double auction that leaves out the marginal buyer and seller, and never runs a deficit.",
    citation="McAfee, Journal of Economic Theory 56(2), 1992",
    oracles=[marginal_trader],
    solves="double auction",
    two_sided=True,
)
