"""A seller's reserve is a floor: a buyer who bids less wins nothing.

The stages see such a bid as 0, so that it keeps no other buyer out. A buyer's workload is then nothing up to its
floor and the algorithm's from there on, which is still monotone.
"""

from collections.abc import Collection

import attrs

from mechkit.core.values.allocation import Allocation
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.workloads import Solution, Workloads


def below_floor(auction: Auction) -> set[int]:
    return {
        at
        for at, agent in enumerate(auction.agents)
        if agent.reserve is not None and agent.bid < agent.reserve
    }


def bids_without(bids: Bids, buyers: Collection[int]) -> Bids:
    return Bids(tuple(0 if at in buyers else bid for at, bid in enumerate(bids.integers)), bids.denominator)


def allocation_without(allocation: Allocation, buyers: Collection[int], obliged: Workloads) -> Allocation:
    def trimmed(workloads: Workloads) -> Workloads:
        return workloads.plus({buyer: min(0, obliged[buyer] - workloads[buyer]) for buyer in buyers})

    first = Solution(trimmed(allocation.first.workloads), allocation.first.detail)
    selected = allocation.selected.difference(buyers)
    return attrs.evolve(allocation, first=first, selected=selected, workloads=trimmed(allocation.workloads))
