"""Keeping bids, reserves and the ranges of curves within a `Domain`."""

import math
from fractions import Fraction

from mechkit.core.values.amounts import UNBOUNDED, Limit, well_inside
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import ANY_BID, Domain
from mechkit.core.values.side import Side


def origin_of(domain: Domain) -> Fraction:
    """Return the bid at which a whole curve begins."""
    return min(domain.low, Fraction(0))


def shared_domain(one: Domain, other: Domain) -> Domain:
    """Return the bids that both domains hold. Raises `InputError` if there are none."""
    highs = [each.high for each in (one, other) if each.high is not None]
    step = one.step or other.step
    if one.step and other.step:
        step = one.step * (other.step / one.step).numerator
    return Domain(max(one.low, other.low), min(highs, default=None), step)


def nearest_bid(domain: Domain, bid: Fraction, side: Side) -> Fraction:
    """Return the bid of the domain that this one counts as.

    Between two steps that is the worse one. So a threshold is the worst bid that still wins.
    """
    if bid < domain.least:
        return domain.least
    if domain.high is not None and bid > domain.most:
        return Fraction(domain.most)
    if not domain.step:
        return bid
    steps = math.ceil(bid / domain.step) if side.wins_below else math.floor(bid / domain.step)
    return domain.step * steps


def bids_within(domain: Domain, bids: Bids, side: Side) -> Bids:
    """Return the bids as a stage sees them. If it is monotone on the domain, it is then monotone on all bids."""
    if not domain.is_limited:
        return bids
    moved = {agent: nearest_bid(domain, bid, side) for agent, bid in enumerate(bids) if bid not in domain}
    if not moved:
        return bids
    held = bids.replace_all(moved)
    # A bid between steps must not leave its denominator behind.
    return Bids.of(held) if domain.step else held


def steps_beside(domain: Domain, bid: Fraction) -> list[Fraction]:
    """Return the steps on either side of the bid, or the bid alone if it needs no rounding."""
    if not domain.step:
        return [bid]
    return sorted({domain.step * math.floor(bid / domain.step), domain.step * math.ceil(bid / domain.step)})


def bid_inside(domain: Domain, low: Fraction, high: Limit) -> Fraction:
    """Return a bid well inside the range. It is one of the domain's, if the range has any."""
    middle = well_inside(low, high)
    near = [*steps_beside(domain, middle), domain.least, domain.most]
    return Fraction(next((bid for bid in near if low < bid < high and bid in domain), middle))


def worst_bid(domain: Domain, side: Side) -> Limit:
    return domain.most if side.wins_below else domain.least


def curve_span(domain: Domain, bid: Fraction, side: Side) -> tuple[Fraction, Limit]:
    """Return the range of a curve from `bid` through all the worse bids, whatever the reserve."""
    return side.span(bid, UNBOUNDED if side.wins_below else origin_of(domain))


def reserve_within(domain: Domain, stated: Fraction | None, side: Side) -> Fraction | None:
    """Return an agent's reserve, moved onto a step and to no worse than the domain's worst bid."""
    worst = worst_bid(domain, side)
    if stated is None:
        return None if worst == worst_bid(ANY_BID, side) else Fraction(worst)
    steps = steps_beside(domain, stated)
    return Fraction(side.best(side.best(steps[0], steps[-1]), worst))
