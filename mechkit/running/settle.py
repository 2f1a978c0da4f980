"""From a tender to its outcome: allocate, assemble, price."""

from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction

import attrs
import numpy as np

from mechkit.core.amounts import Limit
from mechkit.core.auction import Auction
from mechkit.core.composition import allocate, assemble
from mechkit.core.curve import Curve
from mechkit.core.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.oracles.search import search
from mechkit.core.payments import Claim, threshold_payment
from mechkit.core.pricer import Pricer
from mechkit.errors import InputError, MechkitError, listing, notice
from mechkit.graphs.tour import Tour, through_stops
from mechkit.readers.tender import Tender
from mechkit.registry import choosing
from mechkit.results.outcome import Outcome
from mechkit.results.settlement import Award
from mechkit.running import vetting
from mechkit.running.checkpoint import fingerprint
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
    allocation = allocate(mechanism, auction.problem, auction.bids)
    solution = assemble(mechanism, auction.problem, allocation)
    if isinstance(solution, Tour):
        solution = _named(through_stops(solution, auction.problem, mechanism.name), auction)
    reserves = [agent.reserve for agent in auction.agents]
    pricer = Pricer(mechanism, auction.problem, auction.bids, allocation, oracles, reserves)
    winners = sorted(
        to_price.intersection(np.flatnonzero(allocation.workloads.array > pricer.obliged.array).tolist())
    )
    options = [tender.setup.backend.name, terms.pay_obliged, terms.precision]
    is_whole = len(to_price) == len(auction.agents)
    vetting.require_no_chance(pricer, len(winners) * is_whole, is_suspect=vetting.state_of_chance() != before)
    with vetting.suspecting_chance(pricer):
        curves = (
            plan.curves(pricer, winners, lambda: fingerprint(pricer, auction, options)) if to_price else {}
        )
        vetting.require_no_buyers(pricer, curves)
    return Outcome(
        mechanism=mechanism.name,
        backend=tender.backend_name,
        ratio=mechanism.ratio,
        auction=auction,
        awards=tuple(_awards(pricer, auction, to_price, curves, terms.pay_obliged)),
        solution=solution,
        oracles=_oracles_used(pricer, curves) if to_price else (),
        pay_obliged=terms.pay_obliged,
        not_truthful=mechanism.not_truthful,
        pricer=None if mechanism.not_truthful else pricer,
    )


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
    pricer: Pricer, auction: Auction, to_price: set[int], curves: dict[int, Curve], pay_obliged: bool
) -> Iterator[Award]:
    """`curves` holds the winners'. A dense network has so many losers that they take a short cut."""
    rule, nothing = pricer.mechanism.payment_rule, Fraction(0)
    rows = zip(auction.agents, pricer.allocation.workloads, pricer.obliged, strict=True)
    for position, (agent, workload, obliged) in enumerate(rows):
        if position not in to_price:
            yield Award(agent, workload, obliged)
            continue
        curve = curves.get(position)
        payment: Limit = nothing
        if curve or rule is not threshold_payment:
            payment = rule(
                Claim(agent.bid, workload, obliged, agent.reserve, curve or Curve.flat(agent.bid, workload))
            )
        if pay_obliged and agent.reserve is not None:
            payment += agent.reserve * obliged
        yield Award(agent, workload, obliged, payment, curve)


def _named(tour: Tour, auction: Auction) -> Tour:
    names = auction.problem.vertices
    return Tour([names[vertex] for vertex in tour.nodes], [auction.agents[edge].id for edge in tour.edges])
