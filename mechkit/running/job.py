"""What a worker is sent, and what it does with it."""

import pickle
import threading
import time
import uuid

import attrs

from mechkit.core.stages.blame import describe
from mechkit.core.values.curve import Curve
from mechkit.errors import ContractError, InputError, notice
from mechkit.running.draws import Draws

_DELIVERED: dict[str, bytes] = {}
_THREAD = threading.local()


@attrs.frozen
class Job:
    """The pricers as bytes. cloudpickle carries the stages of a script or notebook along with it."""

    token: str
    payload: bytes = attrs.field(repr=False)

    @classmethod
    def of(cls, draws: Draws) -> "Job":
        import cloudpickle

        try:
            return cls(uuid.uuid4().hex, cloudpickle.dumps(draws.unprepared()))
        except Exception as error:
            raise InputError(
                f"{draws.drawn.rule!r} and its input cannot be sent to workers: {error}"
            ) from error

    @classmethod
    def if_possible(cls, draws: Draws) -> "Job | None":
        try:
            return cls.of(draws)
        except InputError as error:
            notice(f"pricing on one core, since {error}")
            return None

    def deliver(self) -> None:
        """Run on a worker, so that later batches need only the token."""
        _DELIVERED[self.token] = self.payload

    def withdraw(self) -> None:
        _DELIVERED.pop(self.token, None)


def price_batch(token: str, agents: list[int], payload: bytes | None = None) -> tuple[list[Curve], float]:
    """The curves, and the seconds that they took. Each thread has its own copy, since oracles keep state."""
    if getattr(_THREAD, "token", None) != token:
        try:
            _THREAD.draws, _THREAD.token = pickle.loads(payload or _DELIVERED[token]), token
        except Exception as error:
            raise ContractError(
                f"a worker lacks something that the mechanism needs: {describe(error)}"
            ) from error
    began = time.perf_counter()
    return [_THREAD.draws.curve_from_bid(agent) for agent in agents], time.perf_counter() - began
