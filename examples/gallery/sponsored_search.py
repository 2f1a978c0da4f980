"""Sponsored search (Edelman, Ostrovsky and Schwarz, 2007). Advertisers bid for a click, and the slots go by bid.

A workload is a slot's click rate, so the payments are VCG's, and not the generalised second price.
"""

import mechkit


def random_advertisers(rng, size):
    rates = sorted((rng.randint(1, 40) / 100 for _ in range(3)), reverse=True)
    return mechkit.Auction(rates, [rng.randint(1, 20) for _ in range(size)])


@mechkit.first_stage(divisible=True, generator=random_advertisers)
def slots_by_bid(rates, bids):
    ranking = sorted(range(len(bids)), key=lambda advertiser: -bids[advertiser])
    return dict(zip(ranking, rates, strict=False))


mechanism = mechkit.compose(slots_by_bid, name="sponsored-search", selling=True, ratio=1)

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction([0.3, 0.2, 0.1], [4, 10, 2, 7])))
