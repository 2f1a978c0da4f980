"""Where the pricing is done."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.values.curve import Curve
from mechkit.errors import InputError
from mechkit.running.checkpoint import Checkpoint
from mechkit.running.cluster import dask_workers
from mechkit.running.dispatch import Workers, borrowed_workers, dispatch
from mechkit.running.draws import Draws
from mechkit.running.job import Job
from mechkit.running.pool import cores, local_workers
from mechkit.running.progress import progress_bar

_SAMPLE_SECONDS = 0.5
_WORTH_WORKERS_SECONDS = 8
"""Workers take a second or two to start and to solve the network for themselves."""


@attrs.frozen(kw_only=True)
class Plan:
    jobs: int | None = None
    executor: Executor | None = None
    scheduler: Any = None
    checkpoint: str | os.PathLike[str] | None = None
    progress: bool = True

    def __attrs_post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, int) and self.jobs > 0):
            raise InputError(f"--jobs must be a whole number from 1, not {self.jobs!r}")
        if sum(choice is not None for choice in (self.jobs, self.executor, self.scheduler)) > 1:
            raise InputError("give only one of --jobs, --scheduler and an executor")

    def curves(self, draws: Draws, winners: list[int], fingerprint: Callable[[], str]) -> dict[int, Curve]:
        with ExitStack() as stack:
            store = (
                stack.enter_context(Checkpoint(Path(self.checkpoint), fingerprint()))
                if self.checkpoint
                else None
            )
            stored = store.verified(draws) if store else {}
            curves = {agent: stored[agent] for agent in winners if agent in stored}
            bar = stack.enter_context(progress_bar(len(winners), "pricing", self.progress, done=len(curves)))
            waiting = deque(agent for agent in winners if agent not in curves)
            for agent, curve in stack.enter_context(closing(self._priced(draws, waiting))):
                curves[agent] = curve
                if store:
                    store.add(agent, curve)
                bar.update()
        return curves

    def _priced(self, draws: Draws, waiting: deque[int]) -> Generator[tuple[int, Curve], None, None]:
        start = self._chosen_workers()
        job = Job.of(draws) if start and waiting else None
        if start is None and self.jobs is None:
            is_long = yield from _sample(draws, waiting)
            if is_long and cores() > 1 and (job := Job.if_possible(draws)):
                start = partial(local_workers, min(cores(), len(waiting)))
        if start and job:
            with start(job) as workers:
                yield from dispatch(workers, waiting)
        while waiting:
            yield _price_next(draws, waiting)

    def _chosen_workers(self) -> Callable[[Job], AbstractContextManager[Workers]] | None:
        if self.scheduler is not None:
            return partial(dask_workers, self.scheduler)
        if self.executor is not None:
            return partial(borrowed_workers, self.executor)
        return partial(local_workers, self.jobs) if self.jobs and self.jobs > 1 else None


def _sample(draws: Draws, waiting: deque[int]) -> Generator[tuple[int, Curve], None, bool]:
    """Price here until the rest looks long enough for workers, or nothing is left."""
    spans: list[float] = []
    while waiting:
        began = time.perf_counter()
        priced = _price_next(draws, waiting)
        spans.append(time.perf_counter() - began)
        yield priced
        if len(spans) > 2 and len(spans) & (len(spans) - 1) == 0:
            usual = sorted(spans)[:-2]  # the slowest two prepared the oracles
            if (
                sum(usual) > _SAMPLE_SECONDS
                and sum(usual) / len(usual) * len(waiting) > _WORTH_WORKERS_SECONDS
            ):
                return True
    return False


def _price_next(draws: Draws, waiting: deque[int]) -> tuple[int, Curve]:
    agent = waiting.popleft()
    return agent, draws.curve_from_bid(agent)
