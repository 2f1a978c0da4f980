"""The one step from the offers to each agent's terms, and to the bids that the stages see."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import attrs

from mechkit.core.values.auction import Agent, Auction, Offer
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import Domain
from mechkit.core.values.side import Side
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads


def with_offers(agent: Agent, offers: Iterable[Offer], side: Side) -> Agent:
    """Return the agent with the best offer as its own and the rest as rivals, in order. Ties go by the owner's name."""
    by_name = sorted(offers, key=lambda offer: str(offer.owner))
    best, *rest = sorted(by_name, key=lambda offer: offer.bid, reverse=side.selling)
    if (best, *rest) == agent.offers:
        return agent
    return attrs.evolve(agent, bid=best.bid, owner=best.owner, place=best.place or agent.place, rivals=rest)


@attrs.frozen(eq=False)
class Bidding:
    """An `auction` with only the offers that count, its agents' `terms`, and the `bids` as the stages see them.

    A `barred` buyer is seen at the lowest bid of the domain, so that it keeps out as few others as it can. But if an
    owner that pays for several agents together has an offer for it, it is seen at its floor. That owner's price is
    reckoned from its floors, and it could otherwise lower the price by bidding below one of them.
    """

    auction: Auction
    terms: Sequence[Terms]
    bids: Bids
    barred: frozenset[int]

    @classmethod
    def of(
        cls, auction: Auction, side: Side, domain: Domain, obliged: Workloads, by_owner: bool
    ) -> "Bidding":
        agents, terms, own = list(auction.agents), [], Terms(side, None, None, 0, domain)
        for at, (agent, work) in enumerate(zip(auction.agents, obliged, strict=True)):
            its_side = side.of(agent)
            # Most agents share the terms of those before them.
            if its_side is not own.side or (agent.reserve, work) != (own.reserve, own.obliged):
                own = Terms(its_side, agent.reserve, None, work, domain)
            if agent.rivals:
                agent = agents[at] = _with_offers_that_count(agent, own)
            terms.append(attrs.evolve(own, runner_up=agent.rivals[0].bid) if agent.rivals else own)
        barred = frozenset(at for at, agent in enumerate(agents) if terms[at].bars(agent.bid))
        seen = dict.fromkeys(barred, domain.least)
        if by_owner and barred:
            seen |= {at: terms[at].lowest for at in barred & _bid_for_jointly(auction)}
        if any(agent.rivals for agent in auction.agents):
            auction = attrs.evolve(auction, agents=tuple(agents))
        return cls(auction, terms, auction.bids.replace_all(seen) if seen else auction.bids, barred)

    @property
    def caps(self) -> dict[int, Work]:
        """The most work that each barred buyer gets."""
        return {buyer: self.terms[buyer].obliged for buyer in self.barred}


def _with_offers_that_count(agent: Agent, unopposed: Terms) -> Agent:
    """Drop the agent's losing offers beyond the reserve. Obliged work has no floor, so any buyer competes for it."""
    side, limit = unopposed.side, unopposed.limit
    agent = with_offers(agent, agent.offers, side)
    counting = tuple(
        offer
        for offer in agent.rivals
        if not side.is_better(limit, offer.bid)
        or (unopposed.obliged and unopposed.bars(offer.bid) and offer.bid in unopposed.domain)
    )
    return agent if counting == agent.rivals else attrs.evolve(agent, rivals=counting)


def owners_of_several_offers(auction: Auction) -> list[Hashable]:
    made = Counter(agent.owner for agent in auction.agents if agent.owner is not None)
    made.update(offer.owner for agent in auction.agents for offer in agent.rivals)
    return [owner for owner, count in made.items() if count > 1]


def _bid_for_jointly(auction: Auction) -> set[int]:
    """Return the agents with an offer by an owner that makes several. Every offer counts, so no bid has a say."""
    owners = set(owners_of_several_offers(auction)) - {None}
    return {
        at for at, agent in enumerate(auction.agents) if any(each.owner in owners for each in agent.offers)
    }
