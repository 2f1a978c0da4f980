"""Handing out a task's pieces in batches, to any executor."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from typing import Any

import attrs

from mechkit.errors import MechkitError
from mechkit.running.job import Job, do_batch

_BATCH_SECONDS = 0.4
"""A batch's duration: long enough to hide the overhead, and short enough for smooth progress and a quick stop."""


@attrs.frozen
class Workers:
    """A pool of workers. `submit` starts a batch. `count` guesses how many can run at once, and may change."""

    submit: Callable[[list[int]], Future[Any]]
    count: Callable[[], int]
    lost: tuple[type[BaseException], ...] = (BrokenExecutor, CancelledError)


@contextmanager
def borrowed_workers(executor: Executor, job: Job) -> Iterator[Workers]:
    """Use the caller's executor. It offers no way to reach each worker once, so the payload goes with every batch."""
    count = getattr(executor, "_max_workers", 32)
    yield Workers(lambda numbers: executor.submit(do_batch, job.token, numbers, job.payload), lambda: count)


def dispatch(workers: Workers, waiting: deque[int]) -> Iterator[tuple[int, Any]]:
    running: dict[Future[Any], list[int]] = {}
    size = 1
    try:
        while waiting or running:
            places = 2 * max(workers.count(), 1)  # one batch at work, and one ready
            while waiting and len(running) < places:
                batch = [waiting.popleft() for _ in range(min(size, 1 + len(waiting) // (places + 1)))]
                running[workers.submit(batch)] = batch
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                (results, seconds), batch = future.result(), running.pop(future)
                size = max(1, min(2 * size, int(_BATCH_SECONDS * len(batch) / max(seconds, 1e-6))))
                yield from zip(batch, results, strict=True)
    except workers.lost as error:
        raise MechkitError(
            f"the workers were lost ({type(error).__name__}), perhaps for want of memory. "
            "Try fewer; with --checkpoint FILE, a run keeps what it has done"
        ) from error
    finally:
        for future, batch in running.items():
            future.cancel()
            waiting.extend(batch)
