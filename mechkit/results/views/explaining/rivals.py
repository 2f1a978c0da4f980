"""Who else bid, and why they lost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mechkit.core.values.amounts import readable
from mechkit.core.values.auction import Agent, Offer
from mechkit.errors import counted, listing

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome

_MOST_TOLD = 12


def with_name(agent: Agent) -> str:
    return f"{agent.id} ({agent.name})" if agent.name else str(agent.id)


def of_an_agent(agent: Agent) -> Iterator[str]:
    if agent.rivals:
        won, runner_up = with_name(agent), agent.rivals[0]
        yield f"{agent.owner} won {won} with a bid of {readable(agent.bid)}. The runner-up is {runner_up.owner}."
        for offer in agent.rivals:
            yield f"  {offer.owner} {_why_it_lost(offer, agent)}"


def of_a_firm(outcome: Outcome, name: str) -> Iterator[str]:
    lost = [
        (offer, agent)
        for agent in outcome.auction.agents
        for offer in agent.rivals
        if str(offer.owner) == name
    ]
    if lost:
        yield f"{name} lost with {counted(len(lost), 'offer')}. A losing bid earns nothing, and costs nothing."
    for offer, agent in lost[:_MOST_TOLD]:
        yield f"  For {with_name(agent)} it {_why_it_lost(offer, agent)}"
    if rest := lost[_MOST_TOLD:]:
        yield f"  It also lost {listing(with_name(agent) for _, agent in rest)}. Explain one of those to see why."


def _why_it_lost(offer: Offer, winner: Agent) -> str:
    if offer.bid == winner.bid:
        return (
            f"bid {readable(offer.bid)}, as did {winner.owner}, whose name comes first and so wins the tie."
        )
    side = "above" if offer.bid > winner.bid else "below"
    gap = readable(abs(offer.bid - winner.bid))
    return f"bid {readable(offer.bid)}, which is {gap} {side} the {readable(winner.bid)} of {winner.owner}."
