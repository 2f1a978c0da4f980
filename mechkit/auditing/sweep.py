"""One agent's bid swept over many values, while the others keep theirs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import groupby, pairwise
from random import Random
from typing import Any, TypeVar

import attrs

from mechkit.auditing.budget import Budget
from mechkit.auditing.findings import Fault, Witness, end_on_exit
from mechkit.auditing.traits import Traits
from mechkit.core.composition.algorithm import Composition, stages_in
from mechkit.core.composition.curves import Curves
from mechkit.core.operators.chance import is_random
from mechkit.core.oracles.axis import guarded
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.awards import Award
from mechkit.core.values.bids import Bids, sizes_of, total_size
from mechkit.core.values.curve import Curve
from mechkit.core.values.within import nearest_bid, origin_of
from mechkit.core.values.work import Work, is_from_floats
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import InputError, MechkitError
from mechkit.preparing.prepared import PreparedAuction

Result = TypeVar("Result")
_MOST_BISECTIONS = 80
_FINER_GRIDS = (3, 4, 5, 7, 10, 10**9)
_SOLVER_NOISE = Fraction(1, 10**6)


def is_monotone(rule: Composition, before: Work, after: Work) -> bool:
    """Return whether a change of workload is monotone, allowing a continuous one the noise of an iterative solver."""
    if rule.side.is_monotone(before, after):
        return True
    is_noisy = rule.first.continuous and is_from_floats([before, after])
    return is_noisy and bool(abs(before - after) <= _SOLVER_NOISE * max(before, after))


@attrs.frozen
class Run:
    """Algorithm 1 at one bid, as far as it got."""

    first: Solution | None = None
    allocation: Allocation | None = None
    error: MechkitError | None = None


class AgentSweep:
    """The `Sweep` that checks are given, with the further members by which the bundled ones look inside a mechanism.

    Its `rule` charges each solve to the budget. `profile` holds the bids as the stages see them, and its own.
    """

    def __init__(
        self, prepared: PreparedAuction, agent: int, asked: Iterable[Fraction], budget: Budget, traits: Traits
    ) -> None:
        auction = prepared.auction
        rule = prepared.rule.facing(prepared.rule.side.of(auction.agents[agent]))
        efforts = [getattr(stage, "effort", 1) for stage in stages_in(rule)]
        first = budget.metering(rule.first, max(efforts) + len(efforts) // 4)
        self.rule = attrs.evolve(rule, first=first, second=rule.second and budget.metering(rule.second))
        self.pricing_rule = self.rule
        if rule.first.continuous:  # one integral would otherwise outlast a small budget
            self.pricing_rule = attrs.evolve(rule, first=budget.metering(rule.first, max(efforts) / 10))
        self.prepared, self.auction, self.agent, self.budget = prepared, auction, agent, budget
        self.problem, self.own_bid, self.side = auction.problem, auction.bids[agent], rule.side
        self.profile = prepared.bids.replace(agent, self.own_bid)
        self.traits, self.domain, self.origin = traits, rule.domain, origin_of(rule.domain)
        self.step = self.domain.step or Fraction(1, 2 * auction.bids.denominator)
        """Half the grid of the bids, or the domain's step: what "just above" means."""
        self.selling = rule.side.selling
        self.reserve = auction.agents[agent].reserve
        self.asked = [self.nearest(bid) for bid in asked]
        self.runs: dict[Fraction, Run] = {}
        self.traced_thresholds: list[Fraction] = []

    def tried(self) -> list[Fraction]:
        return [bid for bid, _ in self.allocations()]

    def workloads(self, bid: Fraction) -> Workloads | None:
        pricer = self._pricer(bid)
        return pricer.workloads if pricer else None

    def solution(self, bid: Fraction) -> Any:
        return self._unless_it_fails(bid, Pricer.solution)

    def awards(self, bid: Fraction, others: Mapping[int, Fraction] | None = None) -> list[Award] | None:
        agents = self.auction.agents
        for at, offered in {**(others or {}), self.agent: bid}.items():
            ceiling = self.side.of(agents[at]).ceiling(agents[at].reserve)
            if self.rule.not_truthful or (ceiling is not None and offered > ceiling):
                return None  # a run would pay nobody
        if self.prepared.options.terms.by_owner:
            return None  # a run would pay owners, and other amounts than these
        return self._unless_it_fails(bid, lambda pricer: list(map(pricer.award, range(len(agents)))), others)

    def _unless_it_fails(
        self, bid: Fraction, find: Callable[[Pricer], Result], others: Mapping[int, Fraction] | None = None
    ) -> Result | None:
        try:
            pricer = self._pricer(bid, others)
            return find(pricer) if pricer else None
        except MechkitError as error:
            end_on_exit(error)
            return None

    def _pricer(self, bid: Fraction, others: Mapping[int, Fraction] | None = None) -> Pricer | None:
        """Return the pricer of a run in which the agent makes this bid, with its floor and its rivals applied."""
        bid = self.nearest(Fraction(bid))
        changes = {at: self.nearest(Fraction(other)) for at, other in (others or {}).items()}
        auction = self.auction.with_bids(self.auction.bids.replace_all(changes | {self.agent: bid}))
        bidding = attrs.evolve(self.prepared, auction=auction).bidding
        if list(bidding.bids) == list(self.bids(bid)):
            allocation = self.run(bid).allocation
        else:
            allocation = self._run(bidding.bids).allocation
        if allocation is None:
            return None
        curves = Curves(self.pricing_rule, self.problem, bidding.bids, allocation, bidding.terms)
        return Pricer(bidding, curves, pay_obliged=False)

    def begin(self) -> None:
        self.probe([self.own_bid, *self.asked, *self._from_the_floor()])

    def _from_the_floor(self) -> list[Fraction]:
        """Return bids from the floor up. No lower bid can be priced, and the other probes may all lie below it."""
        floor = self.side.floor(self.reserve)
        return [] if floor is None or floor <= self.origin else [floor, floor + abs(floor)]

    def witness(self, fault: Fault) -> Witness:
        seed = self.prepared.options.terms.seed or 0
        return Witness(
            self.auction,
            self.agent,
            fault,
            seed,
            is_random=is_random(self.rule),
            columns=self.prepared.measures.used(self.auction),
        )

    def illustrated(self, witness: Witness) -> Witness:
        """Return the witness with the profiles and the curve that the runs so far show."""
        solved = dict(self.allocations())
        profiles = [
            (self.bids(bid), solved[bid].workloads) for bid in witness.fault.bids[:2] if bid in solved
        ]
        points = [(bid, allocation.workloads[self.agent]) for bid, allocation in solved.items()]
        steps = [next(run) for _, run in groupby(points, key=lambda point: point[1])]
        curve = None
        if len(steps) > 1:
            starts, workloads = zip(*steps, strict=True)
            curve = Curve(starts[0], starts[1:], workloads)
        is_wrong = not any(self.side.is_monotone(was, now) for (_, was), (_, now) in pairwise(steps))
        return attrs.evolve(witness, profiles=tuple(profiles), curve=curve, never_goes_the_right_way=is_wrong)

    def nearest(self, bid: Fraction) -> Fraction:
        return nearest_bid(self.domain, bid, self.side)

    def bids(self, bid: Fraction) -> Bids:
        """Return all bids with the agent's replaced, guarded against integer overflow unless a stage is native."""
        trial = self.profile.replace(self.agent, bid)
        return trial if self.traits.is_native else guarded(trial, self.profile)

    def caps(self, bid: Fraction) -> dict[int, Work]:
        """Return the most work for each barred buyer. The swept agent counts as barred only at the lowest bid."""
        bidding = self.prepared.bidding
        caps = {buyer: cap for buyer, cap in bidding.caps.items() if buyer != self.agent}
        if bid == self.domain.least and bidding.terms[self.agent].bars(bid):
            caps[self.agent] = bidding.terms[self.agent].obliged
        return caps

    def run(self, bid: Fraction) -> Run:
        bid = self.nearest(bid)
        if bid not in self.runs:
            self.runs[bid] = self._run(self.bids(bid))
        return self.runs[bid]

    def _run(self, bids: Bids) -> Run:
        first = None
        try:
            first = self.rule.first(self.problem, bids)
            return Run(first, self.rule.complete(self.problem, bids, first))
        except InputError:
            return Run(first)  # a stage may refuse bids, such as those with too many digits
        except MechkitError as error:
            end_on_exit(error)
            return Run(first, error=error)

    def probe(self, bids: Iterable[Fraction]) -> None:
        for bid in bids:
            if bid >= self.origin:
                self.run(bid)

    def probe_other_grids(self, rng: Random, count: int) -> None:
        """Probe bids on finer grids. One bid sets the denominator of all, and a stage may depend on that."""
        grids = _FINER_GRIDS[:-1] if self.traits.is_native else _FINER_GRIDS
        self.probe(
            self.own_bid + self.step * 2 / finer for finer in rng.sample(grids, min(count, len(grids)))
        )

    def around(self, bid: Fraction) -> tuple[Fraction, ...]:
        return bid - self.step, bid, bid + self.step

    def explore(self, rng: Random, rivals: int) -> None:
        """Probe the ends, around some rivals' bids, and then on both sides of wherever the solution changes."""
        bids = self.profile
        others = sorted(set(bids.integers[: self.agent] + bids.integers[self.agent + 1 :]))
        random_bid = self.step * rng.randint(0, 4 * max(sizes_of(bids).integers))
        far = 2 * total_size(bids) + 1
        self.probe([self.own_bid, Fraction(0), random_bid, far, -random_bid, -far, self.origin])
        for rival in rng.sample(others, min(rivals, len(others))):
            self.probe(self.around(Fraction(rival, bids.denominator)))
        for _ in range(_MOST_BISECTIONS):
            gap = next(((low, high) for low, high in self._changes() if high - low > self.step), None)
            if gap is None:
                break
            # Thresholds crowd towards the low end of a wide gap.
            middle = min((gap[0] + gap[1]) / 2, gap[0] + abs(gap[0]) + 8 * self.step + abs(self.own_bid))
            self.run(self.step * max(middle // self.step, gap[0] // self.step + 1))
        for low, high in self._changes():
            self.probe([low - self.step if low % (2 * self.step) == 0 else high + self.step])

    def thresholds(self) -> list[Fraction]:
        """Return the bids at which A1's solution changes. If it was not traced, those on the grid of the bids."""
        gaps = [(low, high) for (low, left), (high, right) in pairwise(self.firsts()) if left != right]
        grid = self.domain.step or 2 * self.step
        return self.traced_thresholds or [bid for gap in gaps for bid in gap if bid % grid == 0]

    def _changes(self) -> list[tuple[Fraction, Fraction]]:
        pairs = pairwise(self.allocations())
        return [(low, high) for (low, left), (high, right) in pairs if self._differ(left, right)]

    def _differ(self, left: Allocation, right: Allocation) -> bool:
        """Return whether A1's or the agent's work differs. No hypothesis forbids others' ties in A2 to vary."""
        own_change = left.workloads[self.agent] != right.workloads[self.agent]
        return own_change or left.first.workloads != right.first.workloads

    def firsts(self) -> list[tuple[Fraction, Solution]]:
        return [(bid, run.first) for bid, run in sorted(self.runs.items()) if run.first]

    def allocations(self) -> list[tuple[Fraction, Allocation]]:
        return [(bid, run.allocation) for bid, run in sorted(self.runs.items()) if run.allocation]

    def instances(self) -> Iterator[Any]:
        """Return a2's instance for each workload that A1 gives the agent."""
        by_workload = {
            solved.first.workloads[self.agent]: solved.instance for _, solved in self.allocations()
        }
        return iter(by_workload.values())

    def selects(self, instance: Any, bid: Fraction) -> bool | None:
        """Return whether A2 takes the agent on a fixed instance. None if A2 fails, which other checks report."""
        assert self.rule.second
        known = self.runs.get(bid, Run()).allocation
        if known and known.instance is instance:
            return self.agent in known.selected
        try:
            return self.agent in self.rule.second(instance, self.bids(bid))
        except MechkitError as error:
            end_on_exit(error)
            return None

    def landmarks(self) -> list[Fraction]:
        """Return the few probes worth pricing: those asked for, the own bid, and both sides of each change."""
        changes = [bid for gap in self._changes() for bid in gap]
        # A domain may reach so far below 0 that a witness at its end would be hard to believe.
        near = [bid for bid in self.tried() if bid >= -2 * total_size(self.profile) - 1]
        ends = near[:1] + near[-1:]
        bids = [*self.asked, self.own_bid, *changes, *self._from_the_floor(), *ends]
        return list(dict.fromkeys(map(self.nearest, bids)))
