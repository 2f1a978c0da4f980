"""What the double auctions share: who buys and who sells how much, and random markets for the audit."""

from random import Random
from typing import Any

from mechkit import Auction, Bids
from mechkit_markets.figures import Amount, column


def quantities_of(problem: Any, bids: Bids) -> list[Amount]:
    return column(problem, "quantity", len(bids)) or [1] * len(bids)


def on_side(problem: Any, side: str) -> list[int]:
    """Return the agents who "buy", or those who "sell", in the order of their rows."""
    return [agent for agent, own in enumerate(problem["side"]) if own == side]


def random_unit_traders(rng: Random, size: int) -> Auction:
    sides = [rng.choice(("buy", "sell")) for _ in range(size)]
    return Auction({"side": sides}, [rng.randint(-4, 16) for _ in sides])


def random_traders(rng: Random, size: int) -> Auction:
    units = random_unit_traders(rng, size)
    return Auction(units.problem | {"quantity": [rng.randint(1, 8) / 2 for _ in range(size)]}, units.agents)
