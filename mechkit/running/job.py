"""What a worker is sent, and what it does with it."""

import pickle
import threading
import time
import uuid

import attrs

from mechkit.core.curve import Curve
from mechkit.core.parts import describe
from mechkit.core.pricer import Pricer
from mechkit.errors import ContractError, InputError, notice

_DELIVERED: dict[str, bytes] = {}
_THREAD = threading.local()


@attrs.frozen
class Job:
    """A pricer as bytes. cloudpickle carries the stages of a script or notebook along with it."""

    token: str
    payload: bytes = attrs.field(repr=False)

    @classmethod
    def of(cls, pricer: Pricer) -> "Job":
        import cloudpickle

        try:
            return cls(uuid.uuid4().hex, cloudpickle.dumps(attrs.evolve(pricer)))  # without prepared oracles
        except Exception as error:
            raise InputError(
                f"{pricer.mechanism!r} and its input cannot be sent to workers: {error}"
            ) from error

    @classmethod
    def if_possible(cls, pricer: Pricer) -> "Job | None":
        try:
            return cls.of(pricer)
        except InputError as error:
            notice(f"pricing on one core, since {error}")
            return None

    def deliver(self) -> None:
        """Run on a worker, so that later batches need only the token."""
        _DELIVERED[self.token] = self.payload

    def withdraw(self) -> None:
        _DELIVERED.pop(self.token, None)


def price_batch(token: str, agents: list[int], payload: bytes | None = None) -> tuple[list[Curve], float]:
    """The curves, and the seconds that they took. Each thread has its own pricer, since oracles keep state."""
    if getattr(_THREAD, "token", None) != token:
        try:
            _THREAD.pricer, _THREAD.token = pickle.loads(payload or _DELIVERED[token]), token
        except Exception as error:
            raise ContractError(
                f"a worker lacks something that the mechanism needs: {describe(error)}"
            ) from error
    began = time.perf_counter()
    return [_THREAD.pricer.curve_from_bid(agent) for agent in agents], time.perf_counter() - began
