"""`compare`: run several mechanisms on one input."""

import os
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.values.amounts import DEFAULT_PRECISION, amount
from mechkit.errors import InputError, MechkitError, each_notice_once, listing
from mechkit.graphs.backend import Backend
from mechkit.preparing.fitness import require_fitness, say_which_seed
from mechkit.preparing.several import chosen_mechanisms, options_of, prepare_one
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry
from mechkit.results.comparison import Comparison, Row
from mechkit.results.outcome import Outcome
from mechkit.running.settle import settle
from mechkit.running.subauctions import Subauctions, read_split


def compare(
    source: Any,
    *mechanisms: str | Mechanism | Iterable[str | Mechanism],
    optimum: object = None,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    reserve_per: str | None = None,
    pay_obliged: bool = False,
    by_owner: bool = False,
    plan_by: str | None = None,
    seed: int | None = None,
    precision: int = DEFAULT_PRECISION,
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
    chosen = chosen_mechanisms(mechanisms)
    options = options_of(
        chosen,
        "compare",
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
        if options.splitter:
            split = read_split(source, options)
            several = [Subauctions.of(mechanism, split, options, prepare_one) for mechanism in chosen]
            several = Subauctions.vetted_together(several)
            auctions = [each.first() for each in several]
            runs = [partial(each.settle, options) for each in several]
        else:
            found = options.read(source)
            auctions = [prepare_one(mechanism, found, options) for mechanism in chosen]
            require_fitness(auctions)
            runs = [partial(settle, prepared) for prepared in auctions]
        rules = [prepared.rule for prepared in auctions]
        if given is not None and len(problems := {rule.solves for rule in rules if rule.solves}) > 1:
            raise InputError(
                f"--optimum is for one problem, but these mechanisms solve {listing(sorted(problems))}"
            )
        say_which_seed(rules, seed)
        solved = [(rule, _row(rule.name, run)) for rule, run in zip(rules, runs, strict=True)]
    return Comparison(
        tuple(
            attrs.evolve(row, optimum=_optimum(rule, row, solved) if given is None else given)
            for rule, row in solved
        )
    )


def _is_mechanism_and_no_file(name: str) -> bool:
    return not os.path.exists(name) and name in (each.name for each in registry().parts(kinds.MECHANISM))


def _row(name: str, run: Callable[[], Outcome]) -> Row:
    try:
        return Row(name, run())
    except MechkitError as error:
        return Row(name, error=str(error))


def _optimum(rule: Composition, row: Row, solved: list[tuple[Composition, Row]]) -> Fraction | None:
    for other, found in solved:
        same_problem = other is rule or (
            rule.solves
            and (other.solves, other.side, other.two_sided) == (rule.solves, rule.side, rule.two_sided)
        )
        if not (other.ratio == 1 and same_problem and row.outcome and found.outcome):
            continue
        if found.outcome.ratio != 1:
            continue  # a variant may be optimal in only some of an input's auctions
        if found.outcome.auction == row.outcome.auction:  # a repair may have kept another part for each
            return found.cost
    return None
