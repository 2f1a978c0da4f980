"""Fitting a bound on a winning bid to the bids that a stage takes."""

from fractions import Fraction

from mechkit import UNBOUNDED, Domain, Limit


def threshold_in_domain(bound: Limit, wins_tie: bool, domain: Domain, selling: bool) -> Limit:
    """Return the bid at which the workload changes, for an agent that wins below `bound`. A buyer's is negated."""
    sign = -1 if selling else 1
    best, worst = (-domain.most, -domain.least) if selling else (domain.least, domain.most)
    if (bound, wins_tie) >= (worst, True):
        return sign * UNBOUNDED
    if (bound, wins_tie) < (best, True):
        return -sign * UNBOUNDED
    if not domain.step:
        return sign * bound
    steps, rest = divmod(Fraction(bound), domain.step)
    if not rest and not wins_tie:
        steps -= 1
    return sign * steps * domain.step
