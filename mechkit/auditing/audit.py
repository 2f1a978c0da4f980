"""`audit`: take the options, run the searches, and add the advice that holds."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import attrs

from mechkit import plain
from mechkit.auditing.budget import DEFAULT_BUDGET
from mechkit.auditing.remedies import with_a_domain, with_the_other_side
from mechkit.auditing.report import AuditReport
from mechkit.auditing.searches import Searches
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.stages.kinds import Generator
from mechkit.core.values.amounts import DEFAULT_PRECISION, exact_number, show
from mechkit.errors import InputError, each_notice_once, notice
from mechkit.graphs.backend import Backend
from mechkit.preparing.options import Options
from mechkit.readers.limits import whole_number
from mechkit.registry import choosing, kinds
from mechkit.registry.check import Check
from mechkit.registry.loader import registry
from mechkit.registry.option import flag_of


def audit(
    mechanism: str | Mechanism,
    source: Any = None,
    *,
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    generator: Generator | None = None,
    agents: Iterable[Hashable] | None = None,
    probes: Iterable[object] = (),
    checks: str | Iterable[str] | Callable[[str], bool] | None = None,
    timed: bool = True,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    reserve_per: str | None = None,
    by_owner: bool = False,
    plan_by: str | None = None,
    precision: int = DEFAULT_PRECISION,
    oracles: Iterable[str | Oracle] = (),
    settings: Mapping[str, Any] | None = None,
    **reading: Any,
) -> AuditReport:
    """Look for a bidder that gains by lying, on `source` or else on generated auctions.

    It tests that the mechanism is monotone, that no lie raises a utility, and each hypothesis of its composition.

    - `budget`: the work, in units of 2,000 solves of the deep search. The broad search grows with it.
    - `generator`: used in place of the mechanism's own.
    - `agents`, `probes`: with a `source`, sweep only these agents, and try these bids too.
    - `checks`: optional checks to run beside the usual ones, each as "NAME" or "NAME=FIGURE", such as
      "within-budget=100". Or else a test of a check's name, to run only some of the usual ones.
    - `by_owner`: try joint lies and withdrawals too. Generated auctions get owners at random.
    - `reserve`: generated auctions get it too, and a seller's bid above it is lowered to it.
    - `timed`: False does all the work, however long it takes. Otherwise a clock may stop it, which is no pass.
    - The rest are as in `run`, apart from `checkpoint` and `output`.

    Returns an `AuditReport`. A violation raises no error: it is a finding in that report. Raises `InputError` if the
    input cannot be used, or if there is neither a `source` nor a generator.

    Examples:
        >>> audit("second-price", {"north": 10, "south": 7}).passed
        True
        >>> audit("first-price", {"north": 10, "south": 7}).failures[0].check
        'truthful'
    """
    chosen: Mechanism = registry().get(kinds.MECHANISM, mechanism)
    options = Options.of(
        [chosen],
        seed=seed,
        agents=agents,
        backend=backend,
        reserve=reserve,
        reserve_per=reserve_per,
        by_owner=by_owner,
        plan_by=plan_by,
        precision=precision,
        oracles=oracles,
        settings=settings,
        **reading,
    )
    if not isinstance(budget, numbers.Real) or exact_number(budget, "the budget") <= 0:
        raise InputError(f"the budget must be a positive number, not {budget}")
    # Thresholds need not be decimals, so neither do the bids that replay a fault.
    asked = [exact_number(probe, "the probe") for probe in probes]
    seed, budget = whole_number(seed, "the seed"), plain.value(budget)
    wanted, requests = (checks, ()) if callable(checks) else (lambda name: True, checks or ())
    requests = (requests,) if isinstance(requests, str) else tuple(requests)
    optional = tuple(map(_optional_check, requests))
    if len({check.name for check in optional}) < len(optional):
        raise InputError("ask for each check only once")
    if optional and options.terms.pay_obliged:
        raise InputError(
            "--checks does not work with --pay-obliged, since the audit leaves those payments out"
        )
    with each_notice_once():  # each auction and each seed resolves the mechanism anew
        _account_for(options, has_file=source is not None, probes=asked)
        searches = Searches(options, source, generator, seed, budget, timed, asked, wanted, optional)
        report = searches.report_on(chosen)
        if report.failures:
            deeply = partial(searches.report_on, broadly=False)  # the verdict stands, whatever else is found
            report = with_a_domain(report, deeply, searches.ordinary_bids(chosen))
            report = with_the_other_side(report, partial(searches.report_on, hastily=True))
    return attrs.evolve(report, requests=requests)


def _optional_check(request: str) -> Check:
    """Return the check that "NAME" or "NAME=FIGURE" asks for, with its figure filled in."""
    name, has_figure, text = str(request).partition("=")
    check: Check = registry().get(kinds.CHECK, name)
    if not check.optional:
        raise InputError(f"the check {name} need not be asked for: it runs wherever it applies")
    if check.needs_figure != bool(has_figure):
        raise InputError(
            f"ask for this check as {name}{'=FIGURE' if check.needs_figure else ', without a figure'}"
        )
    if not has_figure:
        return check
    figure = exact_number(text, f"the figure of the check {name}")
    return attrs.evolve(
        check, claim=f"{check.claim} ({show(figure)})", cases=partial(check.cases, figure=figure)
    )


def _account_for(options: Options, has_file: bool, probes: list[Fraction]) -> None:
    """Refuse each option that the audit cannot use, or give a notice that it has no effect."""
    options.refuse_files("audit")
    options.refuse_splitting("audit")
    idle = [name for name in ("jobs", "executor", "scheduler") if getattr(options, name) is not None]
    if options.terms.pay_obliged and not options.terms.by_owner:
        idle.append("pay_obliged")  # it adds an amount that no bid changes, and only withdrawals count it
    if not options.payments:
        idle.append("payments")
    if not has_file:
        if probes or options.agents is not None or options.terms.reserve_per is not None:
            raise InputError("--agents, --probe and --reserve-per need a FILE")
        if flags := list(map(flag_of, options.reading.that_affect("problem"))):
            raise InputError(f"options that change the problem need a FILE: {', '.join(flags)}")
        idle += options.reading.that_affect("format")
        if options.format is not None:
            idle.append("format")
        if options.terms.drop_above_reserve:
            idle.append("drop_above_reserve")
        if options.terms.precision != DEFAULT_PRECISION:
            idle.append("precision")
    for name in idle:
        notice(f"the option {name} has no effect on this audit")
