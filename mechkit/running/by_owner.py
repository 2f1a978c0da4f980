"""Payments by owner, in a run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing

import attrs

from mechkit.core.payments.owners import OwnerPricer
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.auction import Auction
from mechkit.core.values.awards import OwnerAward, OwnerPrice
from mechkit.core.values.curve import Curve
from mechkit.errors import notice
from mechkit.preparing.options import Options
from mechkit.running.checkpoint import Checkpoint
from mechkit.running.plan import finished


def jointly_held(auction: Auction) -> set[int]:
    """Return the agents whose owners hold several. No curve of theirs is needed."""
    held = {agent for _, agents in auction.holdings if len(agents) > 1 for agent in agents}
    if not (held or any(agent.rivals for agent in auction.agents)):
        notice(
            "--by-owner changes no payment: nobody owns more than one agent. An `owner` column says who does"
        )
    return held


@attrs.frozen(eq=False, repr=False)
class _OwnerPrices:
    """A task for workers. It knows each owner by the position of its first agent."""

    pricer: OwnerPricer
    held: Mapping[int, Sequence[int]]

    def do(self, first: int) -> OwnerPrice:
        return self.pricer.price(self.held[first])

    def __repr__(self) -> str:
        return repr(self.pricer.solved.rule)


def find_prices(
    options: Options, pricer: Pricer, agents: set[int], store: Checkpoint | None
) -> dict[int, OwnerPrice]:
    """Return the prices of the owners of these agents, keyed by the position of each owner's first agent."""
    held = {each[0]: each for _, each in pricer.bidding.auction.holdings if not agents.isdisjoint(each)}
    task = _OwnerPrices(OwnerPricer(pricer.curves, pricer.bidding.barred), held)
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
    """Yield an award for each owner of an agent in `to_price` and, if that is everyone, for those that won nothing."""
    auction = pricer.bidding.auction
    for owner, agents in auction.holdings:
        if not to_price.isdisjoint(agents) or len(to_price) == len(auction.agents):
            yield pricer.owner_award(owner, agents, curves, prices.get(agents[0]) if agents else None)
