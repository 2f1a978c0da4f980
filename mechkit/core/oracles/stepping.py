"""Exact thresholds where bids come in steps: bisect until two neighbouring bids get different workloads."""

from fractions import Fraction
from typing import Any

from mechkit.core.oracles.axis import NO_CROSSING, Axis, Crossing
from mechkit.core.oracles.bracket import Bracket
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.margin import Threshold
from mechkit.core.values.side import side_of
from mechkit.core.values.within import bid_inside
from mechkit.core.values.workloads import cost_of


def stepped_crossing(axis: Axis, low: Fraction, result: Any, top: Fraction) -> Crossing:
    """Return the next crossing on a domain with steps, by bisection down to two neighbouring bids."""
    # Any amount between the two would be a truthful price. The critical value is the one of them that wins.
    bracket, domain = Bracket(axis, low, result), axis.stage.domain
    if not bracket.find_top(top):
        return NO_CROSSING
    bracket.narrow_to_rivals()
    while (middle := bid_inside(domain, bracket.low, bracket.high)) in domain:
        bracket.narrow_at(middle)
    threshold = bracket.low if side_of(axis.stage).wins_below else bracket.high
    if axis.stage.minimises_cost:
        threshold = _where_both_are_optimal(bracket)
    return Crossing(Threshold(max(threshold, low)), bracket.high, bracket.beyond)


def _where_both_are_optimal(bracket: Bracket) -> Fraction:
    """Return the bid at which both results cost the same. That is VCG's price, from which a switch rebuilds costs."""
    axis = bracket.axis
    others = axis.bids.replace(axis.agent, 0)
    change = axis.workload(bracket.within) - axis.workload(bracket.beyond)
    crossing: Fraction = (cost_of(bracket.beyond, others) - cost_of(bracket.within, others)) / change
    if not bracket.low - (slack := (bracket.high - bracket.low) / 1000) <= crossing <= bracket.high + slack:
        raise not_optimal(axis.stage, side_of(axis.stage))
    return min(max(crossing, bracket.low), bracket.high)
