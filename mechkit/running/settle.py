"""From a tender to its outcome: allocate, assemble, price."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction

import attrs
import numpy as np

from mechkit.core.composition.algorithm import assemble
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import is_random
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.oracles.search import search
from mechkit.core.payments.formula import Claim, threshold_payment
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.amounts import Limit
from mechkit.core.values.auction import Auction
from mechkit.core.values.curve import Curve
from mechkit.errors import InputError, MechkitError, listing, notice
from mechkit.graphs.network import Network
from mechkit.graphs.tour import Tour, through_stops
from mechkit.preparing.tender import Tender
from mechkit.registry import choosing
from mechkit.results.awards import Award
from mechkit.results.outcome import Outcome
from mechkit.running import vetting
from mechkit.running.by_owner import jointly_held, owner_awards
from mechkit.running.checkpoint import fingerprint
from mechkit.running.draws import Draws
from mechkit.running.plan import Plan


@attrs.frozen(kw_only=True)
class Pricing:
    """Who is priced, and by which oracles."""

    payments: bool = True
    agents: Iterable[Hashable] | None = None
    oracles: Iterable[str | Oracle] = ()

    def positions(self, mechanism: Mechanism, auction: Auction) -> set[int]:
        if not self.payments:
            if self.agents is not None:
                raise InputError("--agents asks for payments and --no-payments for none: give one of them")
            return set()
        if mechanism.not_truthful:
            notice(f"{mechanism.name} gives no payments: {mechanism.not_truthful}")
            return set()
        return set(range(len(auction.agents)) if self.agents is None else auction.positions(self.agents))


def settle(tender: Tender, pricing: Pricing, plan: Plan) -> Outcome:
    try:
        return _settled(tender, pricing, plan)
    except MechkitError as error:
        if error.agents:
            places = listing(tender.auction.agents[position].place for position in error.agents)
            error.args = (f"{error}. See {places}",)
        raise


def _settled(tender: Tender, pricing: Pricing, plan: Plan) -> Outcome:
    mechanism, auction, terms = tender.mechanism, tender.auction, tender.setup.terms
    to_price = pricing.positions(mechanism, auction)
    oracles = choosing.choose_oracles(mechanism, auction.problem, pricing.oracles)

    before = vetting.state_of_chance()
    draws = Draws.of(mechanism, auction, oracles)
    pricer, is_suspect = draws.drawn, vetting.state_of_chance() != before
    solution = assemble(mechanism, auction.problem, pricer.awarded)
    if isinstance(solution, Tour):
        solution = _named(through_stops(solution, auction.problem, mechanism.name), auction)
    singly = to_price - jointly_held(auction) if terms.by_owner and to_price else to_price
    winners = [
        draws.number(draw, agent)
        for draw, each in enumerate(draws.pricers)
        for agent in _near_together(_winners_among(singly, each), auction)
    ]
    seed = int(terms.seed or 0) if is_random(mechanism) else None
    options = [tender.setup.backend.name, terms.pay_obliged, terms.precision, *[seed] * (seed is not None)]
    vetting.require_no_chance(pricer, len(winners) * (len(to_price) == len(auction.agents)), is_suspect)
    with vetting.suspecting_chance(pricer):
        curves = (
            plan.curves(draws, winners, lambda: fingerprint(pricer, auction, options)) if to_price else {}
        )
        vetting.require_no_buyers(pricer, {agent: curves[agent] for agent in singly.intersection(curves)})
    awards, *others = (
        tuple(_awards(draws, draw, auction, singly, curves, terms.pay_obliged))
        for draw in range(len(draws.pricers))
    )
    costs = (auction.bids.cost(each.awarded.workloads) for each in draws.pricers)
    owners = owner_awards(pricer, auction, awards, to_price, terms.pay_obliged, plan.progress)
    return Outcome(
        mechanism=mechanism.name,
        backend=tender.backend_name,
        ratio=mechanism.ratio,
        auction=auction,
        awards=tuple(_with_means(draws.chances, [awards, *others])) if draws.chances else awards,
        solution=solution,
        oracles=_oracles_used(pricer, curves) if to_price else (),
        pay_obliged=terms.pay_obliged,
        not_truthful=mechanism.not_truthful,
        selling=mechanism.selling,
        seed=seed,
        expected_cost=Fraction(sum(map(operator.mul, draws.chances, costs))) if draws.chances else None,
        owners=tuple(owners) if terms.by_owner else None,
        pricer=None if mechanism.not_truthful else pricer,
    )


def _winners_among(agents: set[int], pricer: Pricer) -> list[int]:
    return sorted(
        agents.intersection(np.flatnonzero(pricer.awarded.workloads.array > pricer.obliged.array).tolist())
    )


def _near_together(agents: list[int], auction: Auction) -> list[int]:
    """Solvers answer sooner near their last question, so edges are priced in depth-first order."""
    if not agents or not isinstance(network := auction.problem, Network):
        return agents
    exits: list[list[int]] = [[] for _ in network.vertices]
    ends, order = network.graph.ends, dict[int, None]()
    for edge in agents:
        for vertex in ends[edge]:
            exits[vertex].append(edge)
    waiting = agents[::-1]
    while waiting:
        if (edge := waiting.pop()) not in order:
            order[edge] = None
            for vertex in ends[edge]:
                waiting += exits[vertex]
                exits[vertex] = []
    return list(order)


def _with_means(chances: Sequence[Fraction], draws: list[tuple[Award, ...]]) -> Iterator[Award]:
    for each in zip(*draws, strict=True):
        payments = [award.payment for award in each if award.payment is not None]
        mean = sum(map(operator.mul, chances, payments)) if payments else None
        yield attrs.evolve(each[0], expected_payment=mean)


def _oracles_used(pricer: Pricer, curves: dict[int, Curve]) -> tuple[str, ...]:
    """Says, once for each stage, why tracing gave way to search."""
    reasons = [why for agent in sorted(curves) for why in curves[agent].searched_because]
    for why in {why.partition(" cannot")[0]: why for why in reversed(reasons)}.values():
        notice(f"{why}. So its thresholds were found by search")
    return tuple(
        search.name if any(why.startswith(repr(stage)) for why in reasons) else oracle.name
        for stage, oracle in zip(pricer.mechanism.stages, pricer.oracles, strict=True)
    )


def _awards(
    draws: Draws, draw: int, auction: Auction, to_price: set[int], curves: dict[int, Curve], pay_obliged: bool
) -> Iterator[Award]:
    """`curves` holds the winners'. A dense network has so many losers that they take a short cut."""
    pricer, offset = draws.pricers[draw], draws.number(draw, 0)
    rule, selling, nothing = pricer.mechanism.payment_rule, pricer.mechanism.selling, Fraction(0)
    rows = zip(auction.agents, pricer.awarded.workloads, pricer.obliged, strict=True)
    for position, (agent, workload, obliged) in enumerate(rows):
        if position not in to_price:
            yield Award(agent, workload, obliged, selling=selling)
            continue
        award = Award(agent, workload, obliged, nothing, curves.get(offset + position), selling=selling)
        payment: Limit = nothing
        if (workload > obliged or rule is not threshold_payment) and award.curve:
            payment = rule(Claim(agent.bid, workload, obliged, agent.reserve, award.curve, selling))
        if pay_obliged and agent.reserve is not None:
            payment += agent.reserve * obliged
        yield award if payment is nothing else attrs.evolve(award, payment=payment)


def _named(tour: Tour, auction: Auction) -> Tour:
    names = auction.problem.vertices
    return Tour([names[vertex] for vertex in tour.nodes], [auction.agents[edge].id for edge in tour.edges])
