"""The cheapest way to take one offer in each lot, where some sets of offers must fit a capacity."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import partial

import attrs
import numpy as np

from mechkit import Bids
from mechkit_exact.highs import Program, proved
from mechkit_exact.scaling import MAX_TOTAL, solve_exactly

_STEPS = 10**6
"""The most steps into which a capacity is cut for the solver."""


@attrs.frozen
class Capacity:
    """The offers that are taken may weigh at most `limit` together. `weights` is keyed by the offers' positions."""

    weights: Mapping[int, Fraction]
    limit: Fraction


@attrs.frozen
class Assignment:
    """The positions of each lot's offers, and the capacities. The order of lots and offers settles ties.

    Each integer program gets `seconds`, and then raises `TimeLimitError`.
    """

    lots: Sequence[Sequence[int]]
    capacities: Sequence[Capacity]
    seconds: float = math.inf

    def without(self, offers: Collection[int]) -> "Assignment":
        return attrs.evolve(self, lots=[[at for at in lot if at not in offers] for lot in self.lots])

    def cheapest(self, bids: Bids) -> set[int] | None:
        """Return the offers of the cheapest assignment, or None if there is none.

        Of several, it is the one with the earliest offer in the first lot, then in the second, and so on.
        """
        if (taken := self.any_cheapest(bids)) is None:
            return None
        # Most lots have the same offer in every optimum. Fixing those leaves a small program for the ties.
        fixed = taken
        while (other := self.any_cheapest(bids, fixed)) and bids.total(other) == bids.total(taken):
            fixed = fixed & other
        lots = [list(fixed.intersection(lot)) or lot for lot in self.lots]
        for number, lot in enumerate(lots):
            if lot[0] not in taken:
                step = Fraction(1, bids.denominator * len(lot))  # too small to outweigh a difference in cost
                ranked = bids.replace_all({at: bids[at] + rank * step for rank, at in enumerate(lot)})
                taken = attrs.evolve(self, lots=lots).any_cheapest(ranked) or taken
            lots[number] = list(taken.intersection(lot))
        return taken

    def any_cheapest(self, bids: Bids, not_all: Collection[int] | None = None) -> set[int] | None:
        """Return the offers of some cheapest assignment that leaves out one of `not_all`, or None if there is none."""
        if not all(self.lots):
            return None
        # Each lot takes one offer, so only the excess over its lowest counts.
        excess, dearest = [0] * len(bids), 0
        for lot in self.lots:
            lowest = min(bids.integers[at] for at in lot)
            for at in lot:
                excess[at] = bids.integers[at] - lowest
            dearest += max(excess[at] for at in lot)
        unit, solve = math.gcd(*excess) or 1, partial(self._solve, not_all)
        if dearest <= MAX_TOTAL * unit:
            workloads = solve([each // unit for each in excess], {})
        else:
            workloads = solve_exactly(solve, Bids(tuple(excess), bids.denominator))
        return None if workloads is None else set(np.flatnonzero(workloads).tolist())

    def _solve(
        self, not_all: Collection[int] | None, costs: Sequence[int], caps: Mapping[int, int]
    ) -> list[int] | None:
        program, upper = Program(self.seconds, "award"), np.zeros(len(costs))
        upper[[at for lot in self.lots for at in lot if caps.get(at, 1)]] = 1
        program.add_columns(costs, 0, upper, whole=True)
        for lot in self.lots:
            program.add_row(lot, 1, 1, 1)
        if not_all is not None:
            program.add_row(sorted(not_all), 1, -np.inf, len(not_all) - 1)
        for each in self.capacities:
            # Rounding down loses no assignment. One that it lets in wrongly is cut off below.
            whole = math.lcm(*(weight.denominator for weight in each.weights.values()))
            step = max(Fraction(1, whole), each.limit / _STEPS)
            steps = [min(weight, each.limit + step) // step for weight in each.weights.values()]
            program.add_row(list(each.weights), steps, -np.inf, each.limit // step)
        while found := program.whole():
            workloads, fits = np.rint(found.values).astype(int).tolist(), True
            for each in self.capacities:
                taken = [at for at in each.weights if workloads[at]]
                if sum(each.weights[at] for at in taken) > each.limit:
                    program.add_row(taken, 1, -np.inf, len(taken) - 1)
                    fits = False
            if fits:
                return proved(workloads, costs, found)
        return None
