"""Equation (2.2), with a reserve and with obliged work."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.curve import Curve


@attrs.frozen
class Claim:
    """All that one payment depends on. The curve covers the bids from `bid` upward or, if `selling`, up to it."""

    bid: Fraction
    workload: int
    obliged: int
    reserve: Fraction | None
    curve: Curve
    selling: bool = False

    @property
    def paid_workload(self) -> int:
        return self.workload - self.obliged


PaymentRule: TypeAlias = Callable[[Claim], Limit]


def threshold_payment(claim: Claim) -> Limit:
    """The bid times the paid workload, plus the integral of the paid workload from the bid to the reserve.

    For a buyer the reserve lies below, so the integral is taken off.
    """
    if claim.selling:
        floor = claim.reserve or Fraction(0)
        return claim.bid * claim.paid_workload - claim.curve.area(floor, claim.bid, floor=claim.obliged)
    ceiling = UNBOUNDED if claim.reserve is None else claim.reserve
    return claim.bid * claim.paid_workload + claim.curve.area(claim.bid, ceiling, floor=claim.obliged)
