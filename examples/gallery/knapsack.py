"""A covering knapsack as the cheaper of two greedy rules: Mu'alem and Nisan's MAX (AAAI 2002), for a buyer.

Neither rule is optimal, so `switch` does not apply. But each gets dearer with a winner's bid and ignores a loser's.
"""

from bisect import bisect_left
from itertools import accumulate

import mechkit


def random_offers(rng, size):
    sizes = [rng.randint(1, 9) for _ in range(size)]
    return mechkit.Auction((sizes, rng.randint(1, max(sizes) + 2)), [rng.randint(1, 20) for _ in sizes])


def greedy(order, sizes, demand):
    """The shortest start of the order that covers the demand."""
    covered = list(accumulate(sizes[agent] for agent in order))
    return set(order[: bisect_left(covered, demand) + 1])


@mechkit.first_stage(generator=random_offers)
def cheaper_greedy(problem, bids):
    sizes, demand = problem
    by_rate = sorted(range(len(bids)), key=lambda agent: bids[agent] / sizes[agent])
    large_first = sorted(range(len(bids)), key=lambda agent: (sizes[agent] < demand, bids[agent]))
    return min(greedy(by_rate, sizes, demand), greedy(large_first, sizes, demand), key=bids.total)


mechanism = mechkit.compose(cheaper_greedy, name="knapsack")

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction(([2, 3, 2, 6, 7], 6), [3, 4, 3, 9, 12])))
