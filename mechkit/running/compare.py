"""`compare`: run several mechanisms on one input."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.payments.terms import Terms
from mechkit.core.values.amounts import DEFAULT_PRECISION, amount
from mechkit.errors import InputError, MechkitError, listing, unknown_name
from mechkit.graphs.backend import Backend
from mechkit.preparing.tender import Setup, Tender
from mechkit.readers.read import Intake, take_in
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry
from mechkit.results.comparison import Comparison, Row
from mechkit.running.by_owner import require_fit_for_owners
from mechkit.running.draws import say_which_seed
from mechkit.running.plan import Plan
from mechkit.running.settle import Pricing, settle


def compare(
    source: Any,
    *mechanisms: str | Mechanism | Iterable[str | Mechanism],
    optimum: object = None,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    reserve_per: str | None = None,
    pay_obliged: bool = False,
    by_owner: bool = False,
    seed: int | None = None,
    precision: int = DEFAULT_PRECISION,
    payments: bool = True,
    largest_component: bool = False,
    ignore_directions: bool = False,
    jobs: int | None = None,
    progress: bool = True,
    settings: Mapping[str, Any] | None = None,
    **reading: Any,
) -> Comparison:
    """Run each mechanism on the same input, with the options of `run`.

    Ratios are to `optimum`, or else to the cost of a mechanism with ratio 1 that `solves` the same problem.
    Each setting goes to the mechanisms that have it. Bad input raises before any work begins. A mechanism that
    fails later, such as at its time limit, gets a row with the `error`, so that the others' results are kept.
    """
    if isinstance(source, Mechanism) or (isinstance(source, str) and _is_mechanism_and_no_file(source)):
        raise InputError(f"compare takes the file first and then the mechanisms, but it got {source!r} first")
    chosen, settings = _chosen(mechanisms), settings or {}
    known = {name for mechanism in chosen for name in mechanism.settings}
    for name in settings.keys() - known:
        raise unknown_name("setting of these mechanisms:", name, sorted(known))
    given = None if optimum is None else amount(optimum, "the optimum")
    if given is not None and len(problems := {each.solves for each in chosen if each.solves}) > 1:
        raise InputError(
            f"--optimum is for one problem, but these mechanisms solve {listing(sorted(problems))}"
        )
    for mechanism in chosen if by_owner else ():
        require_fit_for_owners(mechanism)
    plan = Plan(jobs=jobs, progress=progress)
    setup = Setup(
        choosing.backend(backend),
        Terms(
            reserve=reserve,
            reserve_per=reserve_per,
            precision=precision,
            pay_obliged=pay_obliged,
            by_owner=by_owner,
            seed=seed,
        ),
        largest_component=largest_component,
    )
    with _each_notice_once():
        intake = take_in(source, reserve_per, ignore_directions=ignore_directions, **reading)
        tenders = [_tender(mechanism, settings, intake, setup) for mechanism in chosen]
        say_which_seed([tender.mechanism for tender in tenders], seed)
        solved = [(tender.mechanism, _row(tender, payments, plan)) for tender in tenders]
    return Comparison(
        tuple(
            attrs.evolve(row, optimum=_optimum(mechanism, row, solved) if given is None else given)
            for mechanism, row in solved
        )
    )


def _is_mechanism_and_no_file(name: str) -> bool:
    return not os.path.exists(name) and name in (each.name for each in registry().parts(kinds.MECHANISM))


def _chosen(mechanisms: Iterable[Any]) -> list[Mechanism]:
    listed = [
        each
        for entry in mechanisms
        for each in (entry if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry])
    ]
    chosen: list[Mechanism] = [registry().get(kinds.MECHANISM, each) for each in listed]
    names = [mechanism.name for mechanism in chosen]
    if not names:
        raise InputError("name at least one mechanism to compare")
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"each mechanism needs a name of its own, but {listing(repeated)} comes twice")
    return chosen


def _tender(mechanism: Mechanism, settings: Mapping[str, Any], intake: Intake, setup: Setup) -> Tender:
    own = {name: value for name, value in settings.items() if name in mechanism.settings}
    try:
        return Tender.of(mechanism, own, intake, setup)
    except InputError as error:
        raise InputError(f"{mechanism.name}: {error}") from None


def _row(tender: Tender, payments: bool, plan: Plan) -> Row:
    name, pricing = tender.mechanism.name, Pricing(payments=payments and not tender.mechanism.not_truthful)
    try:
        return Row(name, settle(tender, pricing, plan))
    except MechkitError as error:
        return Row(name, error=str(error))


def _optimum(mechanism: Mechanism, row: Row, solved: list[tuple[Mechanism, Row]]) -> Fraction | None:
    for other, found in solved:
        same_problem = other is mechanism or (mechanism.solves and other.solves == mechanism.solves)
        if not (other.ratio == 1 and same_problem and row.outcome and found.outcome):
            continue
        if found.outcome.auction == row.outcome.auction:  # a repair may have kept another part for each
            return found.cost
    return None


@contextmanager
def _each_notice_once() -> Iterator[None]:
    logger, seen = logging.getLogger("mechkit"), set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in seen
        seen.add(record.getMessage())
        return new

    logger.addFilter(is_new)
    try:
        yield
    finally:
        logger.removeFilter(is_new)
