"""`compare`: run several mechanisms on one input."""

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import attrs

from mechkit import Backend, InputError, Mechanism, MechkitError, Oracle, PreparedRun, Runner, registered
from mechkit.tables import amount
from mechkit.text import each_notice_once, listing
from mechkit_compare.comparison import Comparison, Row


def compare(
    source: Any,
    *mechanisms: str | Mechanism | Iterable[str | Mechanism],
    optimum: object = None,
    backend: str | Backend = "igraph",
    reserve: object = None,
    reserve_per: str | None = None,
    pay_obliged: bool = False,
    by_owner: bool = False,
    plan_by: str | None = None,
    seed: int | None = None,
    precision: int = 6,
    payments: bool = True,
    largest_component: bool = False,
    ignore_directions: bool = False,
    oracles: Iterable[str | Oracle] = (),
    jobs: int | None = None,
    progress: bool = True,
    settings: Mapping[str, Any] | None = None,
    **reading: Any,
) -> Comparison:
    """Run each mechanism on the same input, with the options of `run`, apart from `checkpoint` and `output`.

    Ratios are to `optimum`, or else to the cost of a mechanism with ratio 1 that `solves` the same problem.
    Each setting goes to the mechanisms that have it, and each oracle to those that it serves. Bad input raises before
    any work begins. A mechanism that fails later, such as at its time limit, gets a row with the `error`, so that the
    others' results are kept.

    Returns a `Comparison`, and raises `InputError` for bad input.

    Examples:
        >>> rows = compare({"north": 10, "south": 7}, "second-price", "first-price")
        >>> [int(row.payment) for row in rows]
        [7, 10]
    """
    if isinstance(source, Mechanism) or (isinstance(source, str) and _is_mechanism_and_no_file(source)):
        raise InputError(f"compare takes the file first and then the mechanisms, but it got {source!r} first")
    runner = Runner.of(
        Runner.choose(mechanisms),
        "compare",
        may_split=True,
        backend=backend,
        reserve=reserve,
        reserve_per=reserve_per,
        pay_obliged=pay_obliged,
        by_owner=by_owner,
        plan_by=plan_by,
        seed=seed,
        precision=precision,
        payments=payments,
        largest_component=largest_component,
        ignore_directions=ignore_directions,
        oracles=oracles,
        jobs=jobs,
        progress=progress,
        settings=settings,
        **reading,
    )
    given = None if optimum is None else amount(optimum, "the optimum")
    with each_notice_once():
        runs = runner.prepare(source)
        if given is not None and len(problems := {run.solves for run in runs if run.solves}) > 1:
            raise InputError(
                f"--optimum is for one problem, but these mechanisms solve {listing(sorted(problems))}"
            )
        solved = [(run, _row(run)) for run in runs]
    return Comparison(
        tuple(
            attrs.evolve(row, optimum=_optimum(run, row, solved) if given is None else given)
            for run, row in solved
        )
    )


def _is_mechanism_and_no_file(name: str) -> bool:
    return not os.path.exists(name) and name in registered("mechanism")


def _row(run: PreparedRun) -> Row:
    try:
        return Row(run.name, run.outcome())
    except MechkitError as error:
        return Row(run.name, error=str(error))


def _optimum(run: PreparedRun, row: Row, solved: list[tuple[PreparedRun, Row]]) -> Fraction | None:
    for other, found in solved:
        same_problem = other is run or (
            run.solves and (other.solves, other.side.words) == (run.solves, run.side.words)
        )
        if not (other.ratio == 1 and same_problem and row.outcome and found.outcome):
            continue
        if found.outcome.ratio != 1:
            continue  # a variant may be optimal in only some of an input's auctions
        if found.outcome.auction == row.outcome.auction:  # a repair may have kept another part for each
            return found.cost
    return None
