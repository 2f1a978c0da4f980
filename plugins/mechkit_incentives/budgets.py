"""The checks of what the auctioneer spends."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

from mechkit import Check, Fault, Sweep
from mechkit.text import show


def _spends_at_most(sweep: Sweep, figure: Fraction = Fraction(0)) -> Iterator[bool | Fault]:
    """Test that the payments to sellers, less those from buyers, never exceed the figure."""
    for bid in dict.fromkeys([sweep.own_bid, *sweep.tried()]):
        if not (awards := sweep.awards(bid)):
            continue
        paid = sum((award.payment or 0 for award in awards if not award.selling), Fraction(0))
        taken = sum((award.payment or 0 for award in awards if award.selling), Fraction(0))
        error = sum(award.payment_error for award in awards)
        if paid - taken - error <= figure:
            yield any(award.paid_workload for award in awards) and paid - taken + error <= figure
            continue
        means = f"the budget is {show(figure)}"
        if any(award.selling for award in awards):
            means = f"the buyers pay only {show(taken)}"
        yield Fault(f"when it bids {show(bid)}, the sellers are paid {show(paid)}, but {means}", (bid,))


def _if_two_sided(check: Check, audited: Any) -> list[Check]:
    return [
        check if audited.mechanism.two_sided else attrs.evolve(check, skipped="the market is not two-sided")
    ]


def _if_buying(check: Check, audited: Any) -> list[Check]:
    has_buyers = audited.mechanism.selling or audited.mechanism.two_sided
    return [attrs.evolve(check, skipped="it is for auctions of sellers alone") if has_buyers else check]


budget_balance = Check(
    "budget-balance",
    "the buyers pay at least what the sellers are paid",
    _spends_at_most,
    telling_means="with trade",
    costly=True,
    variant=_if_two_sided,
    optional=True,
)
within_budget = Check(
    "within-budget",
    "the payments stay within the budget",
    _spends_at_most,
    telling_means="with paid work",
    costly=True,
    variant=_if_buying,
    optional=True,
    needs_figure=True,
)
