"""Lehmann, O'Callaghan and Shoham's auction (J. ACM 49(5), 2002). Each buyer wants one public bundle, whole."""

from fractions import Fraction

import mechkit


def random_bundles(rng, size):
    bundles = [set(rng.sample(range(9), rng.choice([1, 1, 4]))) for _ in range(size)]
    return mechkit.Auction(bundles, [rng.randint(1, 30) for _ in bundles])


@mechkit.first_stage(generator=random_bundles)
def by_value_for_size(bundles, bids):
    roots = [Fraction(len(bundle) ** 0.5).limit_denominator(1000) for bundle in bundles]  # exact, and public
    winners, sold = set(), set()
    for buyer in sorted(range(len(bids)), key=lambda buyer: -bids[buyer] / roots[buyer]):
        if not bundles[buyer] & sold:
            winners.add(buyer)
            sold |= bundles[buyer]
    return winners


mechanism = mechkit.compose(
    by_value_for_size, name="single-minded", selling=True, ratio="the root of the number of goods"
)

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction([{1, 2, 3, 4}, {1}, {2}, {5}], [20, 8, 6, 3])))
