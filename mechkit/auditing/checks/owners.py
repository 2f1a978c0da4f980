"""Joint lies: an owner changes the bids of all its agents at once.

A mechanism that can pay by owner is tested with those payments, and any other with the sum of its agents' own.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from random import Random

import attrs

from mechkit.auditing.checks.protocol import Cases
from mechkit.auditing.findings import Fault
from mechkit.auditing.sweep import Sweep
from mechkit.core.composition.algorithm import allocate
from mechkit.core.payments.owners import holdings, price_owner, unfit_for_owners
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.amounts import show
from mechkit.errors import InputError, MechkitError

JOINT_LIES = "joint-lies"
_PROFILES = 10
_MOST_LISTED = 12


@attrs.frozen
class _Deal:
    bids: tuple[Fraction, ...]
    work: tuple[int, ...]
    payment: Fraction
    error: Fraction = Fraction(0)

    def profit(self, costs: Sequence[Fraction]) -> Fraction:
        return self.payment - sum(cost * work for cost, work in zip(costs, self.work, strict=True))


def no_joint_lie_gains(sweep: Sweep) -> Cases:
    owner, agents = next(held for held in holdings(sweep.auction) if sweep.agent in held[1])
    if len(agents) < 2:
        return
    ceiling = 2 * max(sweep.auction.bids) + 1
    reserves = [ceiling if each.reserve is None else each.reserve for each in sweep.auction.agents]
    deals, sign = [], -1 if sweep.mechanism.selling else 1
    for bids in dict.fromkeys(_profiles(sweep, agents, reserves)):
        try:
            deals.append(
                _deal(sweep, agents, bids, [None] * len(reserves) if sweep.mechanism.selling else reserves)
            )
        except InputError:
            continue
        except MechkitError as error:
            yield Fault(
                f"its owner {owner!r} cannot be priced at the bids {_listed(bids)}: {error}", (sweep.own_bid,)
            )
    ids = _listed([sweep.auction.agents[agent].id for agent in agents])
    limits = (
        ""
        if sweep.mechanism.selling
        else f", with reserves of {_listed([reserves[agent] for agent in agents])}"
    )
    for honest, lie in permutations(deals, 2):
        gain = sign * (lie.profit(honest.bids) - honest.profit(honest.bids))
        if gain <= honest.error + lie.error:
            yield any(honest.work + lie.work)
            continue
        text = (
            f"its owner {owner!r} holds {ids}{limits}. Bidding truly {_listed(honest.bids)}, it gets the paid work "
            f"{_listed(honest.work)} for {show(honest.payment)}. Bidding {_listed(lie.bids)}, it gets "
            f"{_listed(lie.work)} for {show(lie.payment)}, and so gains {show(gain)}"
        )
        yield Fault(text, (sweep.own_bid,), (sum(honest.work), sum(lie.work)), gain)


def _profiles(sweep: Sweep, agents: list[int], reserves: list[Fraction]) -> Iterator[tuple[Fraction, ...]]:
    """The bids as they are, then with some moved to an end, to a rival's bid or anywhere. A replay draws the same."""
    bids, rng = sweep.auction.bids, Random(f"joint {agents.index(sweep.agent)}")
    yield tuple(bids[agent] for agent in agents)
    for _ in range(_PROFILES):
        share, profile = rng.choice([0.3, 0.6, 1]), []
        for agent in agents:
            top = reserves[agent]
            options = [
                Fraction(0),
                top,
                top,
                min(top, rng.choice(bids)),
                sweep.step * rng.randint(0, top // sweep.step),
            ]
            profile.append(
                rng.choice(options) if agent == sweep.agent or rng.random() < share else bids[agent]
            )
        yield tuple(profile)


def _deal(
    sweep: Sweep, agents: list[int], own: tuple[Fraction, ...], reserves: Sequence[Fraction | None]
) -> _Deal:
    mechanism, bids = sweep.mechanism, sweep.auction.bids.replace_all(dict(zip(agents, own, strict=True)))
    solved, oracles = allocate(mechanism, sweep.problem, bids), tuple(suited[0] for suited in sweep.oracles)
    pricer = Pricer(mechanism, sweep.problem, bids, solved, oracles, reserves)
    work = tuple(solved.workloads[agent] - pricer.obliged[agent] for agent in agents)
    if not unfit_for_owners(mechanism):
        return _Deal(own, work, Fraction(price_owner(pricer, agents).payment))
    claims = [pricer.claim(agent) for agent in agents]
    error = sum(claim.curve.tolerance * claim.paid_workload for claim in claims)
    return _Deal(own, work, Fraction(sum(map(mechanism.payment_rule, claims))), Fraction(error))


def _listed(values: Sequence[object]) -> str:
    words = [show(each) if isinstance(each, Fraction) else str(each) for each in values[:_MOST_LISTED]]
    return f"({', '.join(words)}{', ...' * (len(values) > _MOST_LISTED)})"
