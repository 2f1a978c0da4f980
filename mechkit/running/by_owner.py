"""Payments by owner, in a run."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.payments.owners import holdings, price_owner, unfit_for_owners
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, notice
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.results.awards import Award, OwnerAward
from mechkit.running.progress import progress_bar


def require_fit_for_owners(mechanism: Mechanism) -> None:
    if why := unfit_for_owners(mechanism):
        fit = [each for each in registry().parts(kinds.MECHANISM) if not unfit_for_owners(each)]
        alike = [each for each in fit if mechanism.solves and each.solves == mechanism.solves]
        names = ", ".join(each.name for each in alike or fit[:4] if not each.name.endswith("-open"))
        raise InputError(f"{mechanism.name} cannot pay by owner: {why}. These can: {names}")


def jointly_held(auction: Auction) -> set[int]:
    """The others are priced by their curves, which comes to the same and lets the fast oracles serve."""
    held = {agent for _, agents in holdings(auction) if len(agents) > 1 for agent in agents}
    if not held:
        notice(
            "--by-owner changes no payment: nobody owns more than one agent. An `owner` column says who does"
        )
    return held


def owner_awards(
    pricer: Pricer,
    auction: Auction,
    awards: Sequence[Award],
    to_price: set[int],
    pay_obliged: bool,
    progress: bool,
) -> Iterator[OwnerAward]:
    """For each owner that holds an agent in `to_price`."""
    wanted = [(owner, agents) for owner, agents in holdings(auction) if not to_price.isdisjoint(agents)]
    with progress_bar(sum(len(agents) for _, agents in wanted), "pricing owners", progress) as bar:
        for owner, agents in wanted:
            ids = tuple(auction.agents[agent].id for agent in agents)
            if len(agents) == 1:
                award = awards[agents[0]]
                assert award.payment is not None
                bid = award.agent.bid * (award.workload if pay_obliged else award.paid_workload)
                yield OwnerAward(owner, ids, bid, award.payment, award.at_reserve(pay_obliged))
            else:
                price = price_owner(pricer, agents)
                obliged = [(auction.agents[agent], pricer.obliged[agent]) for agent in agents if pay_obliged]
                bid = sum((agent.bid * work for agent, work in obliged), price.bid)
                fixed = sum(((agent.reserve or 0) * work for agent, work in obliged), Fraction(0))
                yield OwnerAward(owner, ids, bid, price.payment + fixed, price.at_reserve + fixed)
            bar.update(len(agents))
