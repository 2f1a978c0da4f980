"""The bids that a stage can take."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from mechkit.core.values.amounts import UNBOUNDED, Limit, amount, is_decimal, show, signed_amount
from mechkit.errors import InputError


@attrs.frozen(init=False, repr=False)
class Domain:
    """The bids from `low` to `high` that are multiples of `step`. Each of the three is optional.

    No stage of the mechanism sees a bid outside it. It is public, so its far end acts as a reserve: `high` when
    we buy, and `low` when we sell. `low` is 0 by default, and a stage takes negative bids by giving a lower one.

    Examples:
        >>> 2.5 in Domain(low=1, high=100, step=0.5)
        True
    """

    low: Fraction
    high: Fraction | None
    step: Fraction | None

    def __init__(self, low: Any = None, high: Any = None, step: Any = None) -> None:
        low = Fraction(0) if low is None else signed_amount(low, "the domain's low end")
        high = None if high is None or high == UNBOUNDED else signed_amount(high, "the domain's high end")
        if step is not None:
            step = amount(step, "the domain's step")
            if not step:
                raise InputError(
                    "the domain's step must be positive. Leave it out to allow bids of any fineness"
                )
        self.__attrs_init__(low, high, step)
        if self.least > self.most:
            raise InputError(f"{self!r} holds no bid")

    def __contains__(self, bid: Any) -> bool:
        if isinstance(bid, float | np.floating):
            bid = Fraction(str(bid))
        if bid < self.low or (self.high is not None and bid > self.high):
            return False
        return not (self.step and bid % self.step)

    @cached_property
    def least(self) -> Fraction:
        """The lowest bid that it holds: `low`, rounded up to a step."""
        return math.ceil(self.low / self.step) * self.step if self.step else self.low

    @cached_property
    def most(self) -> Limit:
        """The highest bid that it holds: `high`, rounded down to a step, or else `UNBOUNDED`."""
        if self.high is None:
            return UNBOUNDED
        return math.floor(self.high / self.step) * self.step if self.step else self.high

    @cached_property
    def is_limited(self) -> bool:
        """Whether it leaves out any bid from 0 upward."""
        return self.low > 0 or bool(self.step) or self.high is not None

    def __repr__(self) -> str:
        given = {"low": self.low or None, "high": self.high, "step": self.step}
        fields = [f"{name}={_literal(value)}" for name, value in given.items() if value is not None]
        return f"Domain({', '.join(fields)})"


def _literal(value: Fraction) -> str:
    return show(value) if is_decimal(value) else repr(value)


ANY_BID = Domain()
