"""Several owners bid for the work of one agent, such as a street. The mechanism sees only the best bid.

Lemma. Hold the other offers fixed. An owner gets the agent's workload while its bid is the best, and nothing beyond
the best bid of another owner. That is the agent's own curve, cut off there. So it is monotone, and equation (2.2)
prices it with no further solve. Obliged work can be lost to a rival too, so on such an agent it is paid like any other.
"""

from collections.abc import Iterable
from fractions import Fraction

import attrs

from mechkit.core.values.amounts import show
from mechkit.core.values.auction import Agent, Auction, Offer
from mechkit.core.values.side import Side
from mechkit.errors import counted, notice

_MOST_NAMED = 3


def with_offers(agent: Agent, offers: Iterable[Offer], side: Side) -> Agent:
    """The best offer is the agent's, and the rest are its rivals in order. Of equal bids, the owner's name decides."""
    best, *rest = sorted(offers, key=lambda offer: (side.sign * offer.bid, str(offer.owner)))
    return attrs.evolve(agent, bid=best.bid, owner=best.owner, place=best.place or agent.place, rivals=rest)


def with_the_best_offers(auction: Auction, side: Side, precision: int) -> Auction:
    """An offer that is worse than the reserve drops out, unless it is the best that there is."""
    if not any(agent.rivals for agent in auction.agents):
        return auction
    agents, dropped, rounded = list(auction.agents), [], 0
    for at, agent in enumerate(agents):
        if not agent.rivals:
            continue
        limit, kept = side.limit(agent.reserve), list[Offer]()
        for offer in with_offers(agent, agent._offers, side)._offers:
            if kept and side.is_better(limit, offer.bid):
                dropped.append((agent.id, offer))
            elif 10**precision % offer.bid.denominator and not side.is_better(limit, offer.bid):
                kept.append(attrs.evolve(offer, bid=Fraction(side.best(round(offer.bid, precision), limit))))
                rounded += 1
            else:
                kept.append(offer)
        agents[at] = with_offers(agent, kept, side)
    if dropped:
        named = [
            f"{offer.owner!r} with {show(offer.bid)} for {name!r}" for name, offer in dropped[:_MOST_NAMED]
        ]
        rest = ", ..." if len(dropped) > _MOST_NAMED else ""
        notice(
            f"dropped {counted(len(dropped), 'offer')} beyond the {side.words.reserve}: {', '.join(named)}{rest}"
        )
    if rounded:
        notice(
            f"rounded {counted(rounded, 'rival bid')} to {counted(precision, 'decimal place')}; --precision keeps more"
        )
    return attrs.evolve(auction, agents=agents)
