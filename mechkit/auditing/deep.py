"""Running the checks over many agents and auctions, within a budget."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from random import Random

import attrs
import numpy as np

from mechkit.auditing.budget import Budget, Exhausted, weight_of
from mechkit.auditing.causes import MONOTONE, WITHDRAWALS, with_crashes_as_such, without_consequences
from mechkit.auditing.checks.stages import REPEATABLE, stages_repeat
from mechkit.auditing.findings import Cases, Fault, Finding, Witness
from mechkit.auditing.shrinking import shrink
from mechkit.auditing.subjects import AuditTarget
from mechkit.auditing.sweep import AgentSweep
from mechkit.auditing.traits import Traits
from mechkit.auditing.walk import walk
from mechkit.core.oracles.repeating import THOROUGH
from mechkit.core.stages.blame import blaming, describe
from mechkit.core.tracing.interval import UntraceableError
from mechkit.core.values.auction import Auction
from mechkit.errors import ContractError, InputError, MechkitError
from mechkit.preparing.prepared import PreparedAuction
from mechkit.registry import kinds
from mechkit.registry.check import Check
from mechkit.registry.loader import registry

_COSTLY_SHARE = 0.4
_SHARE_OF_ONE_CHECK = 0.1
_SHARE_OF_ASKED_CHECKS = 0.5
_SHRINKING_SHARE = 0.5
_SHARE_OF_LONG_WALKS, _SHORT_WALK = 0.25, 25
_SHARE_OF_ONE_WALK, _LEAST_INTERVALS = 0.1, 60


class DeepSearch:
    """The deep search. Of its `agents`, `covered` were tried at every bid. `untraced` says why another was not."""

    def __init__(
        self, wanted: Callable[[str], bool], seed: int, traits: Traits, asked: Sequence[Check] = ()
    ) -> None:
        self._wanted, self._seed, self._traits, self.asked = wanted, seed, traits, asked
        self.findings: dict[str, Finding] = {}
        self._witnessed_in: dict[str, PreparedAuction] = {}
        self.auctions = self.agents = self.covered = self.largest = 0
        self.untraced = self.not_truthful = ""
        self.met_second_stage = False
        self.sweeps: list[AgentSweep] = []
        self._costly_solves = self._long_walk_solves = 0
        self._solves_by_check: Counter[str] = Counter()

    def search(self, subjects: Iterable[AuditTarget], budget: Budget) -> None:
        rng = Random(self._seed)
        with suppress(Exhausted):
            for subject in subjects:
                self.auctions += 1
                size = len(subject.auctions[0].auction.agents)
                budget.weight = weight_of(size)
                checks = self._enlist(subject.auctions[0])
                for agent in subject.agents:
                    covers = [
                        self._examine(
                            subject,
                            AgentSweep(prepared, agent, subject.probes, budget, self._traits),
                            checks,
                            rng,
                        )
                        for prepared in subject.auctions
                    ]
                    self.agents, self.covered = self.agents + 1, self.covered + all(covers)
                    self.largest = max(self.largest, size)
        self._blame_chance_first(budget)

    def confirm(self, suspects: Iterable[AuditTarget], budget: Budget) -> None:
        """Apply the checks to what another search suspects, until one fails."""
        for suspect in suspects:
            self.search([suspect], budget.anew(1))
            if self.has_failed:
                break

    def _enlist(self, prepared: PreparedAuction) -> list[Check]:
        """Return the checks to run on this auction. A check is reported as skipped only if all auctions skip it."""
        self.met_second_stage |= prepared.rule.second is not None
        self.not_truthful = self.not_truthful or prepared.rule.not_truthful
        checks = [check for check in _checks_for(prepared, self.asked) if self._wanted(check.name)]
        for check in checks:
            if check.name not in self.findings or (self.findings[check.name].skipped and not check.skipped):
                self.findings[check.name] = Finding(
                    check.name, check.claim, check.telling_means, skipped=check.skipped
                )
        return [check for check in checks if not check.skipped]

    def _examine(self, subject: AuditTarget, sweep: AgentSweep, checks: list[Check], rng: Random) -> bool:
        """Sweep one agent and apply the checks. Return whether every bid was covered."""
        budget = sweep.budget
        # Cheap sweeps cover more auctions, which is how rare failures of monotonicity are found.
        deep = subject.thorough or self._costly_solves <= _COSTLY_SHARE * budget.solves
        sweep.begin()
        self.sweeps.append(sweep)
        may_walk = subject.thorough or self._long_walk_solves <= _SHARE_OF_LONG_WALKS * budget.solves
        try:
            is_covered = may_walk and self._walk(sweep)
            if not is_covered:
                rivals = 0
                if subject.thorough:
                    rivals = 8
                elif deep and rng.random() < 0.5:
                    rivals = 2
                sweep.explore(rng, rivals)
            sweep.probe_other_grids(rng, 6 if subject.thorough else 1)
        finally:  # what has been run is worth checking, even if the budget ends here
            open_checks = [check for check in checks if not self.findings[check.name].witness]
            for check in (check for check in open_checks if not check.costly):
                self._apply(check, sweep)
        for check in (check for check in open_checks if check.costly):
            before = budget.solves
            share = _SHARE_OF_ASKED_CHECKS / len(self.asked) if check.optional else _SHARE_OF_ONE_CHECK
            is_due = (deep or check.optional) and self._solves_by_check[check.name] <= share * before
            if subject.thorough or is_due:
                self._apply(check, sweep)
                self._solves_by_check[check.name] += budget.solves - before
                if not check.optional:  # those have a share of their own
                    self._costly_solves += budget.solves - before
        if any(self.findings[check.name].witness for check in open_checks if check.costly):
            # Its further runs may show the root of the fault.
            for check in open_checks:
                if not (check.costly or self.findings[check.name].witness):
                    self._apply(check, sweep)
        return is_covered

    def _walk(self, sweep: AgentSweep) -> bool:
        budget, before = sweep.budget, sweep.budget.solves
        try:
            walk(sweep, max(_LEAST_INTERVALS, int(_SHARE_OF_ONE_WALK * budget.quota / budget.weight)))
        except UntraceableError as error:
            self.untraced = self.untraced or str(error)
            return False
        finally:
            self._long_walk_solves += max(0, budget.solves - before - _SHORT_WALK)
        return True

    def _blame_chance_first(self, budget: Budget) -> None:
        """Test each witness for a random stage, and report that alone, since it seems to break every promise."""
        if REPEATABLE not in self.findings:
            return
        finding = self.findings[REPEATABLE]
        for name, witness in self._witnesses():
            with suppress(Exhausted):
                if not finding.witness:
                    prepared = self._witnessed_in[name]
                    again = AgentSweep(
                        prepared, witness.position, witness.fault.bids, budget.anew(0.1), self._traits
                    )
                    again.begin()
                    if fault := _first_fault(stages_repeat(again, THOROUGH)):
                        finding = attrs.evolve(finding, witness=again.witness(fault))
                        self._witnessed_in[REPEATABLE] = prepared
        if finding.witness:
            moot = {"witness": None, "skipped": "a stage is random"}
            self.findings = {name: attrs.evolve(each, **moot) for name, each in self.findings.items()}  # type: ignore[arg-type]
            self.findings[REPEATABLE] = finding

    def _witnesses(self) -> list[tuple[str, Witness]]:
        return [(name, finding.witness) for name, finding in self.findings.items() if finding.witness]

    def _apply(self, check: Check, sweep: AgentSweep) -> None:
        finding = self.findings[check.name]
        cases, telling, witness = finding.cases, finding.telling, None
        try:
            for case in _cases(check, sweep):
                cases, telling = cases + 1, telling + bool(case)
                if isinstance(case, Fault):
                    witness, self._witnessed_in[check.name] = sweep.witness(case), sweep.prepared
                    sweep.budget.wind_down()
                    break
        finally:
            self.findings[check.name] = attrs.evolve(finding, cases=cases, telling=telling, witness=witness)

    @property
    def has_failed(self) -> bool:
        return bool(self._witnesses())

    def conclude(self, budget: Budget) -> None:
        """Leave one finding for each fault, with a witness that is small and shows what happens."""
        self.findings = without_consequences(self.findings, self.met_second_stage)
        # A withdrawal is left as it was found, so that it can be replayed in the user's own table of bids.
        failed = [(name, witness) for name, witness in self._witnesses() if name != WITHDRAWALS]
        for name, witness in failed:
            smaller = shrink(witness, partial(self._retry, name, budget.anew(_SHRINKING_SHARE / len(failed))))
            self.findings[name] = attrs.evolve(
                self.findings[name], witness=self._illustrated(name, smaller, budget)
            )
        self.findings = with_crashes_as_such(self.findings)

    def _illustrated(self, name: str, witness: Witness, budget: Budget) -> Witness:
        prepared = self._witnessed_in[name].on(witness.auction)
        sweep = AgentSweep(
            prepared, witness.position, witness.fault.bids, budget.anew(_SHARE_OF_ONE_WALK), self._traits
        )
        sweep.budget.weight = weight_of(len(witness.auction.agents))
        with suppress(Exhausted):
            sweep.begin()
            sweep.explore(Random(self._seed), rivals=0)
        return sweep.illustrated(witness)

    def _retry(
        self, name: str, budget: Budget, auction: Auction, agent: int, old: Witness, thoroughly: bool
    ) -> Witness | None:
        """Look for the same fault in a smaller auction. It is resolved anew, as a replay may run another variant."""
        budget.weight = weight_of(len(auction.agents))
        budget.spend()
        try:
            prepared = self._witnessed_in[name].on(auction)
        except InputError:
            return None
        if any(bid not in prepared.rule.domain for bid in auction.bids):
            return None
        checks = _checks_for(prepared, self.asked)
        check = next((each for each in checks if each.name == name and not each.skipped), None)
        if check is None:
            return None
        sweep = AgentSweep(prepared, agent, () if thoroughly else old.fault.bids, budget, self._traits)
        sweep.begin()
        if thoroughly:
            sweep.explore(Random(self._seed), rivals=0)
        fault = _first_fault(_cases(check, sweep))
        return sweep.witness(fault) if fault else None


def _checks_for(prepared: PreparedAuction, asked: Sequence[Check]) -> list[Check]:
    registry().get(kinds.CHECK, MONOTONE)  # without the bundled checks, a pass would show nothing
    checks: list[Check] = []
    usual = [check for check in registry().parts(kinds.CHECK) if not check.optional]
    for check in (*usual, *asked):
        if isinstance(prepared.auction.problem, check.takes):
            with blaming(f"the variant of the check {check.name!r}"):
                checks += check.variant(check, prepared) if check.variant else [check]
    return checks


def _cases(check: Check, sweep: AgentSweep) -> Cases:
    try:
        for case in check.cases(sweep):
            if not isinstance(case, bool | np.bool_ | Fault):
                raise ContractError(
                    f"the check {check.name!r} must yield True, False or a Fault, not {case!r}"
                )
            yield case if isinstance(case, Fault) else bool(case)
    except MechkitError:
        raise
    except Exception as error:
        raise ContractError(f"the check {check.name!r} failed with {describe(error)}") from error


def _first_fault(cases: Cases) -> Fault | None:
    return next((case for case in cases if isinstance(case, Fault)), None)
