"""Proportional share (Singer, FOCS 2010). A buyer with a budget takes sellers in order of cost for value.

It stops at the first whose bid is above its share of the budget. The payments, too, then stay within the budget.
"""

import mechkit


def random_sellers(rng, size):
    values = [rng.randint(1, 9) for _ in range(size)]
    return mechkit.Auction((values, rng.randint(10, 60)), [rng.randint(1, 20) for _ in values])


@mechkit.first_stage(generator=random_sellers)
def proportional_share(problem, bids):
    values, budget = problem
    winners, total = set(), 0
    for seller in sorted(range(len(bids)), key=lambda seller: bids[seller] / values[seller]):
        total += values[seller]
        if bids[seller] * total > budget * values[seller]:
            break
        winners.add(seller)
    return winners


mechanism = mechkit.compose(proportional_share, name="budget-feasible")

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction(([6, 4, 5, 2], 20), [3, 4, 9, 8])))
