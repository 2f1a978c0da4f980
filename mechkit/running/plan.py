"""Where the work is done."""

import time
from collections import deque
from collections.abc import Callable, Collection, Generator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from mechkit.core.composition.algorithm import compositions_in
from mechkit.core.oracles.trace import trace
from mechkit.core.values.curve import Curve
from mechkit.errors import notice, notice_once
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.running.checkpoint import Checkpoint
from mechkit.running.cluster import dask_workers
from mechkit.running.dispatch import Workers, borrowed_workers, dispatch
from mechkit.running.draws import Draws
from mechkit.running.fingerprint import Fingerprint
from mechkit.running.job import Job, Task, UnsentError
from mechkit.running.pool import cores, local_workers
from mechkit.running.progress import progress_bar

_SAMPLE_SECONDS = 0.5
_WORTH_WORKERS_SECONDS = 8
"""Workers take a second or two to start and to solve the problem for themselves."""
_MINUTES_SECONDS = 120
_FASTER_WAYS = (
    "pricing will take minutes, since it runs the stage several times for each winner. If the rule is greedy, "
    "mechkit_greedy.greedy or mechkit_greedy.clock prices it far sooner (docs/greedy.md)"
)


def checkpoint_of(prepared: PreparedAuction, draws: Draws) -> AbstractContextManager[Checkpoint | None]:
    if not prepared.options.checkpoint:
        return nullcontext()
    return Checkpoint(
        Path(prepared.options.checkpoint), Fingerprint.of(prepared, draws.ways[0].allocation), draws
    )


def find_curves(
    options: Options, draws: Draws, winners: list[int], store: Checkpoint | None
) -> dict[int, Curve]:
    curves = {agent: store.curves[agent] for agent in winners if agent in store.curves} if store else {}
    with closing(finished(options, draws, winners, curves, "agents")) as results:
        began, to_do = time.perf_counter(), len(winners) - len(curves)
        is_rerun = any(trace in each.pricing_oracles for each in compositions_in(draws.ways[0].rule))
        for done, (agent, curve) in enumerate(results, 1):
            spent = time.perf_counter() - began
            if is_rerun and spent > _WORTH_WORKERS_SECONDS and spent / done * to_do > _MINUTES_SECONDS:
                notice_once(_FASTER_WAYS)
            curves[agent] = curve
            if store:
                store.add(agent, curve)
    return curves


def finished(
    options: Options,
    task: Task,
    numbers: Sequence[int],
    known: Collection[int],
    unit: str,
    label: str = "pricing",
) -> Generator[tuple[int, Any], None, None]:
    """Yield each piece that is not yet `known` as its number and its result, and show a progress bar."""
    known = set(known)
    waiting = deque(number for number in numbers if number not in known)
    with (
        progress_bar(len(numbers), label, options.progress, len(known), unit) as bar,
        closing(_worked_off(options, task, waiting)) as results,
    ):
        for result in results:
            yield result
            bar.update()


def _worked_off(options: Options, task: Task, waiting: deque[int]) -> Generator[tuple[int, Any], None, None]:
    start = _chosen_workers(options)
    job = Job.of(task) if start and waiting else None
    if is_automatic := start is None and options.jobs is None:
        is_long = yield from _sample(task, waiting)
        if is_long and cores() > 1 and (job := Job.if_possible(task)):
            start = partial(local_workers, min(cores(), len(waiting)))
    if start and job:
        try:
            with start(job) as workers:
                yield from dispatch(workers, waiting)
        except UnsentError as error:
            if not is_automatic:
                raise
            notice(f"working on one core, since {error}")
    while waiting:
        yield _do_next(task, waiting)


def _chosen_workers(options: Options) -> Callable[[Job], AbstractContextManager[Workers]] | None:
    if options.scheduler is not None:
        return partial(dask_workers, options.scheduler)
    if options.executor is not None:
        return partial(borrowed_workers, options.executor)
    return partial(local_workers, options.jobs) if options.jobs and options.jobs > 1 else None


def _sample(task: Task, waiting: deque[int]) -> Generator[tuple[int, Any], None, bool]:
    """Work in this process until the rest looks long enough for workers, and return whether it does."""
    spans: list[float] = []
    while waiting:
        began = time.perf_counter()
        done = _do_next(task, waiting)
        spans.append(time.perf_counter() - began)
        yield done
        if len(spans) > 2 and len(spans) & (len(spans) - 1) == 0:
            usual = sorted(spans)[:-2]  # the slowest two prepared the oracles
            if (
                sum(usual) > _SAMPLE_SECONDS
                and sum(usual) / len(usual) * len(waiting) > _WORTH_WORKERS_SECONDS
            ):
                return True
    return False


def _do_next(task: Task, waiting: deque[int]) -> tuple[int, Any]:
    number = waiting.popleft()
    return number, task.do(number)
