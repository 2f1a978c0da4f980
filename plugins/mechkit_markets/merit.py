"""The merit order: buy a fixed demand from the cheapest sellers, each up to its capacity."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import accumulate
from random import Random
from typing import Any

import mechkit
from mechkit import UNBOUNDED, Auction, Bids, FirstStage, FirstThresholds, InputError, Piece, Solution
from mechkit_markets.figures import column, number, setting

Amount = Fraction | int


def random_plants(rng: Random, size: int) -> Auction:
    capacities = [rng.randint(1, 12) / 2 for _ in range(size)]
    market = {"capacity": capacities, "demand": rng.randint(1, int(2 * sum(capacities))) / 2}
    return Auction(market, [rng.randint(0, 20) for _ in capacities])


def _capacities_and_demand(problem: Any, bids: Bids, demand: Any) -> tuple[list[Amount], Amount]:
    capacities = column(problem, "capacity", len(bids))
    if capacities is None:
        raise InputError(
            f"the merit order needs a column named capacity. There are: {', '.join(problem) or 'none'}"
        )
    wanted = number(setting(problem, "demand", demand, "100"), "demand")
    if wanted > sum(capacities):
        raise InputError(
            f"the demand of {float(wanted):g} exceeds the total capacity of {float(sum(capacities)):g}"
        )
    return capacities, wanted


def _from_the_cheapest(bids: Bids) -> list[int]:
    """Return the sellers from the cheapest up. Of equal bids, the one in the earlier row comes first."""
    return sorted(range(len(bids)), key=bids.integers.__getitem__)


@mechkit.first_stage(divisible=True, minimises_cost=True, takes=Mapping, generator=random_plants)
def cheapest_first(problem: Any, bids: Bids, demand: Fraction | None = None) -> dict[int, Amount]:
    """The cheapest sellers supply all that they can, until the demand is met."""
    capacities, missing = _capacities_and_demand(problem, bids, demand)
    bought = {}
    for seller in _from_the_cheapest(bids):
        if not missing:
            break
        bought[seller] = min(capacities[seller], missing)
        missing -= bought[seller]
    return bought


@mechkit.oracle(serves=cheapest_first)
def passed_plants(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A seller supplies what the cheaper ones leave. It skips those that leave it room for all its capacity."""
    capacities, demand = _capacities_and_demand(problem, bids, stage.settings.get("demand"))
    order = _from_the_cheapest(bids)
    rank = {seller: at for at, seller in enumerate(order)}
    supplied = [0, *accumulate(capacities[seller] for seller in order)]
    served_in_full = bisect_right(supplied, demand) - 1

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        own = capacities[agent]
        if rank[agent] < served_in_full:
            passed, left = served_in_full, demand - supplied[served_in_full] + own
        else:
            passed = max(0, bisect_right(supplied, demand - own) - 1)
            left = demand - supplied[passed]
        for at in range(passed, len(order)):
            if left <= 0 or not own:
                break
            if order[at] != agent:
                if (price := bids[order[at]]) > start:
                    yield Piece(price, min(own, left))
                left -= capacities[order[at]]
        yield Piece(UNBOUNDED, min(own, max(0, left)))

    return pieces


merit_order = mechkit.compose(
    cheapest_first,
    name="merit-order",
    summary="Buys a demand from the cheapest sellers, each up to its capacity, with VCG payments.",
    ratio=1,
    citation="Vickrey, Clarke and Groves",
    oracles=[passed_plants],
    solves="merit order",
)
