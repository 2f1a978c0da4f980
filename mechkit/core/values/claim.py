"""What a payment rule is given."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

import attrs

from mechkit.core.values.amounts import Limit
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import Side


@attrs.frozen
class Claim:
    """All that one payment depends on. The curve covers the bids from `bid` upward or, if `selling`, up to it."""

    bid: Fraction
    workload: int
    obliged: int
    reserve: Fraction | None
    curve: Curve
    selling: bool = False

    @classmethod
    def _on(
        cls, side: Side, bid: Fraction, workload: int, obliged: int, reserve: Fraction | None, curve: Curve
    ) -> "Claim":
        return cls(bid, workload, obliged, reserve, curve, side.selling)

    @property
    def _side(self) -> Side:
        return Side.of(self.selling)

    @property
    def paid_workload(self) -> int:
        return self.workload - self.obliged


PaymentRule: TypeAlias = Callable[[Claim], Limit]
