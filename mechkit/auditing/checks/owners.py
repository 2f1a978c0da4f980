"""Lies by owners: about all their agents at once, and about an agent for which others bid too.

A mechanism that can pay by owner is tested with those payments, and any other with the sum of its agents' own.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from random import Random

from mechkit.auditing.checks.deals import deal_of, with_a_reserve
from mechkit.auditing.findings import Cases, Fault, fault_of
from mechkit.auditing.sweep import AgentSweep
from mechkit.core.values.amounts import show
from mechkit.core.values.auction import Agent
from mechkit.errors import InputError, MechkitError

JOINT_LIES, RIVAL_LIES = "joint-lies", "rival-lies"
_PROFILES = 10
_MOST_LISTED = 12


def no_joint_lie_gains(sweep: AgentSweep) -> Cases:
    for owner in _owners(sweep):
        agents = [
            at
            for at, agent in enumerate(sweep.auction.agents)
            if any(each.owner == owner for each in agent.offers)
        ]
        if owner is not None and len(agents) > 1:
            yield from _no_lie_gains(sweep, owner, agents)


def no_rivals_lie_gains(sweep: AgentSweep) -> Cases:
    for owner in _owners(sweep) if sweep.auction.agents[sweep.agent].rivals else ():
        yield from _no_lie_gains(sweep, owner, [sweep.agent])


def _owners(sweep: AgentSweep) -> list[Hashable]:
    return [offer.owner for offer in sweep.auction.agents[sweep.agent].offers]


def _no_lie_gains(sweep: AgentSweep, owner: Hashable, agents: list[int]) -> Cases:
    highest = 2 * max(abs(offer.bid) for agent in sweep.auction.agents for offer in agent.offers) + 1
    own, deals = {at: with_a_reserve(sweep, at, highest) for at in agents}, []
    for bids in dict.fromkeys(_profiles(sweep, owner, own, highest)):
        try:
            deals.append(deal_of(sweep, owner, own, bids))
        except InputError:
            continue
        except MechkitError as error:
            lead = f"its owner {owner!r} cannot be priced at the bids {_listed(bids)}: "
            yield fault_of(error, [sweep.own_bid], lead)
    ids, reserves = _listed([each.id for each in own.values()]), [each.reserve or 0 for each in own.values()]
    limits = f", with {sweep.side.words.reserve}s of {_listed(reserves)}" if any(reserves) else ""
    for honest, lie in permutations(deals, 2):
        gain = lie.utility(honest.bids) - honest.utility(honest.bids)
        if gain <= honest.error + lie.error:
            yield any(honest.paid + lie.paid)
            continue
        text = (
            f"the owner {owner!r} bids for {ids}{limits}. Bidding truly {_listed(honest.bids)}, it gets the paid work "
            f"{_listed(honest.paid)} for {show(honest.payment)}. Bidding {_listed(lie.bids)}, it gets "
            f"{_listed(lie.paid)} for {show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, (sweep.own_bid,), (sum(honest.paid), sum(lie.paid)), gain)


def _profiles(
    sweep: AgentSweep, owner: Hashable, own: Mapping[int, Agent], highest: Fraction
) -> Iterator[tuple[Fraction, ...]]:
    """Yield the owner's bids as they are, and then with some of them moved. A replay draws the same."""
    rng = Random(f"joint {list(own).index(sweep.agent)}")
    real = {at: next(each.bid for each in agent.offers if each.owner == owner) for at, agent in own.items()}
    yield tuple(real.values())
    # If a price goes beyond a rival's bid, an owner that would only just lose gains by making sure to win.
    if rivals := [each.bid for each in own[sweep.agent].offers if each.owner != owner]:
        best = min(rivals, key=lambda bid: sweep.side.sign * bid)
        if not sweep.side.is_better(_worst(sweep, own[sweep.agent]), best):
            for bid in (best - sweep.step, best + sweep.step):
                yield tuple((real | {sweep.agent: sweep.nearest(bid)}).values())
    for _ in range(_PROFILES):
        share = rng.choice([0.3, 0.6, 1])
        yield tuple(
            _moved(sweep, owner, agent, highest, rng)
            if at == sweep.agent or rng.random() < share
            else real[at]
            for at, agent in own.items()
        )


def _worst(sweep: AgentSweep, agent: Agent) -> Fraction:
    """Return the worst bid that is within the agent's reserve. Here every seller has one."""
    return sweep.domain.least if agent.reserve is None else agent.reserve


def _moved(sweep: AgentSweep, owner: Hashable, agent: Agent, highest: Fraction, rng: Random) -> Fraction:
    """Return a bid at an end, at a rival's bid or anywhere. It may lie beyond the reserve, if a run would take that."""
    side, lowest = sweep.side, sweep.domain.least
    worst = _worst(sweep, agent)
    best = side.best(lowest, max(worst, Fraction(0)) + highest)
    rivals = [offer.bid for offer in agent.offers if offer.owner != owner]
    rival = side.best(worst, rng.choice(rivals or sweep.auction.bids))
    anywhere = min(best, worst) + sweep.step * rng.randint(0, abs(best - worst) // sweep.step)
    beyond = worst
    if side.floor(agent.reserve) not in (None, sweep.origin):
        beyond = rng.choice([lowest, worst - sweep.step])
    elif not all(side.is_better(worst, bid) for bid in rivals):
        beyond = worst + side.sign * sweep.step  # this withdraws the offer
    return sweep.nearest(rng.choice([best, worst, beyond, rival, anywhere]))


def _listed(values: Sequence[object]) -> str:
    words = [show(each) if isinstance(each, Fraction) else str(each) for each in values[:_MOST_LISTED]]
    if len(values) > _MOST_LISTED:
        words.append("...")
    return f"({', '.join(words)})"
