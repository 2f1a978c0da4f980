"""VCG by owner, for a mechanism that minimises cost over a range of solutions that no bid changes.

Leave the obliged work out of all costs. An owner's surplus is the optimal cost with all its bids at their limits, less
the optimal cost at its bids. The first term is beyond its reach. So its utility is a constant less the true cost of
the chosen solution, which the truth minimises: no joint lie gains. For one agent this is equation (2.2). Obliged work
for which a rival bids is an auction of its own, at the runner-up's bid.

When we sell, all is mirrored. The stages see a barred bid at its floor, and what they give it stays unsold. That is
as if the owner had bought it and sold it back at the floor, which it would choose to do just if its value is lower.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial

import attrs
import numpy as np

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.curves import Curves
from mechkit.core.oracles.axis import at_trial_bid, failure_at
from mechkit.core.oracles.prohibitive import prohibitive_bids, workload_bound
from mechkit.core.stages.promises import not_optimal
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.awards import OwnerPrice
from mechkit.core.values.bids import sizes_of
from mechkit.core.values.work import FLOAT_NOISE, Work, is_from_floats
from mechkit.core.values.workloads import Workloads, noise_in

_REMEDY = ", or set a reserve"


def unfit_for_owners(rule: Composition) -> str:
    """Return why the rule cannot pay by owner, or "" if it can."""
    if not rule.minimises_cost or rule.not_truthful:
        return f"it does not declare that its total {rule.side.words.total} is optimal, so a joint lie could still gain"
    if rule.has_own_payment_rule:
        return "it has a payment rule of its own"
    return ""


@attrs.frozen(eq=False)
class OwnerPricer:
    """The VCG prices of one allocation. With an oracle's `rebid`, a price takes no time in proportion to all agents."""

    solved: Curves[Composition]
    barred: Collection[int]

    def price(self, agents: Sequence[int], with_workloads: bool = False) -> OwnerPrice:
        """Return an owner's price. That takes one solve, up to three without a reserve, none for only obliged work."""
        bids, done, workloads = self.solved.bids, self._done, self.solved.allocation.workloads
        terms = {agent: self.solved.terms[agent] for agent in agents}
        for_obliged = Fraction(sum(each.obliged * (each.runner_up or 0) for each in terms.values()))
        if not (won := [agent for agent in agents if done[agent] and agent not in self.barred]):
            return OwnerPrice(for_obliged, Fraction(0), workloads=workloads if with_workloads else None)
        limits = {agent: each.limit for agent, each in terms.items()}
        if (changes := self._changes_at(limits)) is None:
            return OwnerPrice(UNBOUNDED, Fraction(0))
        kept = {agent: done[agent] + changes.get(agent, 0) for agent in agents}
        payment = for_obliged + sum(bids[agent] * done[agent] for agent in won) + self._worth(changes)
        at_reserve = Fraction(0)
        for agent, limit in limits.items():
            if isinstance(limit, Fraction):
                payment += (limit - bids[agent]) * kept[agent]
                if limit != terms[agent].runner_up:
                    gained = max(0, kept[agent] - done[agent])
                    at_reserve += limit * (gained if agent in self.barred else kept[agent])
        without = workloads.plus(changes) if with_workloads else None
        # Where prices can be negative, one part of a payment can exceed the whole.
        if all(min(bids[agent], limit) >= 0 for agent, limit in limits.items()):
            at_reserve = min(payment, at_reserve)
        return OwnerPrice(payment, at_reserve, self._noise and self._noise * self._size, without)

    def _changes_at(self, limits: Mapping[int, Limit]) -> dict[int, Work] | None:
        """Return how much work each agent gains if these bid their limits, or None if their owner is a monopolist."""
        workloads = self.solved.allocation.workloads
        unlimited = [agent for agent, limit in limits.items() if limit == UNBOUNDED]
        for trial, given in self._trials(limits, unlimited):
            changes = {agent: work - workloads[agent] for agent, work in given.items()}
            self._require_optimal(trial, changes, is_prohibitive=bool(unlimited))
            if not any(self._done[agent] + changes.get(agent, 0) for agent in unlimited):
                return changes
        return None

    def _trials(
        self, limits: Mapping[int, Limit], unlimited: Sequence[int]
    ) -> Iterator[tuple[Mapping[int, Limit], Mapping[int, Work]]]:
        """Yield ever higher bids for the `unlimited`, beside the others' limits, with the workloads that change."""
        if (given := self.solved.rebid(limits)) is not None:
            yield limits, given
            return
        rule, bids, problem = self.solved.rule, self.solved.bids, self.solved.problem
        finite = {agent: limit for agent, limit in limits.items() if isinstance(limit, Fraction)}
        most = workload_bound(rule.first, problem) + (1 if rule.second else 0)
        solve, before = partial(rule.allocate, problem), self.solved.allocation.workloads
        for prohibitive in prohibitive_bids(bids.replace_all(finite), rule.first, most):
            trial = finite | dict.fromkeys(unlimited, prohibitive)
            raised = bids.replace_all(trial)
            other = at_trial_bid(solve, raised, bids, unlimited[0], _REMEDY) if unlimited else solve(raised)
            changed = np.flatnonzero(other.workloads.array != before.array).tolist()
            yield trial, {agent: other.workloads[agent] for agent in changed}

    def _require_optimal(
        self, trial: Mapping[int, Limit], changes: Mapping[int, Work], is_prohibitive: bool
    ) -> None:
        """Raise if the changes improve the solution at the real bids, or worsen it at the trial bids."""
        rule, bids, done = self.solved.rule, self.solved.bids, self._done
        kept = {agent: done[agent] + changes.get(agent, 0) for agent in {*trial, *changes}}
        noise = self._noise + (self._noise or (FLOAT_NOISE if is_from_floats(kept.values()) else 0))

        def beats(one: Fraction, other: Fraction) -> bool:
            slack = noise and noise * (abs(one) + self._size - self._cost)
            return rule.side.is_better(one + rule.side.sign * slack, other)

        changed_cost = self._cost + self._worth(changes)
        if beats(changed_cost, self._cost):
            raise not_optimal(rule, rule.side)
        rises = {agent: bid - bids[agent] for agent, bid in trial.items() if isinstance(bid, Fraction)}
        if any(done[agent] or kept[agent] for agent in trial if agent not in rises):
            return  # one of the two costs is unbounded
        if beats(
            self._cost + sum(rise * done[agent] for agent, rise in rises.items()),
            changed_cost + sum(rise * kept[agent] for agent, rise in rises.items()),
        ):
            if is_prohibitive and len(rises) == len(trial):
                # Beside a vast bid, floats may lose sight of the others.
                raise failure_at(Fraction(max(trial.values())), not_optimal(rule, rule.side), bids, _REMEDY)
            raise not_optimal(rule, rule.side)

    def _worth(self, workloads: Mapping[int, Work]) -> Fraction:
        bids = self.solved.bids
        return Fraction(
            sum(bids.integers[agent] * work for agent, work in workloads.items()), bids.denominator
        )

    @cached_property
    def _done(self) -> Workloads:
        """Each agent's work beyond what is obliged."""
        return Workloads(self.solved.allocation.workloads.array - self.solved.obliged.array)

    @cached_property
    def _cost(self) -> Fraction:
        return self.solved.bids.cost(self._done)

    @cached_property
    def _size(self) -> Fraction:
        """The cost if no bid had a sign. Float noise is in proportion to that."""
        return sizes_of(self.solved.bids).cost(self._done)

    @cached_property
    def _noise(self) -> Fraction:
        return noise_in(self._done)
