"""The bids that a stage can take."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from mechkit.core.values.amounts import UNBOUNDED, Limit, amount, is_decimal, show, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.side import Side
from mechkit.errors import InputError


@attrs.frozen(init=False, repr=False)
class Domain:
    """The bids from `low` to `high` that are multiples of `step`. Each of the three is optional.

    No stage of the mechanism sees a bid outside it. It is public, so its far end acts as a reserve: `high` when
    we buy, and `low` when we sell.

    Examples:
        >>> 2.5 in Domain(low=1, high=100, step=0.5)
        True
    """

    low: Fraction
    high: Fraction | None
    step: Fraction | None

    def __init__(self, low: Any = None, high: Any = None, step: Any = None) -> None:
        low = Fraction(0) if low is None else amount(low, "the domain's low end")
        high = None if high is None or high == UNBOUNDED else amount(high, "the domain's high end")
        if step is not None:
            step = amount(step, "the domain's step")
            if not step:
                raise InputError(
                    "the domain's step must be positive. Leave it out to allow bids of any fineness"
                )
        self.__attrs_init__(low, high, step)
        if self._least > self._most:
            raise InputError(f"{self!r} holds no bid")

    def __contains__(self, bid: Any) -> bool:
        if isinstance(bid, float | np.floating):
            bid = Fraction(str(bid))
        if bid < self.low or (self.high is not None and bid > self.high):
            return False
        return not (self.step and bid % self.step)

    @cached_property
    def _origin(self) -> Fraction:
        """The bid at which a whole curve begins."""
        return min(self.low, Fraction(0))

    @cached_property
    def _least(self) -> Fraction:
        return math.ceil(self.low / self.step) * self.step if self.step else self.low

    @cached_property
    def _most(self) -> Limit:
        if self.high is None:
            return UNBOUNDED
        return math.floor(self.high / self.step) * self.step if self.step else self.high

    @cached_property
    def _is_limited(self) -> bool:
        return bool(self.low or self.step) or self.high is not None

    def _shared_with(self, other: "Domain") -> "Domain":
        highs = [each.high for each in (self, other) if each.high is not None]
        step = self.step or other.step
        if self.step and other.step:
            step = self.step * (other.step / self.step).numerator
        return Domain(max(self.low, other.low), min(highs, default=None), step)

    def _nearest(self, bid: Fraction, side: Side) -> Fraction:
        """Between two steps a bid counts as the worse one. So a threshold is the worst bid that still wins."""
        if bid < self._least:
            return self._least
        if self.high is not None and bid > self._most:
            return Fraction(self._most)
        if not self.step:
            return bid
        return self.step * (math.ceil(bid / self.step) if side.wins_below else math.floor(bid / self.step))

    def _holding(self, bids: Bids, side: Side) -> Bids:
        """The bids as a stage sees them. If it is monotone on the domain, it is then monotone on all bids."""
        if not self._is_limited:
            return bids
        moved = {agent: self._nearest(bid, side) for agent, bid in enumerate(bids) if bid not in self}
        if not moved:
            return bids
        held = bids.replace_all(moved)
        return (
            Bids.of(held) if self.step else held
        )  # a bid between steps must not leave its denominator behind

    def _beside(self, bid: Fraction) -> list[Fraction]:
        """The bid, or else the steps on either side of it."""
        if not self.step:
            return [bid]
        return sorted({self.step * math.floor(bid / self.step), self.step * math.ceil(bid / self.step)})

    def _inside(self, low: Fraction, high: Limit) -> Fraction:
        """A bid well inside a range, and one of the domain's if the range has any."""
        middle = well_inside(low, high)
        near = [*self._beside(middle), self._least, self._most]
        return Fraction(next((bid for bid in near if low < bid < high and bid in self), middle))

    def _far_end(self, side: Side) -> Limit:
        return self._most if side.wins_below else self._least

    def _span(self, bid: Fraction, side: Side) -> tuple[Fraction, Limit]:
        """The range of a curve from `bid` through all the worse bids, whatever the reserve."""
        return side.span(bid, UNBOUNDED if side.wins_below else self._origin)

    def _reserve(self, stated: Fraction | None, side: Side) -> Fraction | None:
        """An agent's reserve, once it is no further out than the far end, and lies on a step."""
        far_end = self._far_end(side)
        if stated is None:
            return None if far_end == ANY_BID._far_end(side) else Fraction(far_end)
        return Fraction(side.best(side.best(self._beside(stated)[0], self._beside(stated)[-1]), far_end))

    def __repr__(self) -> str:
        given = {"low": self.low or None, "high": self.high, "step": self.step}
        fields = [f"{name}={_literal(value)}" for name, value in given.items() if value is not None]
        return f"Domain({', '.join(fields)})"


def _literal(value: Fraction) -> str:
    return show(value) if is_decimal(value) else repr(value)


ANY_BID = Domain()
