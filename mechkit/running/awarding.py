"""From the winners' curves to what each agent gets."""

import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.pricer import Pricer
from mechkit.core.payments.formula import payment_for
from mechkit.core.values.curve import Curve
from mechkit.core.values.workloads import Workloads
from mechkit.preparing.tender import Tender
from mechkit.results.awards import Award


def awards_of(
    tender: Tender,
    pricer: Pricer[Composition],
    workloads: Workloads,
    to_price: set[int],
    curves: Mapping[int, Curve],
    offset: int,
) -> tuple[Award, ...]:
    """In one draw. A winner's curve is at its position plus `offset`."""
    own_rule = pricer.rule.payment_rule() if to_price else None
    pay_obliged, selling, nothing = tender.options.terms.pay_obliged, pricer.rule.side.selling, Fraction(0)
    awards = []
    rows = zip(tender.auction.agents, workloads, pricer.obliged, strict=True)
    for position, (agent, workload, obliged) in enumerate(rows):
        if position not in to_price:
            awards.append(Award(agent, workload, obliged, selling=selling))
            continue
        award = Award(agent, workload, obliged, nothing, curves.get(offset + position), selling=selling)
        if agent.rivals and workload:
            award = attrs.evolve(
                award, winning_curve=award._bare_curve._against(agent.rivals[0].bid, award._side)
            )
        if workload or own_rule:  # a dense network has so many losers that they take a short cut
            claim = attrs.evolve(award._claim, market=pricer.market) if own_rule else award._claim
            award = attrs.evolve(award, payment=payment_for(claim, own_rule, pay_obliged))
        awards.append(award)
    return tuple(awards)


def with_means(chances: Sequence[Fraction], by_draw: Sequence[Sequence[Award]]) -> tuple[Award, ...]:
    """The first draw's awards, each with its mean payment over all the draws."""
    awards = []
    for each in zip(*by_draw, strict=True):
        payments = [award.payment for award in each if award.payment is not None]
        mean = sum(map(operator.mul, chances, payments)) if payments else None
        awards.append(attrs.evolve(each[0], expected_payment=mean))
    return tuple(awards)
