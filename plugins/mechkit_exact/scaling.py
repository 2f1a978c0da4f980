"""Exact bids for a solver that computes in doubles. The answer is optimal at the very bids, or is refused."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

import mechkit
from mechkit import Bids

MAX_TOTAL = 10**10
"""About the most that the costs given to the solver may add up to."""

Solve = Callable[[Sequence[int], Mapping[int, int]], list[int] | None]
"""A function from whole costs and caps on workloads to optimal workloads, or to None if there are none."""

_FEW = 6
_MOST_SOLVES = 100


def solve_exactly(solve: Solve, bids: Bids) -> list[int] | None:
    """Return workloads that are optimal at the exact bids, or None if there are none.

    Bids too large or too fine are lowered until they fit. A solution that is optimal at the lowered bids stays ahead
    of all that use each lowered agent as much or more. So it remains to solve with each of them capped in turn, for
    as long as the lowered cost could still win.
    """
    unit, costs = _lowered(bids)
    lowered = _changed(bids, unit, costs)
    best: list[int] | None = None
    waiting: list[dict[int, int]] = [{}]
    for caps in waiting:
        if not (tour := solve(costs, caps)):
            continue
        best = min(best or tour, tour, key=bids.cost)
        if unit * Bids(tuple(costs)).cost(tour) < bids.cost(best):
            capped = (caps | {agent: tour[agent] - 1} for agent in lowered if tour[agent])
            waiting += [each for each in capped if each not in waiting]
        if len(lowered) > 1 and len(waiting) > _MOST_SOLVES:
            raise mechkit.InputError(
                f"{len(lowered):,} bids have too many digits for an exact solver, which holds about 10 for all "
                "the bids together. Round them with a lower --precision",
                agents=lowered,
            )
    return best


def _lowered(bids: Bids) -> tuple[Fraction, list[int]]:
    """Return a unit, and the bids as whole costs in it: few are lowered if that can be, and else each only a little."""
    unit = math.gcd(*bids.integers) or 1
    if sum(bids.integers) <= MAX_TOTAL * unit:
        return Fraction(unit, bids.denominator), [bid // unit for bid in bids.integers]
    powers = range(-len(str(bids.denominator)), len(str(int(max(bids)))))
    units = [_unit_of_all_but_one(bids), *(Fraction(10) ** power for power in powers)]
    options = [(unit, _fitted([bid // unit for bid in bids])) for unit in units]
    fewest = min(options, key=lambda option: len(_changed(bids, *option)))
    if len(_changed(bids, *fewest)) <= _FEW:
        return fewest
    # The highest bid may be a trial bid, far above the rest.
    others = sorted(range(len(bids)), key=bids.integers.__getitem__)[:-1]
    return max(options, key=lambda option: option[0] * sum(option[1][agent] for agent in others))


def _fitted(costs: list[int]) -> list[int]:
    kept = [total for total in accumulate(sorted(costs)) if total <= MAX_TOTAL]
    huge = set(sorted(range(len(costs)), key=costs.__getitem__)[len(kept) :])
    ceiling = min(max(kept, default=0) + 1, MAX_TOTAL // (len(huge) or 1))
    return [min(cost, ceiling) if agent in huge else cost for agent, cost in enumerate(costs)]


def _changed(bids: Bids, unit: Fraction, costs: Sequence[int]) -> list[int]:
    return [agent for agent, bid in enumerate(bids) if bid != unit * costs[agent]]


def _unit_of_all_but_one(bids: Bids) -> Fraction:
    """Return the unit in which all bids but one add up to least, since pricing makes one bid huge or very fine."""
    before = [0, *accumulate(bids.integers, math.gcd)]
    after = [*reversed(list(accumulate(reversed(bids.integers), math.gcd))), 0]
    units = [math.gcd(before[agent], after[agent + 1]) or 1 for agent in range(len(bids))]
    total = sum(bids.integers)
    agent = min(range(len(bids)), key=lambda agent: (total - bids.integers[agent]) // units[agent])
    return Fraction(units[agent], bids.denominator)
