"""The bids at the margin of an allocation, from which the uniform prices are made."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import attrs

from mechkit import Market
from mechkit_markets.figures import column, refuse_headings_like
from mechkit_markets.traders import on_side


@attrs.frozen
class Margin:
    """One side's worst bid that trades, and its best bid that is not served in full. Each is None if there is none."""

    last_accepted: Fraction | None = None
    first_rejected: Fraction | None = None


@lru_cache(2)
def margins(market: Market, selling: bool) -> tuple[Margin, Margin]:
    """Return the margin of the buyers if `selling`, or else of the sellers, and then that of the other side."""
    agents = range(len(market.bids))
    if not market.two_sided:
        return _margin(market, agents, selling, "quantity" if selling else "capacity"), Margin()
    buyers = _margin(market, on_side(market.problem, "buy"), True, "quantity")
    sellers = _margin(market, on_side(market.problem, "sell"), False, "quantity")
    return (buyers, sellers) if selling else (sellers, buyers)


def _margin(market: Market, agents: Sequence[int], are_buyers: bool, amounts_in: str) -> Margin:
    bids, workloads = market.bids, market.workloads
    amounts = None
    if market.columns is None or amounts_in in market.columns:
        amounts = column(market.problem, amounts_in, len(bids))
        if not amounts and market.columns is None and amounts_in == "capacity":
            refuse_headings_like(market.problem, amounts_in)  # no reader has asked about a user's own stage
    if amounts:
        rejected = [agent for agent in agents if workloads[agent] < amounts[agent]]
    else:
        rejected = [agent for agent in agents if not workloads[agent]]
    accepted = [agent for agent in agents if workloads[agent] and agent not in market.barred]
    best, worst = (max, min) if are_buyers else (min, max)
    last = worst(accepted, key=bids.integers.__getitem__, default=None)
    first = best(rejected, key=bids.integers.__getitem__, default=None)
    if market.two_sided and first is not None and last is not None:
        # On a side that is rationed even the best bid is not served in full, and must not set the others' price.
        first = worst(first, last, key=bids.integers.__getitem__)
    return Margin(None if last is None else bids[last], None if first is None else bids[first])
