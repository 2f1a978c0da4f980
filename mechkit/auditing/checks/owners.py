"""Joint lies: an owner changes the bids of all its agents at once.

A mechanism that can pay by owner is tested with those payments, and any other with the sum of its agents' own.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from random import Random

import attrs

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.findings import Fault, fault_of
from mechkit.auditing.sweep import Sweep
from mechkit.core.composition.pricer import Pricer
from mechkit.core.payments.formula import payment_for
from mechkit.core.payments.owners import holdings, price_owner, unfit_for_owners
from mechkit.core.values.amounts import show
from mechkit.core.values.work import Work
from mechkit.errors import InputError, MechkitError

JOINT_LIES = "joint-lies"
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
    owner, agents = next(held for held in holdings(sweep.auction) if sweep.agent in held[1])
    if len(agents) < 2:
        return
    side, reserves = sweep.side, _reserves(sweep)
    deals = []
    for bids in dict.fromkeys(_profiles(sweep, agents, reserves)):
        try:
            deals.append(_deal(sweep, agents, bids, reserves))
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
            f"its owner {owner!r} holds {ids}{limits}. Bidding truly {_listed(honest.bids)}, it gets the paid work "
            f"{_listed(honest.work)} for {show(honest.payment)}. Bidding {_listed(lie.bids)}, it gets "
            f"{_listed(lie.work)} for {show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, (sweep.own_bid,), (sum(honest.work), sum(lie.work)), gain)


def _highest_bid(sweep: Sweep) -> Fraction:
    return 2 * max(sweep.auction.bids) + 1


def _reserves(sweep: Sweep) -> list[Fraction]:
    """Everyone has one here, or a monopolist's utilities could not be compared."""
    return [
        sweep.nearest(Fraction(min(sweep.side.limit(), _highest_bid(sweep))))
        if agent.reserve is None
        else agent.reserve
        for agent in sweep.auction.agents
    ]


def _profiles(sweep: Sweep, agents: list[int], reserves: list[Fraction]) -> Iterator[tuple[Fraction, ...]]:
    """The bids as they are, then with some moved to an end, to a rival's bid or anywhere. A replay draws the same."""
    bids, side, rng = sweep.auction.bids, sweep.side, Random(f"joint {agents.index(sweep.agent)}")
    own = {agent: side.best(bids[agent], reserves[agent]) for agent in agents}
    yield tuple(own.values())
    for _ in range(_PROFILES):
        share, profile = rng.choice([0.3, 0.6, 1]), []
        for agent in agents:
            worst = reserves[agent]
            best = side.best(Fraction(0), worst + _highest_bid(sweep))
            rival = side.best(worst, rng.choice(bids))
            anywhere = min(best, worst) + sweep.step * rng.randint(0, abs(best - worst) // sweep.step)
            is_moved = agent == sweep.agent or rng.random() < share
            profile.append(rng.choice([best, worst, worst, rival, anywhere]) if is_moved else own[agent])
        yield tuple(map(sweep.nearest, profile))


def _deal(sweep: Sweep, agents: list[int], own: tuple[Fraction, ...], reserves: list[Fraction]) -> _Deal:
    rule, bids = sweep.pricing_rule, sweep.profile.replace_all(dict(zip(agents, own, strict=True)))
    pricer = Pricer(rule, sweep.problem, bids, rule.allocate(sweep.problem, bids), reserves)
    work = tuple(pricer.allocation.workloads[agent] - pricer.obliged[agent] for agent in agents)
    if not unfit_for_owners(rule):
        noise = pricer.allocation.workloads._noise * bids.cost(pricer.allocation.workloads)
        return _Deal(own, work, Fraction(price_owner(pricer, agents).payment), noise)
    claims = [pricer.claim(agent) for agent in agents]
    payment = sum(payment_for(claim, rule.payment_rule()) for claim in claims)
    error = sum(claim._error for claim in claims)
    return _Deal(own, work, Fraction(payment), Fraction(error))


def _listed(values: Sequence[object]) -> str:
    words = [show(each) if isinstance(each, Fraction) else str(each) for each in values[:_MOST_LISTED]]
    if len(values) > _MOST_LISTED:
        words.append("...")
    return f"({', '.join(words)})"
