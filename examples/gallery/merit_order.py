"""A market for electricity. A linear program buys the demand from the cheapest plants, each up to its capacity."""

from scipy.optimize import linprog

import mechkit


def random_plants(rng, size):
    capacities = [rng.randint(100, 600) / 10 for _ in range(size)]
    return mechkit.Auction(
        (capacities, round(sum(capacities) / 2, 1)), [rng.randint(10, 90) for _ in capacities]
    )


@mechkit.first_stage(
    divisible=True,
    minimises_cost=True,
    domain=mechkit.Domain(high=3000),  # the market's price cap
    generator=random_plants,
)
def dispatch(market, bids):
    capacities, demand = market
    bounds = [(0, capacity) for capacity in capacities]
    return linprog([float(bid) for bid in bids], A_eq=[[1] * len(bids)], b_eq=[demand], bounds=bounds).x


mechanism = mechkit.compose(dispatch, name="merit-order-lp", ratio=1)

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction(([50.5, 30, 40, 60], 100), [20, 25, 35, 50])))
