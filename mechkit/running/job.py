"""What a worker is sent, and what it does with it."""

import pickle
import threading
import time
import uuid
from typing import Any, Protocol

import attrs

from mechkit.core.stages.blame import describe
from mechkit.errors import ContractError, InputError, notice

_DELIVERED: dict[str, bytes] = {}
_THREAD = threading.local()


class UnsentError(ContractError):
    """A worker could not rebuild the task that it was sent."""


class Task(Protocol):
    """Work in numbered pieces that do not depend on each other: agents or owners to price, or draws to simulate."""

    def do(self, number: int, /) -> Any: ...


@attrs.frozen
class Job:
    """A task as bytes. cloudpickle carries the stages of a script or notebook along with it.

    The oracles' state stays behind, since attrs pickles no cached property.
    """

    token: str
    payload: bytes = attrs.field(repr=False)

    @classmethod
    def of(cls, task: Task) -> "Job":
        import cloudpickle

        try:
            return cls(uuid.uuid4().hex, cloudpickle.dumps(task))
        except Exception as error:
            raise InputError(f"{task!r} and its input cannot be sent to workers: {error}") from error

    @classmethod
    def if_possible(cls, task: Task) -> "Job | None":
        try:
            return cls.of(task)
        except InputError as error:
            notice(f"pricing on one core, since {error}")
            return None

    def deliver(self) -> None:
        """Store the payload on the worker that calls this, so that later batches need only the token."""
        _DELIVERED[self.token] = self.payload

    def withdraw(self) -> None:
        _DELIVERED.pop(self.token, None)


def do_batch(token: str, numbers: list[int], payload: bytes | None = None) -> tuple[list[Any], float]:
    """Return a batch's results and its seconds. Each thread has its own copy of the task, as oracles keep state."""
    if getattr(_THREAD, "token", None) != token:
        try:
            _THREAD.task, _THREAD.token = pickle.loads(payload or _DELIVERED[token]), token
        except Exception as error:
            raise UnsentError(
                f"a worker lacks something that the mechanism needs: {describe(error)}"
            ) from error
    began = time.perf_counter()
    return [_THREAD.task.do(number) for number in numbers], time.perf_counter() - began
