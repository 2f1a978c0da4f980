"""The solutions that an optimal mechanism can return, from plain runs alone, so that it may call any solver.

The least cost of the solutions known so far is a concave, piecewise linear bound on the optimum, which is concave too.
If the two agree at every corner of that bound, they agree at all bids. Motzkin's double description method keeps the
corners up to date. It is written here because its libraries compute in floats, or need a compiler to install.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from mechkit import Bids, InputError
from mechkit.text import show

Costs: TypeAlias = tuple[Any, ...]
"""A solution as the factor of each bid in its cost."""


@attrs.define(eq=False)
class _Corner:
    """An extreme ray of the cone "bids ≥ 0, and cost ≤ that of each known solution".

    `tight` has a bit for each of those inequalities that it meets with equality.
    """

    bids: tuple[int, ...]
    cost: Fraction
    tight: int
    is_checked: bool = False


def optimal_solutions(solve: Callable[[Bids], Costs], agents: int, name: str) -> list[Costs]:
    """Return solutions of which one is optimal at any bids from 0. `name` is that of the mechanism that solves."""
    solutions, every_bid = [solve(Bids((1,) * agents))], (1 << agents) - 1
    corners = [_Corner((0,) * agents, Fraction(-1), every_bid, is_checked=True)]
    for agent, cost in enumerate(solutions[0]):
        bids = tuple(int(other == agent) for other in range(agents))
        corners.append(_Corner(bids, Fraction(cost), (every_bid ^ 1 << agent) | 1 << agents))
    while corner := next((each for each in corners if not each.is_checked), None):
        solution = solve(Bids(corner.bids))
        slack = {each: total(solution, each.bids) - each.cost for each in corners}
        beaten = [each for each in corners if each.is_checked and slack[each] < 0]
        if beaten or slack[corner] > 0:
            bids_shown = ", ".join(show(Fraction(bid)) for bid in (beaten or [corner])[0].bids)
            raise InputError(
                f"{name} is no optimum: at the bids {bids_shown}, another of its solutions is better"
            )
        if slack[corner]:
            corners = list(_cut(corners, slack, 1 << agents + len(solutions)))
            solutions.append(solution)
        else:
            corner.is_checked = True
    return solutions


def _cut(corners: list[_Corner], slack: dict[_Corner, Fraction], bit: int) -> Iterator[_Corner]:
    """Yield the corners that a new inequality leaves, and one on each edge of the cone that it crosses."""
    inside = [corner for corner in corners if slack[corner] > 0]
    for corner in corners:
        if not slack[corner]:
            yield attrs.evolve(corner, tight=corner.tight | bit)
        elif slack[corner] > 0:
            yield corner
        else:
            for other in inside:
                if _share_an_edge(corner, other, corners):
                    share = slack[other] / (slack[other] - slack[corner])
                    cost = share * corner.cost + (1 - share) * other.cost
                    pairs = zip(corner.bids, other.bids, strict=True)
                    spelt = Bids.of(share * own + (1 - share) * others for own, others in pairs)
                    common = math.gcd(*spelt.integers)
                    whole = tuple(bid // common for bid in spelt.integers)
                    yield _Corner(whole, cost * spelt.denominator / common, corner.tight & other.tight | bit)


def _share_an_edge(one: _Corner, other: _Corner, corners: list[_Corner]) -> bool:
    shared = one.tight & other.tight
    if shared.bit_count() < len(one.bids) - 1:
        return False
    return sum(each.tight & shared == shared for each in corners) == 2


def total(factors: Sequence[Any], bids: Sequence[Any]) -> Fraction:
    return Fraction(sum(map(operator.mul, factors, bids)))
