"""VCG by owner, for a mechanism that minimises cost over a range of solutions that no bid changes.

Leave the obliged work out of all costs. An owner's surplus is the optimal cost with all its bids at their limits, less
the optimal cost at its bids. The first term is beyond its reach. So its utility is a constant less the true cost of
the chosen solution, which the truth minimises: no joint lie gains. For one agent this is equation (2.2). Obliged work
for which a rival bids is an auction of its own, at the runner-up's bid.

When we sell, all is mirrored. The stages see a barred bid at its floor, and what they give it stays unsold. That is
as if the owner had bought it and sold it back at the floor, which it would choose to do just if its value is lower.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import partial

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.curves import Curves
from mechkit.core.oracles.axis import at_trial_bid, failure_at
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.amounts import UNBOUNDED
from mechkit.core.values.awards import OwnerPrice
from mechkit.core.values.workloads import Workloads, noise_in

_REMEDY = ", or set a reserve"


def unfit_for_owners(rule: Composition) -> str:
    """Return why the rule cannot pay by owner, or "" if it can."""
    if not rule.minimises_cost or rule.not_truthful:
        return f"it does not declare that its total {rule.side.words.total} is optimal, so a joint lie could still gain"
    if rule.has_own_payment_rule:
        return "it has a payment rule of its own"
    return ""


def price_owner(solved: Curves[Composition], barred: Collection[int], agents: Sequence[int]) -> OwnerPrice:
    """Return an owner's VCG price. That takes one solve, up to three without a reserve, none for only obliged work."""
    rule, bids, side = solved.rule, solved.bids, solved.rule.side
    terms = {agent: solved.terms[agent] for agent in agents}
    for_obliged = Fraction(sum(each.obliged * (each.runner_up or 0) for each in terms.values()))
    done = Workloads(solved.allocation.workloads.array - solved.obliged.array)
    if not (won := [agent for agent in agents if done[agent] and agent not in barred]):
        return OwnerPrice(for_obliged, Fraction(0), workloads=solved.allocation.workloads)
    limits = {agent: limit for agent in agents if isinstance(limit := terms[agent].limit, Fraction)}
    unlimited, at_limits = [agent for agent in agents if agent not in limits], bids.replace_all(limits)
    most = workload_bound(rule.first, solved.problem) + (1 if rule.second else 0)
    solve = partial(rule.allocate, solved.problem)
    for prohibitive in prohibitive_bids(at_limits, rule.first, most):
        raised = at_limits.replace_all(dict.fromkeys(unlimited, prohibitive))
        other = at_trial_bid(solve, raised, bids, unlimited[0], _REMEDY) if unlimited else solve(raised)
        kept = Workloads(other.workloads.array - solved.obliged.array)
        slack = 1 + side.sign * (noise_in(done) + noise_in(kept))
        for profile, optimal, worse in ((bids, done, kept), (raised, kept, done)):
            if side.is_better(slack * profile.cost(worse), profile.cost(optimal)):
                if unlimited and profile is raised:  # beside a vast bid, floats may lose sight of the others
                    raise failure_at(prohibitive, not_optimal(rule, side), bids, _REMEDY)
                raise not_optimal(rule, side)
        if not any(kept[agent] for agent in unlimited):
            bid = Fraction(sum(bids.integers[agent] * done[agent] for agent in won), bids.denominator)
            payment = for_obliged + bid + raised.cost(kept) - bids.cost(done)
            at_reserve = sum(
                limit * (max(0, kept[agent] - done[agent]) if agent in barred else kept[agent])
                for agent, limit in limits.items()
                if limit != terms[agent].runner_up
            )
            noise = noise_in(done) and noise_in(done) * bids.cost(done)
            return OwnerPrice(payment, min(payment, Fraction(at_reserve)), noise, other.workloads)
    return OwnerPrice(UNBOUNDED, Fraction(0))
