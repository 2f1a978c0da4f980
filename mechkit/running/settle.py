"""From a prepared auction to its outcome: allocate, assemble, price."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mechkit.core.composition.algorithm import Composition
from mechkit.core.operators import chance
from mechkit.core.operators.planning import spread
from mechkit.core.oracles.search import search
from mechkit.core.payments.pricer import Pricer
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.signatures import name_of
from mechkit.core.values.amounts import Limit, as_ratio
from mechkit.core.values.awards import Award
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import BOTH
from mechkit.core.values.traders import net, total_bid
from mechkit.core.values.work import Work
from mechkit.errors import ContractError, MechkitError, listing, notice, notice_once
from mechkit.preparing.prepared import PreparedAuction
from mechkit.preparing.public_terms import dropped_rivals, name_the_barred, warn_of_sham_rivals
from mechkit.results.outcome import Outcome
from mechkit.running import vetting
from mechkit.running.by_owner import find_prices, jointly_held, owner_awards
from mechkit.running.draws import Draws
from mechkit.running.plan import checkpoint_of, find_curves


def settle(prepared: PreparedAuction) -> Outcome:
    try:
        return _settled(prepared)
    except MechkitError as error:
        if error.agents:
            places = listing(prepared.auction.agents[position].place for position in error.agents)
            files = [each.name for each in prepared.auction.sources if isinstance(each, Path)]
            error.args = (f"{error}. See {places}{f' in {listing(files)}' if files else ''}",)
        raise


def totals_of(
    prepared: PreparedAuction, values: Sequence[Fraction] | None = None
) -> tuple[Fraction, Limit | None, Limit | None]:
    """Return the cost, the total payment or budget surplus, and the overpayment, for a rule that `settle` has vetted.

    If the agents' true `values` are given, the cost and the overpayment are measured at those and not at the bids.
    """
    workloads, paid = _workloads_and_payment(prepared)
    auction = prepared.auction if values is None else prepared.auction.with_bids(values)
    cost = cost_of_paid_work = total_bid(auction, workloads, prepared.rule.two_sided)
    if paid is None:
        return cost, None, None
    unpaid = [terms.unpaid for terms in prepared.bidding.terms]
    if any(unpaid) and not prepared.options.terms.pay_obliged:
        cost_of_paid_work -= total_bid(auction, unpaid, prepared.rule.two_sided)
    market = BOTH if prepared.rule.two_sided else prepared.rule.side
    return cost, paid, market.surplus(paid, cost_of_paid_work)


def _workloads_and_payment(prepared: PreparedAuction) -> tuple[Iterable[Work], Limit | None]:
    if prepared.options.terms.by_owner:
        outcome = settle(prepared)
        return [award.workload for award in outcome.awards], outcome.total_payment
    pricer, to_price = prepared.pricer(prepared.rule), _to_price(prepared)
    _solution(prepared, pricer)
    curves = {agent: pricer.curves.from_bid(agent) for agent in _winners_among(to_price, prepared, pricer)}
    if any(curve.margins for curve in curves.values()):
        _oracles_used(prepared.rule, curves)
    payments = (pricer.award(agent, curves.get(agent)).payment for agent in sorted(to_price))
    if not to_price:
        return pricer.workloads, None
    if prepared.rule.two_sided:
        return pricer.workloads, net(prepared.auction.agents, payments)
    return pricer.workloads, sum(filter(None, payments))


def _settled(prepared: PreparedAuction) -> Outcome:
    rule, auction, terms = prepared.rule, prepared.bidding.auction, prepared.options.terms
    to_price = _to_price(prepared)
    singly = to_price - jointly_held(auction) if terms.by_owner and to_price else to_price
    name_the_barred(prepared.bidding)
    warn_of_sham_rivals(prepared.bidding)

    before, ways = vetting.state_of_chance(), chance.draws(rule)
    pricers = [prepared.pricer(each) for each in (rule, *(other for _, other in ways[1:]))]
    drawn, draws = pricers[0], Draws(tuple(pricer.curves for pricer in pricers))
    is_suspect = vetting.state_of_chance() != before and vetting.draws_at_each_solve(draws)
    solution, *_ = (_solution(prepared, pricer) for pricer in pricers)  # each draw must be feasible

    winners = [
        draws.number(draw, agent)
        for draw, pricer in enumerate(pricers)
        for agent in _winners_among(singly, prepared, pricer)
    ]
    vetting.require_no_chance(draws, len(winners) if len(to_price) == len(auction.agents) else 0, is_suspect)
    with (
        vetting.suspecting_chance(draws),
        checkpoint_of(prepared, draws) if to_price else nullcontext() as store,
    ):
        curves = find_curves(prepared.options, draws, winners, store) if to_price else {}
        prices = find_prices(prepared.options, drawn, to_price - singly, store) if to_price - singly else {}
        drawn_curves = {agent: curves[agent] for agent in singly.intersection(curves)}
        vetting.require_the_right_side(drawn.curves, drawn_curves)

    by_draw = [
        tuple(
            pricer.award(at, curves.get(draws.number(draw, at))) if at in singly else pricer.unpriced(at)
            for at in range(len(auction.agents))
        )
        for draw, pricer in enumerate(pricers)
    ]
    awards, expected_cost = by_draw[0], None
    if chances := [share for share, _ in ways]:
        awards = tuple(_with_mean(chances, each) for each in zip(*by_draw, strict=True))
        costs = [total_bid(auction, pricer.workloads, rule.two_sided) for pricer in pricers]
        expected_cost = Fraction(_mean(chances, costs))
    if auction is not prepared.auction:
        auction = attrs.evolve(
            auction, dropped=(*auction.dropped, *dropped_rivals(prepared.auction, auction))
        )
    return Outcome(
        mechanism=rule.name,
        backend=prepared.backend_name,
        ratio=_proven_ratio(rule, prepared.bids),
        auction=auction,
        awards=awards,
        solution=solution,
        oracles=_oracles_used(rule, curves) if to_price else (),
        pay_obliged=terms.pay_obliged,
        not_truthful=rule.not_truthful or (rule.untruthful_payments if to_price else ""),
        selling=rule.side.selling,
        two_sided=rule.two_sided,
        seed=(terms.seed or 0) if chance.is_random(rule) else None,
        expected_cost=expected_cost,
        owners=tuple(owner_awards(drawn, to_price, drawn_curves, prices)) if terms.by_owner else None,
        problem_type=prepared.problem_type,
        payment_rule=_name_of(prepared.options.payment_rule) if to_price else "",
        pricer=None if rule.not_truthful else drawn,
    )


def _name_of(rule: PaymentFunction | None) -> str:
    return "" if rule is None else str(getattr(rule, "name", None) or name_of(rule))


def _with_mean(chances: Sequence[Fraction], awards: Sequence[Award]) -> Award:
    """Return an agent's award in the first draw, with its mean payment over all the draws."""
    payments = [award.payment for award in awards if award.payment is not None]
    return attrs.evolve(awards[0], expected_payment=_mean(chances, payments) if payments else None)


def _mean(chances: Sequence[Fraction], amounts: Sequence[Limit]) -> Limit:
    return sum(share * amount for share, amount in zip(chances, amounts, strict=True))


def _proven_ratio(rule: Composition, bids: Bids) -> Fraction | str | None:
    """Return the proven ratio. That of a planned mechanism depends on how far the bids stray from the figures."""
    if rule.planned_ratio is None or rule.first.plan is None:
        return rule.ratio
    factor = spread(bids, rule.first.plan.figures)
    with blaming(f"the planned ratio of {rule!r}"):
        return None if factor is None else as_ratio(rule.planned_ratio(factor))


def _to_price(prepared: PreparedAuction) -> set[int]:
    rule, auction, options = prepared.rule, prepared.auction, prepared.options
    if not options.payments:
        return set()
    if rule.not_truthful:
        notice(f"{rule.name} gives no payments: {rule.not_truthful}")
        return set()
    rule.payment_rule()  # one that cannot be honoured is refused before the work begins
    return set(range(len(auction.agents)) if options.agents is None else auction.positions(options.agents))


def _solution(prepared: PreparedAuction, pricer: Pricer) -> Any:
    if (solution := pricer.solution()) is None:
        return None
    with blaming(prepared.problem_type):
        return prepared.problem_type.named(solution, pricer.bidding.auction, prepared.rule.name)


def _winners_among(agents: set[int], prepared: PreparedAuction, pricer: Pricer) -> list[int]:
    with_more = np.flatnonzero(pricer.workloads.array > pricer.curves.obliged.array).tolist()
    winners = sorted(agents.intersection(with_more))
    with blaming(prepared.problem_type):
        ordered = list(prepared.problem_type.pricing_order(pricer.curves.problem, winners[:]))
        if sorted(ordered) != winners:
            raise ContractError("pricing_order must return the same winners")
    return ordered


def _oracles_used(rule: Composition, curves: dict[int, Curve]) -> tuple[str, ...]:
    """Return the name of each stage's oracle, and say once for each stage why tracing gave way to search."""
    reasons: dict[str, str] = {}
    for agent in sorted(curves):
        for margin in curves[agent].margins:
            if margin.untraceable:
                reasons.setdefault(margin.searched, margin.reason)
    for reason in reasons.values():
        notice_once(f"{reason}. So its thresholds were found by search")
    if rule.first.continuous:
        return ("quadrature",)
    return tuple(
        search.name if repr(stage) in reasons else suited[0].name
        for stage, suited in zip(rule.stages, rule.oracles, strict=True)
    )
