"""Bilateral trade (Myerson and Satterthwaite, 1983): one buyer and one seller, with values uniform on [0, 1].

They trade if the buyer's bid exceeds the seller's by 1/4. The budget then balances on average, and no truthful rule
that does so, and that both would join freely, gains more.
"""

from fractions import Fraction

import mechkit


def random_pair(rng, size):
    return mechkit.Auction({"side": ["buy", "sell"]}, [rng.randint(0, 100) / 100 for _ in range(2)])


@mechkit.first_stage(domain=mechkit.Domain(high=1), generator=random_pair)
def wide_enough(market, bids):
    if sorted(market["side"]) != ["buy", "sell"]:
        raise mechkit.InputError("bilateral trade needs one buyer and one seller")
    buyer, seller = market["side"].index("buy"), market["side"].index("sell")
    return {buyer, seller} if bids[buyer] - bids[seller] >= Fraction(1, 4) else set()


mechanism = mechkit.compose(wide_enough, name="bilateral-trade", two_sided=True)

if __name__ == "__main__":
    print(mechkit.run(mechanism, {"side": ["buy", "sell"], "bid": [0.9, 0.2]}))
