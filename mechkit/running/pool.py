"""Worker processes on this machine. loky starts them without running the user's script again."""

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import Any

from mechkit.running.dispatch import Workers
from mechkit.running.job import Job, do_batch


@cache
def cores() -> int:
    """Return the number of usable cores, within the limits of affinity and of a container."""
    import loky

    return int(loky.cpu_count())


@contextmanager
def local_workers(count: int, job: Job) -> Iterator[Workers]:
    from multiprocessing import Pipe, resource_tracker

    import loky

    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # started with the first worker, it would lift `_interrupts_held`'s mask
    lifeline, held_end = Pipe(duplex=False)
    executor = loky.ProcessPoolExecutor(count, initializer=_settle_in, initargs=(job, lifeline))

    def submit(numbers: list[int]) -> Future[Any]:
        with _interrupts_held():
            future: Future[Any] = executor.submit(do_batch, job.token, numbers)
        return future

    try:
        yield Workers(submit, lambda: count, (BrokenExecutor, loky.BrokenProcessPool))
    finally:
        executor.shutdown(kill_workers=True)
        held_end.close()
        lifeline.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold Ctrl-C back while a submission starts the workers, since a half-started pool could not be shut down."""
    heard: list[int] = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread() and callable(
            signal.getsignal(signal.SIGINT)
        ):
            # A mask is not enough for this process, since another thread would take the signal.
            handler = signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
            stack.callback(signal.signal, signal.SIGINT, handler)
        if hasattr(signal, "pthread_sigmask"):
            # Workers inherit the mask, so Ctrl-C cannot catch one while it is importing.
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield
    if heard:
        signal.raise_signal(signal.SIGINT)


def _settle_in(job: Job, lifeline: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    threading.Thread(target=_leave_with, args=(lifeline,), daemon=True).start()
    job.deliver()


def _leave_with(lifeline: Any) -> None:
    """Exit when the parent's end of the pipe closes. A parent that is killed cannot dismiss its workers."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
