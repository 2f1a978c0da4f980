"""The most that an agent can keep at the bids between those that were tried."""

from collections.abc import Sequence
from fractions import Fraction

from mechkit import UNBOUNDED, Award, Limit
from mechkit_incentives.results import utility


def ceiling_between(tried: Sequence[Award], at: int, value: Fraction) -> Limit:
    """Return a bound on the utility between `tried[at]` and the next, which are in the order of their bids.

    It holds if the workload is monotone there, and so is the payment or the price of a unit. Each is tested on these
    two awards and their neighbours. Where both pass, the larger bound counts, so either will do.
    """
    pair, near = tried[at : at + 2], tried[max(0, at - 1) : at + 3]
    sign, works = (1 if pair[0].selling else -1), [each.paid_workload for each in pair]
    bounds = []
    if _is_monotone([_paid(each) for each in near]):
        bounds += [sign * (value * work - _paid(each)) for work in works for each in pair]
    if all(works) and _is_monotone([_price(each) for each in near if each.paid_workload]):
        bounds += [sign * (value - _price(each)) * work for work in works for each in pair]
    return max(bounds) if bounds and _is_monotone([each.workload for each in near]) else UNBOUNDED


def ceiling_beyond(tried: Sequence[Award], value: Fraction, is_continuous: bool) -> Limit:
    """Return a bound on the utility above the last bid tried, if the trend of the awards lasts."""
    last = tried[-1]
    if is_continuous and last.paid_workload:  # more work is no gain for a buyer that already makes a loss
        prices = [_price(each) for each in tried if each.paid_workload]
        worsens = last.selling and prices == sorted(prices) and _price(last) >= value
    else:
        payments = [_paid(each) for each in tried if each.workload == last.workload]
        worsens = payments == sorted(payments, reverse=not last.selling)
    return utility(last, value) if worsens else UNBOUNDED


def _paid(award: Award) -> Limit:
    return award.payment or Fraction(0)


def _price(award: Award) -> Limit:
    return _paid(award) / award.paid_workload


def _is_monotone(values: list[Limit]) -> bool:
    return sorted(values) in (values, values[::-1])
