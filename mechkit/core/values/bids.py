"""The bid profile that stages see."""

import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import overload

import attrs

from mechkit.core.values.ties import TIE_SHIFT, second_costs
from mechkit.core.values.work import Work, exact_work


def _ratio(integer: int, denominator: int) -> Fraction:
    if type(integer) is int:
        return Fraction(integer, denominator)
    return integer * Fraction(1, denominator)  # a traced bid, or a sum over fractional workloads


@attrs.frozen
class Bids(Sequence[Fraction]):
    """One exact bid for each agent, by position. `bids[agent]` is a `Fraction` in the user's own unit.

    Solvers take `integers`: the same bids, all multiplied by `denominator`.
    """

    integers: tuple[int, ...]
    denominator: int = 1

    @classmethod
    def of(cls, amounts: Iterable[Fraction | int]) -> "Bids":
        amounts = list(amounts)
        scale = math.lcm(*{bid.denominator for bid in amounts})
        return cls(tuple(bid.numerator * (scale // bid.denominator) for bid in amounts), scale)

    @cached_property
    def tie_broken(self) -> tuple[int, ...]:
        """Integer weights that order solutions by cost, and equally cheap ones by the fixed tie rule.

        They have over 64 bits, which is too many for numpy or a native solver. For those, see `tie_costs`.
        """
        return self.with_second_costs(self.tie_costs)

    @property
    def tie_costs(self) -> tuple[int, ...]:
        """The tie rule's second costs, of 40 bits each. A solver minimises them among the optima of `integers`."""
        return second_costs(len(self))

    @property
    def _gave_tie_broken(self) -> bool:
        try:
            object.__getattribute__(self, "tie_broken")  # this does not compute it
        except AttributeError:
            return False
        return True

    def with_second_costs(self, costs: Iterable[int]) -> tuple[int, ...]:
        """Return weights like `tie_broken` for a tie rule of your own, whose costs must add up to less than 2^63."""
        return tuple((bid << TIE_SHIFT) + second for bid, second in zip(self.integers, costs, strict=True))

    def amount_of(self, weight: int) -> Fraction:
        """Return the money in a sum or difference of weights from `tie_broken` or `with_second_costs`."""
        return Fraction((weight + (1 << TIE_SHIFT - 1)) >> TIE_SHIFT, self.denominator)

    def replace(self, agent: int, bid: Fraction | int) -> "Bids":
        """Return the profile (b₋ₑ, z): these bids, with one agent's changed."""
        return self.replace_all({agent: bid})

    def replace_all(self, bids: Mapping[int, Fraction | int]) -> "Bids":
        """Return these bids with several agents' changed."""
        scale = math.lcm(self.denominator, *{bid.denominator for bid in bids.values()})
        factor = scale // self.denominator
        integers = [other * factor for other in self.integers]
        for agent, bid in bids.items():
            integers[agent] = bid.numerator * (scale // bid.denominator)
        return Bids(tuple(integers), scale)

    def cost(self, workloads: Iterable[Work]) -> Fraction:
        """The sum of bid times workload."""
        exact = [work if type(work) is int else exact_work(work) for work in workloads]
        return _ratio(sum(map(operator.mul, self.integers, exact)), self.denominator)

    def total(self, agents: Iterable[int]) -> Fraction:
        """The sum of these agents' bids."""
        return _ratio(sum(self.integers[agent] for agent in agents), self.denominator)

    def __len__(self) -> int:
        return len(self.integers)

    def __iter__(self) -> Iterator[Fraction]:
        return (_ratio(bid, self.denominator) for bid in self.integers)

    @overload
    def __getitem__(self, agent: int) -> Fraction: ...
    @overload
    def __getitem__(self, agent: slice) -> "Bids": ...
    def __getitem__(self, agent: int | slice) -> "Fraction | Bids":
        if isinstance(agent, slice):
            return Bids(self.integers[agent], self.denominator)
        return _ratio(self.integers[agent], self.denominator)


def sizes_of(bids: Bids) -> Bids:
    """Return the bids without their signs. A bound on a total or on its rounding must not let two bids cancel."""
    return bids if min(bids.integers) >= 0 else Bids(tuple(map(abs, bids.integers)), bids.denominator)


def total_size(bids: Bids) -> Fraction:
    return Fraction(sum(sizes_of(bids).integers), bids.denominator)
