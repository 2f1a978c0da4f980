"""Payments by owner, in a run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from fractions import Fraction

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.pricer import Pricer
from mechkit.core.payments.formula import obliged_payment
from mechkit.core.payments.owners import holdings, price_owner, unfit_for_owners
from mechkit.core.values.amounts import show
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, notice
from mechkit.preparing.tender import Tender
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.results.awards import Award, OwnerAward
from mechkit.running.checkpoint import Checkpoint, Price
from mechkit.running.plan import finished


def require_fit_for_owners(tender: Tender) -> None:
    rule, agents = tender.rule, tender.auction.agents
    if why := unfit_for_owners(rule):
        fit = [
            each
            for each in registry().parts(kinds.MECHANISM)
            if each.minimises_cost and not each.not_truthful
        ]
        alike = [each for each in fit if rule.solves and each.solves == rule.solves]
        names = ", ".join(
            each.name
            for each in alike or fit[:4]
            if each.name != rule.name and not each.name.endswith("-open")
        )
        can_be_planned = (
            rule.second and rule.second.minimises_cost and not (rule.minimises_cost or rule.not_truthful)
        )
        remedy = (
            f". So can {rule.name} with --plan-by and a public column, such as length"
            if can_be_planned
            else ""
        )
        raise InputError(f"{rule.name} cannot pay by owner: {why}. These can: {names}{remedy}")
    for owner, held in holdings(tender.auction) if tender.excluded else ():
        below = [agents[position] for position in held if position in tender.excluded]
        if below and len(held) > 1:
            raise InputError(
                f"{below[0].place}: the bid {show(below[0].bid)} is below its floor. An owner that pays for several "
                f"agents together, as {owner!r} does, must bid at least the floor for each"
            )


def jointly_held(auction: Auction) -> set[int]:
    """The others are priced by their curves, which comes to the same and lets the fast oracles serve."""
    held = {agent for _, agents in holdings(auction) if len(agents) > 1 for agent in agents}
    if not (held or any(agent.rivals for agent in auction.agents)):
        notice(
            "--by-owner changes no payment: nobody owns more than one agent. An `owner` column says who does"
        )
    return held


@attrs.frozen(eq=False, repr=False)
class _OwnerPrices:
    """A task for workers. It knows each owner by the position of its first agent."""

    pricer: Pricer[Composition]
    held: Mapping[int, Sequence[int]]

    def do(self, first: int) -> Price:
        price = price_owner(self.pricer, self.held[first])
        return price.payment, price.at_reserve

    def unprepared(self) -> "_OwnerPrices":
        return attrs.evolve(self, pricer=attrs.evolve(self.pricer))

    def __repr__(self) -> str:
        return repr(self.pricer.rule)


def find_prices(
    tender: Tender, pricer: Pricer[Composition], agents: set[int], store: Checkpoint | None
) -> dict[int, Price]:
    """For the owners of these agents, by the position of each one's first."""
    held = {each[0]: each for _, each in holdings(tender.auction) if not agents.isdisjoint(each)}
    task = _OwnerPrices(pricer, held)
    prices = store.prices(held, task.do) if store else {}
    with closing(finished(tender.options, task, list(held), prices, "owners")) as results:
        for first, price in results:
            prices[first] = price
            if store:
                store.add_price(held[first], price)
    return prices


def owner_awards(
    tender: Tender, prices: Mapping[int, Price], awards: Sequence[Award], to_price: set[int]
) -> Iterator[OwnerAward]:
    """For each owner that holds an agent in `to_price` and, if that is everyone, for those that won nothing."""
    pay_obliged = tender.options.terms.pay_obliged
    for owner, agents in holdings(tender.auction):
        if to_price.isdisjoint(agents) and len(to_price) < len(awards):
            continue
        own = [awards[agent] for agent in agents]
        bid = sum((each._bid_for_paid_work(pay_obliged) for each in own), Fraction(0))
        if len(own) == 1:
            payment, at_reserve = own[0].payment, own[0].at_reserve(pay_obliged)
            assert payment is not None
        else:
            payment, at_reserve = prices[agents[0]] if own else (Fraction(0), Fraction(0))
            fixed = (
                sum(obliged_payment(each._unpaid, each.agent.reserve) for each in own) if pay_obliged else 0
            )
            payment, at_reserve = payment + fixed, at_reserve + fixed
        ids = tuple(each.agent.id for each in own)
        yield OwnerAward(owner, ids, bid, payment, at_reserve, side=tender.rule.side)
