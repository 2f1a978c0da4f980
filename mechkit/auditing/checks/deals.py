"""What an owner gets for some bids. It is priced by the code that pays in a run, from the offers onward."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction

import attrs

from mechkit.auditing.sweep import AgentSweep
from mechkit.core.payments.owners import unfit_for_owners
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.amounts import UNBOUNDED
from mechkit.core.values.auction import Agent, Offer
from mechkit.core.values.bidding import Bidding, with_offers
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work
from mechkit.errors import ContractError


@attrs.frozen
class PricedBids:
    """An owner's `bids`, its `workloads` and the `paid` part of each, and its `payment`, to within `error`."""

    side: Side
    bids: tuple[Fraction, ...]
    workloads: tuple[Work, ...]
    paid: tuple[Work, ...]
    payment: Fraction
    error: Fraction

    def worth(self, amounts: Sequence[Fraction]) -> Fraction:
        """Return what its paid work comes to, at these amounts for a unit."""
        return Fraction(sum(amount * work for amount, work in zip(amounts, self.paid, strict=True)))

    def utility(self, truth: Sequence[Fraction]) -> Fraction:
        return Fraction(self.side.surplus(self.payment, self.worth(truth)))


def with_a_reserve(sweep: AgentSweep, position: int, highest: Fraction) -> Agent:
    """Return the agent with a reserve if it needs one, since a monopolist's utilities could not be compared."""
    agent = sweep.auction.agents[position]
    if agent.reserve is None and sweep.side.has_monopolists:
        return attrs.evolve(agent, reserve=sweep.nearest(highest))
    return agent


def deal_of(
    sweep: AgentSweep, owner: Hashable, own: Mapping[int, Agent], bids: Sequence[Fraction]
) -> PricedBids:
    """Return what the owner gets for these bids. `own` holds, by position, the agents for which it makes them."""
    rule, agents = sweep.pricing_rule, list(sweep.auction.agents)
    for (at, agent), bid in zip(own.items(), bids, strict=True):
        others = [offer for offer in agent.offers if offer.owner != owner]
        agents[at] = with_offers(agent, [Offer(owner, bid), *others], sweep.side)
    auction, by_owner = (
        attrs.evolve(sweep.auction, agents=tuple(agents)),
        sweep.prepared.options.terms.by_owner,
    )
    pricer = Pricer.of(
        rule, Bidding.of(auction, rule.side, rule.domain, sweep.prepared.obliged, by_owner), False
    )
    held = [at for at in own if agents[at].owner == owner]
    if len(own) > 1 and not unfit_for_owners(rule):
        awards, price = {at: pricer.unpriced(at) for at in held}, pricer.owner_price(held)
        payment, error = pricer.owner_award(owner, held, price=price).payment, price.error
    else:
        awards = {at: pricer.award(at) for at in held}
        payment = sum(award.payment or 0 for award in awards.values())
        error = Fraction(sum(award.payment_error for award in awards.values()))
    if payment == UNBOUNDED:
        raise ContractError("the payment rule: the payment is unbounded in spite of a reserve")
    workloads = tuple(awards[at].workload if at in awards else 0 for at in own)
    paid = tuple(awards[at].paid_workload if at in awards else 0 for at in own)
    return PricedBids(sweep.side, tuple(bids), workloads, paid, Fraction(payment), error)
