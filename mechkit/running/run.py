"""`run`: from the user's options to an outcome and its files."""

import os
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.values.amounts import DEFAULT_PRECISION
from mechkit.core.values.claim import PaymentFunction
from mechkit.errors import MechkitError
from mechkit.graphs.backend import Backend
from mechkit.preparing.fitness import require_fitness, say_which_seed
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.formats.tabular import inputs_in
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry
from mechkit.results.atomic import check_target
from mechkit.results.outcome import Outcome
from mechkit.results.saving import writer_for
from mechkit.running.provenance import provenance
from mechkit.running.settle import settle
from mechkit.running.subauctions import Subauctions, read_split


def run(
    mechanism: str | Mechanism,
    source: Any,
    *,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    reserve_per: str | None = None,
    drop_above_reserve: bool = False,
    pay_obliged: bool = False,
    by_owner: bool = False,
    payment_rule: str | PaymentFunction | None = None,
    plan_by: str | None = None,
    seed: int | None = None,
    precision: int = DEFAULT_PRECISION,
    payments: bool = True,
    agents: Iterable[Hashable] | None = None,
    largest_component: bool = False,
    ignore_directions: bool = False,
    oracles: Iterable[str | Oracle] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    progress: bool = True,
    settings: Mapping[str, Any] | None = None,
    **reading: Any,
) -> Outcome:
    """Run a mechanism on anything that `read` takes: choose who does what, and compute the truthful payments.

    - `reserve`: a public ceiling on the bid of each agent that has no reserve of its own. For buyers, a floor.
    - `reserve_per`: a public column of the input. Each agent's reserve is then `reserve` times its value there.
    - `drop_above_reserve`: withdraw an offer that is above its reserve, in place of refusing the input.
    - `by_owner`: pay each owner for all its agents together, so that no joint lie about prices gains.
    - `payment_rule`: a rule to pay by in place of the mechanism's own, such as "pay-as-bid".
    - `plan_by`: a public column, such as length, on which the first stage runs. Only the second sees the bids.
    - `seed`: the public seed from which a random mechanism draws.
    - `pay_obliged`: pay for obliged work too, at the reserve.
    - `precision`: the decimal places of a bid that count.
    - `payments`, `agents`: price nobody, or only these agents.
    - `largest_component`, `ignore_directions`: repair a network that the mechanism would refuse.
    - `oracles`: threshold oracles to prefer, or "generic".
    - `jobs`, `executor`, `scheduler`: price on so many processes, on this executor, or on the Dask cluster at this
      address or of this `Client`. By default all cores are used, if the work is long enough to gain.
    - `checkpoint`: a file that keeps the progress, and from which the same run resumes.
    - `output`: files for `Outcome.save`, which are checked before the work begins.
    - `progress`: show a bar on standard error when pricing takes long.
    - `settings`: the mechanism's own, such as `{"demand": 100}` for a merit order.
    - `reading`: the options of `read`, such as `bid="length"` or `start="depot"`, and those of a problem type.
      With `lots="hour"`, the rows of each hour are cleared on their own.

    Returns an `Outcome`. Raises `InputError` if the input or an option cannot be used, and `ContractError` if a stage
    fails or is seen to break a promise. Nobody is paid in either case.

    Examples:
        >>> outcome = run("second-price", {"north": 10, "south": 7})
        >>> outcome.payments["north"]
        Fraction(7, 1)
    """
    chosen: Mechanism = registry().get(kinds.MECHANISM, mechanism)
    options = Options.of(
        [chosen],
        backend=backend,
        reserve=reserve,
        reserve_per=reserve_per,
        drop_above_reserve=drop_above_reserve,
        pay_obliged=pay_obliged,
        by_owner=by_owner,
        payment_rule=payment_rule,
        plan_by=plan_by,
        seed=seed,
        precision=precision,
        payments=payments,
        agents=agents,
        largest_component=largest_component,
        ignore_directions=ignore_directions,
        oracles=oracles,
        jobs=jobs,
        executor=executor,
        scheduler=scheduler,
        checkpoint=checkpoint,
        output=output,
        progress=progress,
        settings=settings,
        **reading,
    )
    if checkpoint:
        check_target(Path(checkpoint), [*inputs_in(source), *options.reading.files])
    several = None
    if options.splitter:
        several = Subauctions.of(chosen, read_split(source, options), options, PreparedAuction.of)
        prepared = several.first()
    else:
        prepared = PreparedAuction.of(chosen, options.read(source), options)
        require_fitness([prepared])
    say_which_seed([prepared.rule], seed)
    for path in options.output:
        writer_for(path, prepared.auction, has_tour=prepared.rule.gives_solution)
    given = provenance(source, options)  # before the long work, during which a file may change
    outcome = several.settle(options) if several else settle(prepared)
    warnings = prepared.measures.reading.warnings + outcome.warnings
    outcome = attrs.evolve(outcome, provenance=given, warnings=warnings)
    _save_all(outcome, options.output)
    return outcome


def _save_all(outcome: Outcome, paths: tuple[Path, ...]) -> None:
    """Save the outcome to each path. If one fails, the others are still written, and the error holds the outcome."""
    failures = []
    for path in paths:
        try:
            outcome.save(path)
        except MechkitError as error:
            failures.append(error)
    if failures:
        text = "; ".join(map(str, failures))
        if len(failures) < len(paths):
            text += ". The other outputs were written"
        failures[0].args, failures[0].outcome = (text,), outcome
        raise failures[0]
