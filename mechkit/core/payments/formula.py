"""Equation (2.2), with a reserve and with obliged work."""

from fractions import Fraction

from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import Limit, power_of_ten_above
from mechkit.core.values.claim import Claim, PaymentRule
from mechkit.core.values.work import Work


def threshold_payment(claim: Claim) -> Limit:
    """The bid times the paid workload, plus the integral of the paid workload from the bid to the reserve.

    For a buyer the reserve lies below, so the integral is taken off.
    """
    area = claim.curve.area(*claim._span, claim.obliged)
    payment: Limit = claim.bid * claim.paid_workload + claim._side.sign * area
    if claim.curve.area_error and isinstance(payment, Fraction):
        unit = power_of_ten_above(claim.curve.area_error) / 100  # further digits would mean nothing
        return round(payment / unit) * unit
    return payment


def obliged_payment(obliged: Work, reserve: Fraction | None) -> Fraction:
    """What `--pay-obliged` adds. No bid has a say in it."""
    return Fraction(0) if reserve is None else Fraction(obliged * reserve)


def payment_for(claim: Claim, own_rule: PaymentRule | None, pay_obliged: bool = False) -> Limit:
    if own_rule is None:
        payment = threshold_payment(claim)
    else:
        with blaming("the payment rule"):
            payment = own_rule(claim) + Fraction(0)  # what is no number fails here, where it can be named
    if pay_obliged:
        payment += obliged_payment(claim.obliged, claim.reserve)
    return payment
