"""What a payment rule is given."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

import attrs

from mechkit.core.values.amounts import Limit
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work


@attrs.frozen
class Claim:
    """All that one payment depends on. The curve covers the bids from `bid` upward or, if `selling`, up to it."""

    bid: Fraction
    workload: Work
    obliged: Work
    reserve: Fraction | None
    curve: Curve
    selling: bool = False

    @classmethod
    def _on(
        cls, side: Side, bid: Fraction, workload: Work, obliged: Work, reserve: Fraction | None, curve: Curve
    ) -> "Claim":
        return cls(bid, workload, obliged, reserve, curve, side.selling)

    @property
    def _side(self) -> Side:
        return Side.of(self.selling)

    @property
    def paid_workload(self) -> Work:
        return self.workload - self.obliged

    @property
    def _error(self) -> Fraction:
        """How far the payment may be off."""
        return Fraction(self.curve.tolerance * self.paid_workload + self.curve.area_error)


PaymentRule: TypeAlias = Callable[[Claim], Limit]
