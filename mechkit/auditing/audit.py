"""`audit`: choose the auctions, run the checks, shrink what they find."""

import itertools
import math
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from mechkit.auditing.budget import DEFAULT_BUDGET, SOLVES_PER_UNIT, Budget, weight_of
from mechkit.auditing.campaign import Campaign
from mechkit.auditing.checks.owners import JOINT_LIES
from mechkit.auditing.report import AuditReport
from mechkit.auditing.subjects import generated, given
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.stages.kinds import Generator
from mechkit.core.values.amounts import DEFAULT_PRECISION, amount
from mechkit.errors import InputError, counted, each_notice_once, notice
from mechkit.graphs.backend import Backend
from mechkit.preparing.options import Options
from mechkit.preparing.tender import Tender, require_oracles_to_serve
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry

_LEAST_AGENTS = 3
_SOLVES_FOR_AN_AGENT = 300


def audit(
    mechanism: str | Mechanism,
    source: Any = None,
    *,
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    generator: Generator | None = None,
    agents: Iterable[Hashable] | None = None,
    probes: Iterable[object] = (),
    checks: Callable[[str], bool] | None = None,
    timed: bool = True,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    reserve_per: str | None = None,
    by_owner: bool = False,
    precision: int = DEFAULT_PRECISION,
    oracles: Iterable[str | Oracle] = (),
    settings: Mapping[str, Any] | None = None,
    **reading: Any,
) -> AuditReport:
    """Test each hypothesis of Theorem 3.2, and its conclusion, on `source` or else on generated auctions.

    - `budget`: the work, in units of 2,000 solves. Shrinking a witness may take half as much again.
    - `generator`: used in place of the mechanism's own.
    - `agents`, `probes`: with a `source`, sweep only these agents, and try these bids too.
    - `checks`: a test of a check's name, to run only some.
    - `by_owner`: try joint lies too. Generated auctions get owners at random.
    - `reserve`: generated auctions get it too, and a seller's bid above it is lowered to it.
    - `timed`: False does all the work, however long it takes. Otherwise a clock may stop it, which is no pass.
    - The rest are as in `run`, apart from `checkpoint` and `output`.
    """
    chosen: Mechanism = registry().get(kinds.MECHANISM, mechanism)
    options = Options.among(locals(), [chosen])
    if not 0 < budget < math.inf:
        raise InputError(f"the budget must be a positive number, not {budget}")
    asked = [_probe(probe) for probe in probes]
    with each_notice_once():  # each auction and each seed resolves the mechanism anew
        _account_for(options, has_file=source is not None, probes=asked)
        if source is None:
            subjects = generated(chosen, generator or chosen.generator, options, seed)
        else:
            subjects = iter([given(Tender.of(chosen, options.intake(source), options), seed, asked)])
        first = next(subjects)
        require_oracles_to_serve(first.tenders)
        size = len(first.tenders[0].auction.agents)
        offered = math.inf if source is None else len(first.agents)
        expected = offered * len(first.tenders) * _SOLVES_FOR_AN_AGENT * weight_of(size)
        campaign, spent = Campaign(checks or (lambda name: True), seed), Budget(budget, timed, expected)
        campaign.search(itertools.chain([first], subjects), spent)
        campaign.shrink_witnesses(spent)
    doubt, enough = _doubt(campaign, spent, offered)
    return AuditReport(
        mechanism=chosen,
        backend=first.tenders[0].backend_name,
        findings=campaign.findings,
        seed=seed,
        budget=budget,
        source=os.fspath(source) if isinstance(source, str | os.PathLike) else None,
        offered=None if source is None else size,
        auctions=campaign.auctions,
        agents=campaign.agents,
        solves=spent.solves,
        timed_out=spent.timed_out,
        covered=campaign.covered,
        largest=campaign.largest,
        untraced=campaign.untraced,
        doubt=doubt,
        needed_budget=enough,
        has_second_stage=campaign.met_second_stage,
        not_truthful=campaign.not_truthful,
    )


def _account_for(options: Options, has_file: bool, probes: list[Fraction]) -> None:
    """No option is ignored in silence."""
    options.refuse_files("audit")
    idle = [name for name in ("jobs", "executor", "scheduler") if getattr(options, name) is not None]
    if options.terms.pay_obliged:
        idle.append("pay_obliged")  # it adds an amount that no bid changes
    if not options.payments:
        idle.append("payments")
    if not has_file:
        reading = options.chosen_for_reading()
        if probes or options.agents is not None or options.terms.reserve_per is not None:
            raise InputError("--agents, --probe and --reserve-per need a FILE")
        if {"start", "end", "visit"}.intersection(reading):
            raise InputError("--start, --end and --visit need a FILE")
        if {"bids", "nodes", "required"}.intersection(reading):
            raise InputError("--bids, --nodes and --required need a FILE")
        idle += reading
        if options.terms.drop_above_reserve:
            idle.append("drop_above_reserve")
        if options.terms.precision != DEFAULT_PRECISION:
            idle.append("precision")
    for name in idle:
        notice(f"the option {name} has no effect on this audit")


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
        return "it met no telling case, as no bid changed a workload", None
    if "truthful" in findings and not (findings["truthful"].skipped or findings["truthful"].cases):
        return "it compared no lie with the truth", None
    return "", None


def _round_up(units: float) -> float:
    step = 10 ** math.floor(math.log10(units))
    return float(f"{math.ceil(units / step) * step:g}")


def _probe(value: object) -> Fraction:
    """Thresholds need not be decimals, so neither do the bids that replay a fault."""
    top, slash, bottom = str(value).partition("/")
    divisor = amount(bottom, "the probe") if slash else 1
    if not divisor:
        raise InputError(f"the probe {value} divides by zero")
    return amount(top, "the probe") / divisor
