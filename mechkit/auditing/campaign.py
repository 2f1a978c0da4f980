"""Running the checks over many agents and auctions, within a budget."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from random import Random

import attrs

from mechkit.auditing.budget import Budget, Exhausted
from mechkit.auditing.checks.protocol import Check
from mechkit.auditing.findings import Fault, Finding, Witness
from mechkit.auditing.shrinking import shrink
from mechkit.auditing.sweep import Sweep
from mechkit.core.auction import Auction
from mechkit.core.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.errors import InputError

_COSTLY_SHARE = 0.5
_SHARE_OF_ONE_CHECK = 0.1


@attrs.frozen
class Subject:
    """An auction and the agents to sweep in it. A `thorough` one gets every check for each of them."""

    auction: Auction
    agents: Sequence[int]
    thorough: bool = False
    probes: Sequence[Fraction] = ()


class Campaign:
    def __init__(
        self, mechanism: Mechanism, oracles: list[list[Oracle]], checks: list[Check], seed: int
    ) -> None:
        self._mechanism, self._oracles, self._seed = mechanism, oracles, seed
        self._checks = [check for check in checks if not check.skipped]
        self.findings = {
            check.name: Finding(check.name, check.claim, check.telling_means, skipped=check.skipped)
            for check in checks
        }
        self.auctions = self.agents = 0
        self._costly_solves = 0
        self._solves_by_check = dict.fromkeys(self.findings, 0)

    def search(self, subjects: Iterable[Subject], budget: Budget) -> None:
        rng = Random(self._seed)
        with suppress(Exhausted):
            for subject in subjects:
                self.auctions += 1
                for agent in subject.agents:
                    self._examine(subject, agent, rng, budget)
                    self.agents += 1

    def _examine(self, subject: Subject, agent: int, rng: Random, budget: Budget) -> None:
        # Cheap sweeps cover more auctions, which is how rare failures of monotonicity are found.
        spent = budget.solves
        deep = subject.thorough or self._costly_solves <= _COSTLY_SHARE * spent
        sweep = self._sweep(subject.auction, agent, subject.probes, budget)
        sweep.explore(rng, rivals=8 if subject.thorough else 2 * (deep and rng.random() < 0.5))
        open_checks = [check for check in self._checks if not self.findings[check.name].witness]
        for check in sorted(open_checks, key=lambda check: check.costly):
            before = budget.solves
            affordable = subject.thorough or self._solves_by_check[check.name] <= _SHARE_OF_ONE_CHECK * before
            if not check.costly or (deep and affordable):
                self._apply(check, sweep)
                self._solves_by_check[check.name] += budget.solves - before
                self._costly_solves += budget.solves - before

    def _sweep(self, auction: Auction, agent: int, probes: Sequence[Fraction], budget: Budget) -> Sweep:
        sweep = Sweep(self._mechanism, auction, agent, self._oracles, budget)
        sweep.asked = list(probes)
        sweep.probe([sweep.own_bid, *probes])
        return sweep

    def _apply(self, check: Check, sweep: Sweep) -> None:
        finding = self.findings[check.name]
        cases, telling, witness = finding.cases, finding.telling, None
        try:
            for case in check.cases(sweep):
                cases, telling = cases + 1, telling + bool(case)
                if isinstance(case, Fault):
                    witness = Witness(sweep.auction, sweep.agent, case)
                    sweep.budget.wind_down()
                    break
        finally:
            self.findings[check.name] = attrs.evolve(finding, cases=cases, telling=telling, witness=witness)

    def shrink_witnesses(self, budget_for: Callable[[int], Budget]) -> None:
        """`budget_for(n)` gives the budget of each of n witnesses."""
        failed = [
            (check, witness) for check in self._checks if (witness := self.findings[check.name].witness)
        ]
        for check, witness in failed:
            smaller = shrink(witness, partial(self._retry, check, budget_for(len(failed))))
            self.findings[check.name] = attrs.evolve(self.findings[check.name], witness=smaller)

    def _retry(
        self, check: Check, budget: Budget, auction: Auction, agent: int, old: Witness, thoroughly: bool
    ) -> Witness | None:
        budget.spend()
        try:
            self._mechanism.check_problem(auction.problem)
        except InputError:
            return None
        sweep = self._sweep(auction, agent, () if thoroughly else old.fault.bids, budget)
        if thoroughly:
            sweep.explore(Random(self._seed), rivals=0)
        fault = next((case for case in check.cases(sweep) if isinstance(case, Fault)), None)
        return Witness(auction, agent, fault) if fault else None
