"""Running the checks over many agents and auctions, within a budget."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from random import Random

import attrs

from mechkit.auditing.budget import Budget, Exhausted, weight_of
from mechkit.auditing.checks.protocol import Cases, Check
from mechkit.auditing.checks.stages import REPEATABLE, stages_repeat
from mechkit.auditing.findings import Fault, Finding, Witness
from mechkit.auditing.shrinking import shrink
from mechkit.auditing.subjects import Subject
from mechkit.auditing.sweep import Sweep
from mechkit.auditing.walk import walk
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.stages.repeating import THOROUGH
from mechkit.core.tracing.stretch import UntraceableError
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError

_COSTLY_SHARE = 0.4
_SHARE_OF_ONE_CHECK = 0.1
_SHRINKING_SHARE = 0.5
_SHARE_OF_LONG_WALKS, _SHORT_WALK = 0.25, 25
_SHARE_OF_ONE_WALK, _LEAST_STRETCHES = 0.1, 60


class Campaign:
    """Of its `agents`, so many were `covered` at every bid. `untraced` says why the first other one was not."""

    def __init__(
        self, mechanism: Mechanism, oracles: list[list[Oracle]], checks: list[Check], seed: int
    ) -> None:
        self._mechanism, self._oracles, self._seed = mechanism, oracles, seed
        self._checks = [check for check in checks if not check.skipped]
        self.findings = {
            check.name: Finding(check.name, check.claim, check.telling_means, skipped=check.skipped)
            for check in checks
        }
        self.auctions = self.agents = self.covered = self.largest = 0
        self.untraced = ""
        self._costly_solves = self._long_walk_solves = 0
        self._solves_by_check = dict.fromkeys(self.findings, 0)

    def search(self, subjects: Iterable[Subject], budget: Budget) -> None:
        rng = Random(self._seed)
        with suppress(Exhausted):
            for subject in subjects:
                self.auctions += 1
                budget.weight = weight_of(len(subject.auction.agents))
                for agent in subject.agents:
                    covers = [self._examine(subject, agent, seed, rng, budget) for seed in subject.seeds]
                    self.agents, self.covered = self.agents + 1, self.covered + all(covers)
                    self.largest = max(self.largest, len(subject.auction.agents))
        self._blame_chance_first(budget)

    def _examine(self, subject: Subject, agent: int, seed: int, rng: Random, budget: Budget) -> bool:
        """Whether every bid was covered."""
        # Cheap sweeps cover more auctions, which is how rare failures of monotonicity are found.
        deep = subject.thorough or self._costly_solves <= _COSTLY_SHARE * budget.solves
        sweep = self._sweep(subject.auction, agent, seed, subject.probes, budget)
        may_walk = subject.thorough or self._long_walk_solves <= _SHARE_OF_LONG_WALKS * budget.solves
        try:
            is_covered = may_walk and self._walk(sweep)
            if not is_covered:
                sweep.explore(rng, rivals=8 if subject.thorough else 2 * (deep and rng.random() < 0.5))
            sweep.probe_other_grids(rng, 6 if subject.thorough else 1)
        finally:  # what has been run is worth checking, even if the budget ends here
            open_checks = [check for check in self._checks if not self.findings[check.name].witness]
            for check in (check for check in open_checks if not check.costly):
                self._apply(check, sweep)
        for check in (check for check in open_checks if check.costly):
            before = budget.solves
            if subject.thorough or (
                deep and self._solves_by_check[check.name] <= _SHARE_OF_ONE_CHECK * before
            ):
                self._apply(check, sweep)
                self._solves_by_check[check.name] += budget.solves - before
                self._costly_solves += budget.solves - before
        if any(self.findings[check.name].witness for check in open_checks if check.costly):
            # Its further runs may show the root of the fault.
            for check in open_checks:
                if not (check.costly or self.findings[check.name].witness):
                    self._apply(check, sweep)
        return is_covered

    def _walk(self, sweep: Sweep) -> bool:
        budget, before = sweep.budget, sweep.budget.solves
        try:
            walk(sweep, max(_LEAST_STRETCHES, int(_SHARE_OF_ONE_WALK * budget.quota / budget.weight)))
        except UntraceableError as error:
            self.untraced = self.untraced or str(error)
            return False
        finally:
            self._long_walk_solves += max(0, budget.solves - before - _SHORT_WALK)
        return True

    def _sweep(
        self, auction: Auction, agent: int, seed: int, probes: Sequence[Fraction], budget: Budget
    ) -> Sweep:
        sweep = Sweep(self._mechanism, auction, agent, self._oracles, budget, seed)
        sweep.asked = list(probes)
        sweep.probe([sweep.own_bid, *probes])
        return sweep

    def _blame_chance_first(self, budget: Budget) -> None:
        """A random stage seems to break every other promise too."""
        if REPEATABLE not in self.findings:
            return
        finding = self.findings[REPEATABLE]
        for witness in [each.witness for each in self.findings.values() if each.witness]:
            with suppress(Exhausted):
                if not finding.witness:
                    again = self._sweep(
                        witness.auction, witness.position, witness.seed, witness.fault.bids, budget.anew(0.1)
                    )
                    if fault := _first_fault(stages_repeat(again, THOROUGH)):
                        finding = attrs.evolve(finding, witness=attrs.evolve(witness, fault=fault))
        if finding.witness:
            moot = {"witness": None, "skipped": "a stage is random"}
            self.findings = {name: attrs.evolve(each, **moot) for name, each in self.findings.items()}  # type: ignore[arg-type]
            self.findings[REPEATABLE] = finding

    def _apply(self, check: Check, sweep: Sweep) -> None:
        finding = self.findings[check.name]
        cases, telling, witness = finding.cases, finding.telling, None
        try:
            for case in check.cases(sweep):
                cases, telling = cases + 1, telling + bool(case)
                if isinstance(case, Fault):
                    witness = Witness(sweep.auction, sweep.agent, case, sweep.seed)
                    sweep.budget.wind_down()
                    break
        finally:
            self.findings[check.name] = attrs.evolve(finding, cases=cases, telling=telling, witness=witness)

    def shrink_witnesses(self, budget: Budget) -> None:
        failed = [
            (check, witness) for check in self._checks if (witness := self.findings[check.name].witness)
        ]
        for check, witness in failed:
            smaller = shrink(
                witness, partial(self._retry, check, budget.anew(_SHRINKING_SHARE / len(failed)))
            )
            self.findings[check.name] = attrs.evolve(self.findings[check.name], witness=smaller)

    def _retry(
        self, check: Check, budget: Budget, auction: Auction, agent: int, old: Witness, thoroughly: bool
    ) -> Witness | None:
        budget.weight = weight_of(len(auction.agents))
        budget.spend()
        try:
            self._mechanism.check_problem(auction.problem)
        except InputError:
            return None
        sweep = self._sweep(auction, agent, old.seed, () if thoroughly else old.fault.bids, budget)
        if thoroughly:
            sweep.explore(Random(self._seed), rivals=0)
        fault = _first_fault(check.cases(sweep))
        return Witness(auction, agent, fault, old.seed) if fault else None


def _first_fault(cases: Cases) -> Fault | None:
    return next((case for case in cases if isinstance(case, Fault)), None)
