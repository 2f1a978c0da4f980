"""Payments by owner, in a run."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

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
from mechkit.running.progress import progress_bar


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
        raise InputError(f"{rule.name} cannot pay by owner: {why}. These can: {names}")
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
    if not held:
        notice(
            "--by-owner changes no payment: nobody owns more than one agent. An `owner` column says who does"
        )
    return held


def owner_awards(
    tender: Tender, pricer: Pricer[Composition], awards: Sequence[Award], to_price: set[int]
) -> Iterator[OwnerAward]:
    """For each owner that holds an agent in `to_price`."""
    options = tender.options
    wanted = [
        (owner, agents) for owner, agents in holdings(tender.auction) if not to_price.isdisjoint(agents)
    ]
    with progress_bar(sum(len(agents) for _, agents in wanted), "pricing owners", options.progress) as bar:
        for owner, agents in wanted:
            own = [awards[agent] for agent in agents]
            bid = sum((each._bid_for_paid_work(options.terms.pay_obliged) for each in own), Fraction(0))
            if len(own) == 1:
                payment, at_reserve = own[0].payment, own[0].at_reserve(options.terms.pay_obliged)
                assert payment is not None
            else:
                price, fixed = price_owner(pricer, agents), Fraction(0)
                if options.terms.pay_obliged:
                    fixed += sum(obliged_payment(each.obliged, each.agent.reserve) for each in own)
                payment, at_reserve = price.payment + fixed, price.at_reserve + fixed
            ids = tuple(each.agent.id for each in own)
            yield OwnerAward(owner, ids, bid, payment, at_reserve, side=tender.rule.side)
            bar.update(len(agents))
