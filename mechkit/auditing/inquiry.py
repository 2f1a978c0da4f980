"""One audit of one mechanism: the deep search, then the broad one, and the report of both."""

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
from mechkit.auditing.campaign import Campaign
from mechkit.auditing.causes import MONOTONE
from mechkit.auditing.checks.owners import JOINT_LIES
from mechkit.auditing.manner import Manner, effort_of
from mechkit.auditing.report import AuditReport
from mechkit.auditing.subjects import Subject, Supply, given
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.stages.kinds import Generator
from mechkit.core.values.bids import Bids
from mechkit.errors import counted
from mechkit.preparing.fitness import require_oracles_to_serve
from mechkit.preparing.options import Options
from mechkit.preparing.tender import Tender
from mechkit.readers.read import Intake

_LEAST_AGENTS = 3
_SOLVES_FOR_AN_AGENT = 300
_AUCTIONS_WEIGHED = 6


@attrs.frozen
class Inquiry:
    """The arguments of `audit`, apart from the mechanism."""

    options: Options
    source: Any
    generator: Generator | None
    seed: int
    budget: float
    timed: bool
    probes: list[Fraction]
    checks: Callable[[str], bool]

    def report_on(self, mechanism: Mechanism, broadly: bool = True, hastily: bool = False) -> AuditReport:
        """`hastily` ends it at the first violation, for a caller that needs the verdict alone."""
        subjects: Iterator[Subject]
        if self.source is None:
            supply = self._supply(mechanism)
            manner = Manner.of(next(supply.broad()))
            subjects = supply.deep(manner)
        else:
            supply, tender = None, Tender.of(mechanism, self._intake, self.options)
            manner, subjects = Manner.of(tender), iter([given(tender, self.seed, self.probes)])
        first = next(subjects)
        require_oracles_to_serve(first.tenders)
        size = len(first.tenders[0].auction.agents)
        offered = math.inf if supply else len(first.agents)
        expected = offered * len(first.tenders) * _SOLVES_FOR_AN_AGENT * weight_of(size)
        campaign, spent = Campaign(self.checks, self.seed, manner), Budget(self.budget, self.timed, expected)
        subjects = itertools.chain([first], subjects)
        campaign.search(itertools.takewhile(lambda _: not (hastily and campaign.has_failed), subjects), spent)
        doubt, enough = _doubt(campaign, spent, offered)
        swept = {name: getattr(campaign, name) for name in ("agents", "covered", "largest", "untraced")}
        deep_auctions, broad = campaign.auctions, BroadSearch(Random(self.seed), spent.is_late)
        if (
            broadly
            and supply
            and not (doubt or campaign.has_failed)
            and {MONOTONE, "a1-monotone"} & campaign.findings.keys()
        ):
            effort = effort_of(list(itertools.islice(supply.broad(), _AUCTIONS_WEIGHED)), manner)
            for suspect in broad.suspects_among(supply.broad(), spent.broad_solves / effort):
                campaign.search([suspect], spent.anew(1))
                if campaign.has_failed:
                    break
        if not hastily:
            campaign.conclude(spent)
        return AuditReport(
            mechanism=mechanism,
            backend=first.tenders[0].backend_name,
            findings=campaign.findings,
            seed=self.seed,
            budget=self.budget,
            source=os.fspath(self.source) if isinstance(self.source, str | os.PathLike) else None,
            offered=None if supply else size,
            auctions=deep_auctions + broad.auctions,
            solves=spent.solves,
            broad_auctions=broad.auctions,
            broad_solves=broad.solves,
            timed_out=spent.timed_out or broad.timed_out,
            doubt=doubt,
            needed_budget=enough,
            not_truthful=campaign.not_truthful,
            **swept,
        )

    def ordinary_bids(self, mechanism: Mechanism) -> Bids:
        """Those of the input, or a sample of the generator's."""
        if self.source is None:
            return self._supply(mechanism).ordinary_bids()
        return Tender.of(mechanism, self._intake, self.options).auction.bids

    def _supply(self, mechanism: Mechanism) -> Supply:
        return Supply.of(mechanism, self.generator or mechanism.generator, self.options, self.seed)

    @cached_property
    def _intake(self) -> Intake:
        return self.options.intake(self.source)


def _doubt(campaign: Campaign, spent: Budget, wanted: float) -> tuple[str, float | None]:
    """Why there is too little evidence for a pass, if so, and the budget that would give enough."""
    least, units = min(wanted, _LEAST_AGENTS), spent.quota / SOLVES_PER_UNIT
    if spent.was_cut_short:
        return "the stages are so slow that the clock stopped the work", _round_up(
            spent.units_for_the_clock()
        )
    if campaign.agents < least:
        enough = units * (1 + least) / campaign.agents if campaign.agents else max(DEFAULT_BUDGET, 20 * units)
        return f"the budget reached only {counted(campaign.agents, 'agent')}", _round_up(enough)
    findings = campaign.findings
    if JOINT_LIES in findings and findings[JOINT_LIES].status == "vacuous":
        return "it met no owner of several agents that could win paid work", None
    is_proved = campaign.covered == wanted and "runs" in findings and findings["runs"].telling
    essential = [findings["monotone"]] if "monotone" in findings and not is_proved else findings.values()
    if not any(finding.telling for finding in essential):
        is_unfinished = 0 < campaign.agents < wanted < math.inf
        for_all = _round_up(units * (1 + wanted) / campaign.agents) if is_unfinished else None
        return "it met no telling case, as no bid changed a workload", for_all
    if "truthful" in findings and not (findings["truthful"].skipped or findings["truthful"].cases):
        return "it compared no lie with the truth", None
    return "", None


def _round_up(units: float) -> float:
    step = 10 ** math.floor(math.log10(units))
    return float(f"{math.ceil(units / step) * step:g}")
