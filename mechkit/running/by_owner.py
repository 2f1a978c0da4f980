"""Payments by owner, in a run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.curves import Curves
from mechkit.core.payments.owners import price_owner, unfit_for_owners
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.auction import Auction
from mechkit.core.values.awards import OwnerAward, OwnerPrice
from mechkit.core.values.curve import Curve
from mechkit.errors import InputError, notice
from mechkit.preparing.options import Options
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.running.checkpoint import Checkpoint
from mechkit.running.plan import finished


def require_fit_for_owners(rule: Composition) -> None:
    if not (why := unfit_for_owners(rule)):
        return
    fit = [
        each for each in registry().parts(kinds.MECHANISM) if each.minimises_cost and not each.not_truthful
    ]
    alike = [each for each in fit if rule.solves and each.solves == rule.solves]
    names = [each.name for each in alike or fit[:4] if each.name != rule.name]
    remedy = f"These can: {', '.join(name for name in names if not name.endswith('-open'))}"
    if rule.second and rule.second.minimises_cost and not (rule.minimises_cost or rule.not_truthful):
        remedy += f". So can {rule.name} with --plan-by and a public column, such as length"
    raise InputError(f"{rule.name} cannot pay by owner: {why}. {remedy}")


def jointly_held(auction: Auction) -> set[int]:
    """Return the agents whose owners hold several. No curve of theirs is needed."""
    held = {agent for _, agents in auction._holdings if len(agents) > 1 for agent in agents}
    if not (held or any(agent.rivals for agent in auction.agents)):
        notice(
            "--by-owner changes no payment: nobody owns more than one agent. An `owner` column says who does"
        )
    return held


@attrs.frozen(eq=False, repr=False)
class _OwnerPrices:
    """A task for workers. It knows each owner by the position of its first agent."""

    solved: Curves[Composition]
    barred: frozenset[int]
    held: Mapping[int, Sequence[int]]

    def do(self, first: int) -> OwnerPrice:
        return attrs.evolve(price_owner(self.solved, self.barred, self.held[first]), workloads=None)

    def unprepared(self) -> "_OwnerPrices":
        return attrs.evolve(self, solved=attrs.evolve(self.solved))

    def __repr__(self) -> str:
        return repr(self.solved.rule)


def find_prices(
    options: Options, pricer: Pricer, agents: set[int], store: Checkpoint | None
) -> dict[int, OwnerPrice]:
    """For the owners of these agents, by the position of each one's first."""
    held = {each[0]: each for _, each in pricer.bidding.auction._holdings if not agents.isdisjoint(each)}
    task = _OwnerPrices(pricer.curves, pricer.bidding.barred, held)
    prices = store.prices(held, task.do) if store else {}
    with closing(finished(options, task, list(held), prices, "owners")) as results:
        for first, price in results:
            prices[first] = price
            if store:
                store.add_price(held[first], price)
    return prices


def owner_awards(
    pricer: Pricer, to_price: set[int], curves: Mapping[int, Curve], prices: Mapping[int, OwnerPrice]
) -> Iterator[OwnerAward]:
    """For each owner that holds an agent in `to_price` and, if that is everyone, for those that won nothing."""
    auction = pricer.bidding.auction
    for owner, agents in auction._holdings:
        if not to_price.isdisjoint(agents) or len(to_price) == len(auction.agents):
            yield pricer.owner_award(owner, agents, curves, prices.get(agents[0]) if agents else None)
