"""VCG by owner, for a mechanism that minimises cost over a range of solutions that no bid changes.

Leave the obliged work out of all costs. An owner's surplus is the optimal cost with all its bids at their reserves,
less the optimal cost at its bids. The first term is beyond its reach. So its utility is a constant less the true
cost of the chosen solution, which the truth minimises: no joint lie gains. For one agent this is equation (2.2).
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction

import attrs

from mechkit.core.composition.algorithm import allocate
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Auction
from mechkit.core.values.workloads import Workloads
from mechkit.errors import ContractError


def holdings(auction: Auction) -> list[tuple[Hashable, list[int]]]:
    """Each owner with its agents' positions. An agent without an owner is its own, under its id."""
    held: dict[tuple[bool, Hashable], list[int]] = {}
    for position, agent in enumerate(auction.agents):
        held.setdefault((True, agent.id) if agent.owner is None else (False, agent.owner), []).append(
            position
        )
    return [(owner, agents) for (_, owner), agents in held.items()]


def unfit_for_owners(mechanism: Mechanism) -> str:
    """Why it cannot pay by owner, if so."""
    if mechanism.selling:
        return "it sells, and --by-owner is for buying"
    if not mechanism.minimises_cost or mechanism.not_truthful:
        return "it does not declare that it minimises total cost, so a joint lie could still gain"
    return "" if mechanism.payment_rule is threshold_payment else "it has a payment rule of its own"


@attrs.frozen
class OwnerPrice:
    """`kept` holds everyone's paid work when the owner bids its reserves. The reserves set the part `at_reserve`."""

    bid: Fraction
    payment: Limit
    at_reserve: Fraction
    kept: Workloads


def price_owner(pricer: Pricer, agents: Sequence[int]) -> OwnerPrice:
    """In one more solve, up to three if it lacks a reserve, and none for an owner without paid work."""
    bids, done = pricer.bids, _paid(pricer, pricer.allocation.workloads)
    bid = Fraction(sum(bids.integers[agent] * done[agent] for agent in agents), bids.denominator)
    if not any(done[agent] for agent in agents):
        return OwnerPrice(bid, bid, bid, done)
    reserves = {agent: reserve for agent in agents if (reserve := pricer.reserves[agent]) is not None}
    unlimited, at_reserves = [agent for agent in agents if agent not in reserves], bids.replace_all(reserves)
    most = workload_bound(pricer.mechanism.first, pricer.problem) + bool(pricer.mechanism.second)
    for prohibitive in prohibitive_bids(at_reserves, most):
        raised = at_reserves.replace_all(dict.fromkeys(unlimited, prohibitive))
        kept = _paid(pricer, allocate(pricer.mechanism, pricer.problem, raised).workloads)
        if bids.cost(kept) < bids.cost(done) or raised.cost(done) < raised.cost(kept):
            raise ContractError(
                f"{pricer.mechanism!r} declares minimises_cost, but missed a cheaper solution of its own"
            )
        if not any(kept[agent] for agent in unlimited):
            payment = bid + raised.cost(kept) - bids.cost(done)
            capped = sum(reserve * kept[agent] for agent, reserve in reserves.items())
            return OwnerPrice(bid, payment, min(payment, Fraction(capped)), kept)
    return OwnerPrice(bid, UNBOUNDED, Fraction(0), kept)


def _paid(pricer: Pricer, workloads: Workloads) -> Workloads:
    return Workloads(workloads.array - pricer.obliged.array)
