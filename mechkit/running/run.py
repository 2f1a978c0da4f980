"""`run`: from the user's options to an outcome and its files."""

import difflib
import inspect
import os
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.terms import Terms
from mechkit.core.values.amounts import DEFAULT_PRECISION
from mechkit.errors import InputError, MechkitError, unknown_name
from mechkit.graphs.backend import Backend
from mechkit.preparing.tender import Setup, Tender
from mechkit.readers.read import take_in
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry
from mechkit.registry.reader import ReadOptions
from mechkit.results.atomic import check_target
from mechkit.results.outcome import Outcome
from mechkit.results.saving import writer_for
from mechkit.running.by_owner import require_fit_for_owners
from mechkit.running.draws import say_which_seed
from mechkit.running.plan import Plan
from mechkit.running.settle import Pricing, settle


def run(
    mechanism: str | Mechanism,
    source: Any,
    *,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    reserve_per: str | None = None,
    pay_obliged: bool = False,
    by_owner: bool = False,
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
    """Run a mechanism on anything that `read` takes, and price the agents.

    - `reserve`: a public ceiling on the bid of each agent that has no reserve of its own. For buyers, a floor.
    - `reserve_per`: a public column of the input. Each agent's reserve is then `reserve` times its value there.
    - `by_owner`: pay each owner for all its agents together, so that no joint lie gains.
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
    - `settings`: the mechanism's own, such as `{"time_limit": 60}` for an exact one.
    - `reading`: the options of `read`, such as `bid="length"` or `start="depot"`.
    """
    chosen: Mechanism = registry().get(kinds.MECHANISM, mechanism)
    _refuse_misspelt(reading, chosen)
    if by_owner:
        require_fit_for_owners(chosen)
    plan = Plan(jobs=jobs, executor=executor, scheduler=scheduler, checkpoint=checkpoint, progress=progress)
    if checkpoint:
        check_target(Path(checkpoint), [source, reading.get("bids"), reading.get("nodes")])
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
    tender = Tender.of(
        chosen, settings, take_in(source, reserve_per, ignore_directions=ignore_directions, **reading), setup
    )
    say_which_seed([tender.mechanism], seed)
    outputs = [Path(path) for path in ([output] if isinstance(output, str | os.PathLike) else output)]
    for path in outputs:
        writer_for(path, tender.auction, has_tour=tender.mechanism.assemble is not None)
    outcome = settle(tender, Pricing(payments=payments, agents=agents, oracles=oracles), plan)
    _save_all(outcome, outputs)
    return outcome


def _save_all(outcome: Outcome, paths: list[Path]) -> None:
    """One file that fails costs neither the others nor the outcome."""
    failures = []
    for path in paths:
        try:
            outcome.save(path)
        except MechkitError as error:
            failures.append(error)
    if failures:
        others = ". The other outputs were written" * (len(failures) < len(paths))
        failures[0].args, failures[0].outcome = ("; ".join(map(str, failures)) + others,), outcome
        raise failures[0]


def _refuse_misspelt(reading: Mapping[str, Any], mechanism: Mechanism) -> None:
    for_reading = ["format", *attrs.fields_dict(ReadOptions)]
    for name in (name for name in reading if name not in for_reading):
        if name in mechanism.settings:
            raise InputError(f"{name} is a setting of {mechanism.name}: pass settings={{{name!r}: ...}}")
        known = [*inspect.signature(run).parameters, *for_reading]
        if name not in known and difflib.get_close_matches(name, known, cutoff=0.8):
            raise unknown_name("option", name, known)
