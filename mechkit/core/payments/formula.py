"""Equation (2.2), with a reserve and with obliged work."""

from fractions import Fraction

from mechkit.core.values.amounts import Limit, power_of_ten_above
from mechkit.core.values.claim import Claim
from mechkit.core.values.side import side_of


def threshold_payment(claim: Claim) -> Limit:
    """The bid times the paid workload, plus the integral of the paid workload from the bid to the reserve.

    For a buyer the reserve lies below, so the integral is taken off.
    """
    area = claim.curve.area(*claim.span, claim.obliged)
    payment: Limit = claim.bid * claim.paid_workload + side_of(claim).sign * area
    if claim.curve.area_error and isinstance(payment, Fraction):
        unit = power_of_ten_above(claim.curve.area_error) / 100  # further digits would mean nothing
        return round(payment / unit) * unit
    return payment
