"""Workers of a Dask cluster. Dask itself runs a lost worker's batches again."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from mechkit.errors import InputError, notice
from mechkit.extras import optional
from mechkit.running.dispatch import Workers
from mechkit.running.job import Job, do_batch

_CONNECT_SECONDS = 10


@contextmanager
def dask_workers(address: Any, job: Job) -> Iterator[Workers]:
    """Use the Dask cluster at this address. A `Client` in place of the address is used as it is, and left open."""
    distributed = optional("distributed", "dask", "--scheduler")

    class Delivery(distributed.WorkerPlugin):  # type: ignore[misc, name-defined]
        """The plugin that delivers the job. Dask sends it once to each worker, those that join later included."""

        name = f"mechkit-{job.token}"

        def setup(self, worker: Any) -> None:
            job.deliver()

        def teardown(self, worker: Any) -> None:
            job.withdraw()

    is_borrowed = isinstance(address, distributed.Client)
    if is_borrowed and address.status != "running":
        raise InputError(f"the Dask client is {address.status}")
    try:
        client = (
            address
            if is_borrowed
            else distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        )
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with nullcontext() if is_borrowed else client:
        try:
            try:
                client.register_plugin(Delivery())
            except ImportError as error:
                raise InputError(
                    f"the Dask scheduler and workers need mechkit-truthful installed: {error}"
                ) from None
            if not client.nthreads():
                notice(f"the scheduler at {address} has no workers yet; waiting for some")
            executor = client.get_executor(pure=False)
            yield Workers(
                lambda numbers: executor.submit(do_batch, job.token, numbers),
                lambda: sum(client.nthreads().values()),
                (distributed.KilledWorker, CancelledError, OSError),
            )
        finally:
            with suppress(Exception):  # the scheduler may be gone, and that error matters more
                client.unregister_worker_plugin(Delivery.name)
