"""VCG by owner, for a mechanism that minimises cost over a range of solutions that no bid changes.

Leave the obliged work out of all costs. An owner's surplus is the optimal cost with all its bids at their reserves,
less the optimal cost at its bids. The first term is beyond its reach. So its utility is a constant less the true
cost of the chosen solution, which the truth minimises: no joint lie gains. For one agent this is equation (2.2).

Where a rival bids too, its bid takes the place of the reserve, and the obliged work counts in both costs.

When we sell, all is mirrored: values for costs, and floors, or else bids of 0, for reserves. No bid of such an owner
may lie below its floor, since the argument needs the stages to see each bid as it is.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import partial

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.pricer import Pricer
from mechkit.core.oracles.axis import at_trial_bid
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Auction
from mechkit.core.values.workloads import Workloads

_REMEDY = ", or set a reserve"


def holdings(auction: Auction) -> list[tuple[Hashable, list[int]]]:
    """Each owner with its agents' positions. An agent without an owner is its own, under its id.

    An owner all of whose offers lost holds none.
    """
    held: dict[tuple[bool, Hashable], list[int]] = {}
    for position, agent in enumerate(auction.agents):
        held.setdefault((True, agent.id) if agent.owner is None else (False, agent.owner), []).append(
            position
        )
    for agent in auction.agents:
        for offer in agent.rivals:
            held.setdefault((False, offer.owner), [])
    return [(owner, agents) for (_, owner), agents in held.items()]


def unfit_for_owners(rule: Composition) -> str:
    """Why it cannot pay by owner, if so."""
    if not rule.minimises_cost or rule.not_truthful:
        return f"it does not declare that its total {rule.side.words.total} is optimal, so a joint lie could still gain"
    if rule.has_own_payment_rule:
        return "it has a payment rule of its own"
    return ""


@attrs.frozen
class OwnerPrice:
    """`kept` holds everyone's paid work when the owner bids its limits. The reserves set the part `at_reserve`."""

    bid: Fraction
    payment: Limit
    at_reserve: Fraction
    kept: Workloads


def price_owner(pricer: Pricer[Composition], agents: Sequence[int]) -> OwnerPrice:
    """In one more solve, up to three if it lacks a reserve, and none for an owner without paid work."""
    bids, done = pricer.bids, _paid(pricer, pricer.allocation.workloads)
    bid = Fraction(sum(bids.integers[agent] * done[agent] for agent in agents), bids.denominator)
    if not any(done[agent] for agent in agents):
        return OwnerPrice(bid, bid, bid, done)
    rule, side = pricer.rule, pricer.rule.side
    limits = {agent: side.limit(pricer.limits[agent]) for agent in agents}
    reserves = {agent: limit for agent, limit in limits.items() if isinstance(limit, Fraction)}
    unlimited, at_reserves = [agent for agent in agents if agent not in reserves], bids.replace_all(reserves)
    most = workload_bound(rule.first, pricer.problem) + (1 if rule.second else 0)
    for prohibitive in prohibitive_bids(at_reserves, rule.first, most):
        raised = at_reserves.replace_all(dict.fromkeys(unlimited, prohibitive))
        solve = partial(rule.allocate, pricer.problem)
        solved = at_trial_bid(solve, raised, bids, unlimited[0], _REMEDY) if unlimited else solve(raised)
        kept = _paid(pricer, solved.workloads)
        slack = 1 + side.sign * (done._noise + kept._noise)
        for profile, optimal, other in ((bids, done, kept), (raised, kept, done)):
            if side.is_better(slack * profile.cost(other), profile.cost(optimal)):
                raise not_optimal(rule, side)
        if not any(kept[agent] for agent in unlimited):
            payment = bid + raised.cost(kept) - bids.cost(done)
            capped = sum(
                limit * kept[agent] for agent, limit in reserves.items() if agent not in pricer.runners_up
            )
            return OwnerPrice(bid, payment, min(payment, Fraction(capped)), kept)
    return OwnerPrice(bid, UNBOUNDED, Fraction(0), kept)


def _paid(pricer: Pricer[Composition], workloads: Workloads) -> Workloads:
    return Workloads(workloads.array - pricer.unpaid.array)
