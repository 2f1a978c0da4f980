"""A knapsack auction that is truthful in expectation (after Lavi and Swamy, 2005).

The best fractional packing takes some buyers whole and one in part. Half of it is a lottery over packings that fit, so
each buyer's workload is its chance to win. The expected value is at least half of the optimum.
"""

from fractions import Fraction

import mechkit

CAPACITY = 10


def random_buyers(rng, size):
    sizes = [rng.randint(1, CAPACITY) for _ in range(size)]
    return mechkit.Auction(sizes, [rng.randint(1, 20) for _ in sizes])


@mechkit.first_stage(divisible=True, minimises_cost=True, generator=random_buyers)
def half_of_the_best(sizes, bids):
    chances, room = {}, CAPACITY
    for buyer in sorted(range(len(bids)), key=lambda buyer: -bids[buyer] / sizes[buyer]):
        packed = min(sizes[buyer], room)
        chances[buyer], room = Fraction(packed, 2 * sizes[buyer]), room - packed
    return chances


def rounded(sizes, allocation, rng):
    """Return the winners: the whole buyers, or the partial one alone, or nobody."""
    half, lot = Fraction(1, 2), rng.random()
    if lot < half:
        return [buyer for buyer, chance in enumerate(allocation.workloads) if chance == half]
    return [buyer for buyer, chance in enumerate(allocation.workloads) if lot - half < chance < half]


mechanism = mechkit.compose(
    half_of_the_best,
    name="rounded-knapsack",
    selling=True,
    assemble=rounded,
    feasible=lambda sizes, chances, winners: sum(sizes[buyer] for buyer in winners) <= CAPACITY,
)

if __name__ == "__main__":
    outcome = mechkit.run(mechanism, mechkit.Auction([6, 6, 3], [12, 9, 3]), seed=1)
    print(outcome, f"The winners are at the positions {outcome.solution}.", sep="\n\n")
