"""Two ways to run a kernel: compiled by Numba on machine integers, or as the plain Python that it is.

The plain way needs no compilation and cannot overflow, so small jobs and huge numbers take it. A kernel works on
what `numbers` and `records` make, and allocates nothing.
"""

import threading
import types
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, Protocol, TypeVar

import numpy as np

from mechkit.core.tracing.number import Traced
from mechkit.errors import notice

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
INDEX, AMOUNT = np.int32, np.int64
NONE = -1

_STEPS: list[Callable[..., Any]] = []
_OPTIONS = {"_nrt": False, "error_model": "numpy"}  # without allocation, reference counts are pure cost
_LOCK = threading.Lock()


def step(function: Kernel) -> Kernel:
    """Marks a function that kernels call."""
    _STEPS.append(function)
    return function


class Engine(Protocol):
    def kernel(self, function: Kernel) -> Kernel: ...

    def numbers(self, values: Any) -> Any:
        """An array of these values or, given a count, of that many zeros."""

    def records(self, count: int, fields: Mapping[str, type], /, **columns: Any) -> Any:
        """An array of records. A field takes its column, or the one value given for it, or else `NONE`."""

    def copy(self, source: Any, target: Any = None) -> Any:
        """A copy of records, made in `target` if that saves time."""


class Plain:
    def kernel(self, function: Kernel) -> Kernel:
        return function

    def numbers(self, values: Any) -> Any:
        if isinstance(values, int):
            return [0] * values
        return values.tolist() if isinstance(values, np.ndarray) else list(values)

    def records(self, count: int, fields: Mapping[str, type], /, **columns: Any) -> Any:
        same = dict.fromkeys(fields, NONE) | {
            name: one for name, one in columns.items() if isinstance(one, int)
        }
        made = [types.SimpleNamespace(**same) for _ in range(count)]
        for name, column in columns.items():
            if not isinstance(column, int):
                for record, value in zip(made, self.numbers(column), strict=True):
                    setattr(record, name, value)
        return made

    def copy(self, source: Any, target: Any = None) -> Any:
        return [types.SimpleNamespace(**vars(record)) for record in source]


class Compiled:
    def kernel(self, function: Kernel) -> Kernel:
        with _LOCK:
            compiled: Kernel = _compile(function)
        return compiled

    def numbers(self, values: Any) -> Any:
        return np.zeros(values, AMOUNT) if isinstance(values, int) else np.array(values, AMOUNT)

    def records(self, count: int, fields: Mapping[str, type], /, **columns: Any) -> Any:
        made = np.zeros(count, np.dtype(list(fields.items()), align=True))
        for name, kind in fields.items():
            made[name] = np.asarray(columns.get(name, NONE), kind)
        return made

    def copy(self, source: Any, target: Any = None) -> Any:
        target = np.empty_like(source) if target is None else target
        np.copyto(
            target.view(np.uint8), source.view(np.uint8)
        )  # as bytes: numpy copies records field by field
        return target


def are_plain(weights: Sequence[int]) -> bool:
    """False if a traced bid is among them. Only plain Python can follow that."""
    return not any(isinstance(weight, Traced) for weight in weights if type(weight) is not int)


def choose_engine(size: int, compile_from: int, fits: bool) -> Engine:
    """`fits` says that no number can outgrow a machine integer."""
    return Compiled() if size >= compile_from and fits else Plain()


@cache
def _say_once(text: str) -> None:
    notice(text)


@cache
def _compile(function: Any) -> Any:
    from numba.extending import register_jitable

    from mechkit.backends.fast.compiling import compiled

    while _STEPS:
        # A call would copy the description of every array in the state.
        register_jitable(forceinline=True, **_OPTIONS)(_STEPS.pop())
    text = "compiling the fast solvers, which takes some seconds; later runs reuse the result"
    return compiled(function, lambda: _say_once(text), nogil=True, **_OPTIONS)
