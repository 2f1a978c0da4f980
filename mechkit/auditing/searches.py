"""One audit of one mechanism: the deep search, then the close and the broad one, and the report of them."""

import itertools
import math
import os
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any

import attrs

from mechkit.auditing.broad import BroadSearch
from mechkit.auditing.budget import DEFAULT_BUDGET, SOLVES_PER_UNIT, Budget, weight_of
from mechkit.auditing.causes import MONOTONE
from mechkit.auditing.checks.owners import JOINT_LIES
from mechkit.auditing.close import close_suspects
from mechkit.auditing.deep import DeepSearch
from mechkit.auditing.report import AuditReport
from mechkit.auditing.subjects import AuditTarget, GeneratedAuctions, given
from mechkit.auditing.traits import Traits, effort_of
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.stages.kinds import Generator
from mechkit.core.values.bids import Bids
from mechkit.errors import counted
from mechkit.preparing.column_use import mind_the_columns
from mechkit.preparing.fitness import require_oracles_to_serve
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.reading import Reading
from mechkit.registry.check import Check

_LEAST_AGENTS = 3
_SOLVES_FOR_AN_AGENT = 300
_AUCTIONS_WEIGHED = 6


@attrs.frozen
class Searches:
    """The arguments of `audit`, apart from the mechanism."""

    options: Options
    source: Any
    generator: Generator | None
    seed: int
    budget: float
    timed: bool
    probes: list[Fraction]
    checks: Callable[[str], bool]
    asked: tuple[Check, ...] = ()

    def report_on(self, mechanism: Mechanism, broadly: bool = True, hastily: bool = False) -> AuditReport:
        """Audit the mechanism. `hastily` stops at the first violation, for a caller that needs the verdict alone."""
        subjects: Iterator[AuditTarget]
        if self.source is None:
            generated = self._generated(mechanism)
            traits = Traits.of(next(generated.broad()))
            subjects = generated.deep(traits)
        else:
            generated, prepared = None, PreparedAuction.of(mechanism, self._reading, self.options)
            traits, subjects = Traits.of(prepared), iter([given(prepared, self.seed, self.probes)])
        first = next(subjects)
        require_oracles_to_serve(first.auctions)
        mind_the_columns(first.auctions[:1])
        size = len(first.auctions[0].auction.agents)
        offered = math.inf if generated else len(first.agents)
        expected = offered * len(first.auctions) * _SOLVES_FOR_AN_AGENT * weight_of(size)
        deep = DeepSearch(self.checks, self.seed, traits, self.asked)
        spent = Budget(self.budget, self.timed, expected)
        subjects = itertools.chain([first], subjects)
        deep.search(itertools.takewhile(lambda _: not (hastily and deep.has_failed), subjects), spent)
        doubt, enough = _doubt(deep, spent, offered)
        swept = {name: getattr(deep, name) for name in ("agents", "covered", "largest", "untraced")}
        deep_auctions, broad = deep.auctions, BroadSearch(Random(self.seed), spent.is_late)
        if not (doubt or deep.has_failed) and {MONOTONE, "a1-monotone", "a1-stable"} & deep.findings.keys():
            deep.confirm(close_suspects(deep.sweeps, spent, Random(self.seed)), spent)
        if (
            broadly
            and generated
            and not (doubt or deep.has_failed)
            and {MONOTONE, "a1-monotone"} & deep.findings.keys()
        ):
            effort = effort_of(list(itertools.islice(generated.broad(), _AUCTIONS_WEIGHED)), traits)
            deep.confirm(broad.suspects_among(generated.broad(), spent.broad_solves / effort), spent)
        if not hastily:
            deep.conclude(spent)
        return AuditReport(
            mechanism=mechanism,
            backend=first.auctions[0].backend_name,
            findings=deep.findings,
            seed=self.seed,
            budget=self.budget,
            source=os.fspath(self.source) if isinstance(self.source, str | os.PathLike) else None,
            offered=None if generated else size,
            auctions=deep_auctions + broad.auctions,
            solves=spent.solves,
            broad_auctions=broad.auctions,
            broad_solves=broad.solves,
            timed_out=spent.timed_out or broad.timed_out,
            doubt=doubt,
            needed_budget=enough,
            not_truthful=deep.not_truthful,
            payment_rule=getattr(self.options.payment_rule, "name", ""),
            **swept,
        )

    def ordinary_bids(self, mechanism: Mechanism) -> Bids:
        """Return the input's bids, or a sample of the generator's."""
        if self.source is None:
            return self._generated(mechanism).ordinary_bids()
        return PreparedAuction.of(mechanism, self._reading, self.options).auction.bids

    def _generated(self, mechanism: Mechanism) -> GeneratedAuctions:
        return GeneratedAuctions.of(mechanism, self.generator or mechanism.generator, self.options, self.seed)

    @cached_property
    def _reading(self) -> Reading:
        return self.options.read(self.source)


def _doubt(deep: DeepSearch, spent: Budget, wanted: float) -> tuple[str, float | None]:
    """Return why there is too little evidence for a pass, if so, and the budget that would give enough."""
    least, units = min(wanted, _LEAST_AGENTS), spent.quota / SOLVES_PER_UNIT
    if spent.was_cut_short:
        return "the stages are so slow that the clock stopped the work", _round_up(
            spent.units_for_the_clock()
        )
    if deep.agents < least:
        enough = units * (1 + least) / deep.agents if deep.agents else max(DEFAULT_BUDGET, 20 * units)
        return f"the budget reached only {counted(deep.agents, 'agent')}", _round_up(enough)
    findings = deep.findings
    for name in (check.name for check in deep.asked):
        if name not in findings or findings[name].skipped:
            return f"the check {name} was asked for, but does not apply", None
        if findings[name].status == "vacuous":
            return f"the check {name} was asked for, but met no telling case", None
    if JOINT_LIES in findings and findings[JOINT_LIES].status == "vacuous":
        return "it met no owner of several agents that could win paid work", None
    is_proved = deep.covered == wanted and "runs" in findings and findings["runs"].telling
    essential = [findings["monotone"]] if "monotone" in findings and not is_proved else findings.values()
    if not any(finding.telling for finding in essential):
        is_unfinished = 0 < deep.agents < wanted < math.inf
        for_all = _round_up(units * (1 + wanted) / deep.agents) if is_unfinished else None
        return "it met no telling case, as no bid changed a workload", for_all
    if "truthful" in findings and not (findings["truthful"].skipped or findings["truthful"].cases):
        return "it compared no lie with the truth", None
    return "", None


def _round_up(units: float) -> float:
    step = 10 ** math.floor(math.log10(units))
    return float(f"{math.ceil(units / step) * step:g}")
