"""Who made which offers, and why some of them lost or did not count."""

from collections.abc import Iterator, Sequence

import attrs

from mechkit import Agent, Award, DroppedOffer, Offer, Outcome
from mechkit.text import counted, listing, readable

MOST_TOLD = 12


@attrs.frozen
class Firm:
    """A firm's offers: the agents for which it `held` the best bid, those that it `lost`, and those `dropped`."""

    name: str
    held: list[int] = attrs.Factory(list)
    lost: dict[int, Offer] = attrs.Factory(dict)
    dropped: list[DroppedOffer] = attrs.Factory(list)


def firms_of(outcome: Outcome, bidders: Sequence[str | None]) -> dict[str, Firm]:
    """Return the owners by name, or else the agents' `bidders`. A dropped offer without an owner is its own."""
    firms: dict[str, Firm] = {}

    def firm(name: object) -> Firm:
        return firms.setdefault(str(name), Firm(str(name)))

    for at, agent in enumerate(outcome.auction.agents):
        if (owner := bidders[at] if bidders else agent.owner) is not None:
            firm(owner).held.append(at)
        for offer in agent.rivals:
            firm(offer.owner).lost[at] = offer
    for each in outcome.auction.dropped:
        firm(each.id if each.owner is None else each.owner).dropped.append(each)
    return firms


def with_name(agent: Agent | DroppedOffer) -> str:
    return f"{agent.id} ({agent.name})" if agent.name else str(agent.id)


def for_an_agent(award: Award, dropped: Sequence[DroppedOffer]) -> Iterator[str]:
    agent = award.agent
    if agent.rivals:
        what, bid = with_name(agent), readable(agent.bid)
        best = f"won {what} with a bid of {bid}"
        if not award.workload:
            best = f"has the best bid for {what}, {bid}, but it is not used"
        yield f"{agent.owner} {best}. The runner-up is {agent.rivals[0].owner}."
        for offer in agent.rivals:
            yield f"  {offer.owner} {_why_it_lost(offer, agent)}"
    yield from map(why_dropped, dropped)


def paid_singly(outcome: Outcome, firm: Firm) -> Iterator[str]:
    awards = [outcome.awards[at] for at in firm.held]
    yield f"{firm.name} has the best bid for {listing(with_name(each.agent) for each in awards)}."
    yield from unused(awards)
    if any(each.workload for each in awards):
        yield "Each is priced on its own: explain one to see how."


def unused(awards: Sequence[Award]) -> Iterator[str]:
    if idle := [with_name(each.agent) for each in awards if not each.workload]:
        which = "None of them is used" if len(idle) == len(awards) else f"Not used: {listing(idle)}"
        yield f"{which}. Explain one to see the bid at which it would be."


def lost_by(outcome: Outcome, firm: Firm) -> Iterator[str]:
    lost = [(offer, outcome.auction.agents[at]) for at, offer in firm.lost.items()]
    lost.sort(key=lambda pair: pair[0].bid != pair[1].bid)  # a lost tie most needs its reason
    if lost:
        yield f"{firm.name} lost with {counted(len(lost), 'offer')}. A losing bid earns nothing, and costs nothing."
    for offer, agent in lost[:MOST_TOLD]:
        yield f"  For {with_name(agent)} it {_why_it_lost(offer, agent)}"
    if rest := lost[MOST_TOLD:]:
        yield f"  It also lost {listing(with_name(agent) for _, agent in rest)}. Explain one of those to see why."
    yield from map(why_dropped, firm.dropped[:MOST_TOLD])
    if more := firm.dropped[MOST_TOLD:]:
        yield f"Nor does it take part for {listing(map(with_name, more))}. Explain one of those to see why."


def why_dropped(offer: DroppedOffer) -> str:
    who, what = offer.owner, f" for {with_name(offer)}"
    if who is None:
        who, what = with_name(offer), ""
    if offer.bid is None:
        return f"{who} made no bid{what}."
    limit = "" if offer.reserve is None else f" of {readable(offer.reserve)}"
    return (
        f"{who} bid {readable(offer.bid)}{what}, which is {offer.reason}{limit}, so that offer was dropped."
    )


def _why_it_lost(offer: Offer, winner: Agent) -> str:
    if offer.bid == winner.bid:
        return (
            f"bid {readable(offer.bid)}, as did {winner.owner}, whose name comes first and so wins the tie."
        )
    side = "above" if offer.bid > winner.bid else "below"
    gap = readable(abs(offer.bid - winner.bid))
    return f"bid {readable(offer.bid)}, which is {gap} {side} the {readable(winner.bid)} of {winner.owner}."
