"""The random-sampling auction for a digital good (Goldberg, Hartline and Wright, 2001).

The buyers are split by lot, and each half is offered the price that would earn most from the other.
"""

import mechkit


def random_buyers(rng, size):
    return mechkit.Auction(None, [rng.randint(1, 20) for _ in range(size)])


def best_price(values):
    ranked = list(enumerate(sorted(values, reverse=True), 1))
    return max(ranked, key=lambda sale: sale[0] * sale[1], default=(0, 0))[1]


@mechkit.first_stage(generator=random_buyers)
def halves(problem, bids, rng):
    sides = [rng.randrange(2) for _ in range(len(bids))]
    prices = [best_price(bid for bid, own in zip(bids, sides, strict=True) if own != side) for side in (0, 1)]
    return {buyer for buyer, side in enumerate(sides) if bids[buyer] >= prices[side]}


mechanism = mechkit.compose(halves, name="random-sampling", selling=True)

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction(None, [10, 9, 8, 7, 3, 2]), seed=1))
