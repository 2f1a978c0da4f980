"""Lies by owners: about all their agents at once, and about an agent for which others bid too.

A mechanism that can pay by owner is tested with those payments, and any other with the sum of its agents' own.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from random import Random

import attrs

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.findings import Fault, fault_of
from mechkit.auditing.sweep import Sweep
from mechkit.core.composition.pricer import Pricer
from mechkit.core.payments.formula import payment_for
from mechkit.core.payments.owners import price_owner, unfit_for_owners
from mechkit.core.payments.rivals import with_offers
from mechkit.core.values.amounts import show
from mechkit.core.values.auction import Offer
from mechkit.core.values.work import Work
from mechkit.errors import InputError, MechkitError

JOINT_LIES, RIVAL_LIES = "joint-lies", "rival-lies"
_PROFILES = 10
_MOST_LISTED = 12


@attrs.frozen
class _Deal:
    bids: tuple[Fraction, ...]
    work: tuple[Work, ...]
    payment: Fraction
    error: Fraction = Fraction(0)

    def profit(self, costs: Sequence[Fraction]) -> Fraction:
        return Fraction(self.payment - sum(cost * work for cost, work in zip(costs, self.work, strict=True)))


def no_joint_lie_gains(sweep: Sweep) -> Cases:
    for owner in _owners(sweep):
        agents = [
            at
            for at, agent in enumerate(sweep.auction.agents)
            if any(each.owner == owner for each in agent._offers)
        ]
        if owner is not None and len(agents) > 1:
            yield from _no_lie_gains(sweep, owner, agents)


def no_rivals_lie_gains(sweep: Sweep) -> Cases:
    for owner in _owners(sweep) if sweep.auction.agents[sweep.agent].rivals else ():
        yield from _no_lie_gains(sweep, owner, [sweep.agent])


def _owners(sweep: Sweep) -> list[Hashable]:
    return [offer.owner for offer in sweep.auction.agents[sweep.agent]._offers]


def _no_lie_gains(sweep: Sweep, owner: Hashable, agents: list[int]) -> Cases:
    side, reserves = sweep.side, _reserves(sweep)
    deals = []
    for bids in dict.fromkeys(_profiles(sweep, owner, agents, reserves)):
        try:
            deals.append(_deal(sweep, owner, dict(zip(agents, bids, strict=True)), reserves))
        except InputError:
            continue
        except MechkitError as error:
            lead = f"its owner {owner!r} cannot be priced at the bids {_listed(bids)}: "
            yield fault_of(error, [sweep.own_bid], lead)
    ids, own_reserves = (
        _listed([sweep.auction.agents[agent].id for agent in agents]),
        [reserves[at] for at in agents],
    )
    limits = f", with {side.words.reserve}s of {_listed(own_reserves)}" if any(own_reserves) else ""
    for honest, lie in permutations(deals, 2):
        gain = side.sign * (lie.profit(honest.bids) - honest.profit(honest.bids))
        if gain <= honest.error + lie.error:
            yield any(honest.work + lie.work)
            continue
        text = (
            f"the owner {owner!r} bids for {ids}{limits}. Bidding truly {_listed(honest.bids)}, it gets the paid work "
            f"{_listed(honest.work)} for {show(honest.payment)}. Bidding {_listed(lie.bids)}, it gets "
            f"{_listed(lie.work)} for {show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, (sweep.own_bid,), (sum(honest.work), sum(lie.work)), gain)


def _highest_bid(sweep: Sweep) -> Fraction:
    rivals = (offer.bid for agent in sweep.auction.agents for offer in agent.rivals)
    return 2 * max(max(sweep.auction.bids), max(rivals, default=Fraction(0))) + 1


def _reserves(sweep: Sweep) -> list[Fraction]:
    """Everyone has one here, or a monopolist's utilities could not be compared."""
    usual = sweep.nearest(Fraction(min(sweep.side.limit(), _highest_bid(sweep))))
    return [usual if agent.reserve is None else agent.reserve for agent in sweep.auction.agents]


def _profiles(
    sweep: Sweep, owner: Hashable, agents: list[int], reserves: list[Fraction]
) -> Iterator[tuple[Fraction, ...]]:
    """The bids as they are, then with some moved to an end, to a rival's bid or anywhere. A replay draws the same."""
    bids, side, rng = sweep.auction.bids, sweep.side, Random(f"joint {agents.index(sweep.agent)}")
    offers = {at: {offer.owner: offer.bid for offer in sweep.auction.agents[at]._offers} for at in agents}
    own, highest = {at: side.best(offers[at][owner], reserves[at]) for at in agents}, _highest_bid(sweep)
    yield tuple(own.values())
    for _ in range(_PROFILES):
        share, profile = rng.choice([0.3, 0.6, 1]), []
        for agent in agents:
            worst = reserves[agent]
            best = side.best(Fraction(0), worst + highest)
            rival = side.best(
                worst, rng.choice(list(offers[agent].values()) if len(offers[agent]) > 1 else bids)
            )
            anywhere = min(best, worst) + sweep.step * rng.randint(0, abs(best - worst) // sweep.step)
            is_moved = agent == sweep.agent or rng.random() < share
            profile.append(rng.choice([best, worst, worst, rival, anywhere]) if is_moved else own[agent])
        yield tuple(map(sweep.nearest, profile))


def _deal(sweep: Sweep, owner: Hashable, own: Mapping[int, Fraction], reserves: list[Fraction]) -> _Deal:
    rule, agents = sweep.pricing_rule, list(sweep.auction.agents)
    for at, bid in own.items():
        others = [offer for offer in agents[at]._offers if offer.owner != owner]
        agents[at] = with_offers(agents[at], [Offer(owner, bid), *others], sweep.side)
    bids = sweep.profile.replace_all({at: agents[at].bid for at in own})
    runners_up = {at: agent.rivals[0].bid for at, agent in enumerate(agents) if agent.rivals}
    pricer = Pricer(rule, sweep.problem, bids, rule.allocate(sweep.problem, bids), reserves, runners_up)
    won = [at for at in own if agents[at].owner == owner]
    work = tuple(pricer.allocation.workloads[at] - pricer.unpaid[at] if at in won else 0 for at in own)
    if len(own) > 1 and not unfit_for_owners(rule):
        noise = pricer.allocation.workloads._noise * bids.cost(pricer.allocation.workloads)
        return _Deal(tuple(own.values()), work, Fraction(price_owner(pricer, won).payment), noise)
    claims = [pricer.claim(at) for at in won]
    payment = sum(payment_for(claim, rule.payment_rule()) for claim in claims)
    error = sum(claim._error for claim in claims)
    return _Deal(tuple(own.values()), work, Fraction(payment), Fraction(error))


def _listed(values: Sequence[object]) -> str:
    words = [show(each) if isinstance(each, Fraction) else str(each) for each in values[:_MOST_LISTED]]
    if len(values) > _MOST_LISTED:
        words.append("...")
    return f"({', '.join(words)})"
