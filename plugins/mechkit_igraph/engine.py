"""Three ways to run a kernel: compiled by Numba on integers of 64 or of 128 bits, or as the plain Python that it is.

The plain way needs no compilation and cannot overflow, so small jobs and huge numbers take it. A kernel works on
what `numbers`, `amounts` and `records` make, and allocates nothing.
"""

import threading
import types
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from mechkit import notice

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
Vertices = Sequence[int] | NDArray[np.int64]
INDEX, COUNT, AMOUNT = np.int32, np.int64, int
"""The kinds of field. An amount is as wide as its engine makes it."""
NONE = -1

_STEPS: list[Callable[..., Any]] = []
_OPTIONS = {"_nrt": False, "error_model": "numpy"}  # without allocation, reference counts are pure cost
_LOCK = threading.Lock()


def step(function: Kernel) -> Kernel:
    """Mark a function that kernels call."""
    _STEPS.append(function)
    return function


def as_index(amount: int) -> int:
    """Return an index that was kept among amounts. This and `copy_record` have compiled forms of their own."""
    return amount


def copy_record(source: Any, target: Any, position: int) -> None:
    vars(target[position]).update(vars(source[position]))


class Engine(Protocol):
    def kernel(self, function: Kernel) -> Kernel: ...

    def numbers(self, values: Any) -> Any:
        """Return an array of these values or, given a count, of that many zeros."""

    def amounts(self, values: Any) -> Any:
        """Return an array as `numbers` does, but wide enough for weights and duals."""

    def records(self, count: int, fields: Mapping[str, type], /, **columns: Any) -> Any:
        """Return an array of records. A field takes its column, or the one value given for it, or else `NONE`."""

    def copy(self, source: Any, target: Any = None) -> Any:
        """Return a copy of the records, made in `target` if that saves time."""


class Plain:
    def kernel(self, function: Kernel) -> Kernel:
        return function

    def numbers(self, values: Any) -> Any:
        if isinstance(values, int):
            return [0] * values
        return values.tolist() if isinstance(values, np.ndarray) else list(values)

    amounts = numbers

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
        return np.zeros(values, COUNT) if isinstance(values, int) else np.array(values, COUNT)

    def amounts(self, values: Any) -> Any:
        return self.numbers(values)

    def records(self, count: int, fields: Mapping[str, type], /, **columns: Any) -> Any:
        amount = self.amounts(0).dtype
        made = np.zeros(
            count,
            np.dtype(
                [(name, amount if kind is AMOUNT else kind) for name, kind in fields.items()], align=True
            ),
        )
        for name, kind in fields.items():
            column = columns.get(name, NONE)
            made[name] = (
                self.amounts([column] if isinstance(column, int) else column) if kind is AMOUNT else column
            )
        return made

    def copy(self, source: Any, target: Any = None) -> Any:
        target = np.empty_like(source) if target is None else target
        np.copyto(target.view(np.uint8), source.view(np.uint8))  # or numpy would copy field by field
        return target


class CompiledWide(Compiled):
    def amounts(self, values: Any) -> Any:
        from mechkit_igraph import wide

        array = (
            np.zeros(values, wide.DTYPE)
            if isinstance(values, int)
            else wide.packed(Plain().numbers(values)).copy()
        )
        return array.view(wide.WideArray)

    def records(self, count: int, fields: Mapping[str, type], /, **columns: Any) -> Any:
        from mechkit_igraph import wide

        return super().records(count, fields, **columns).view(wide.WideArray)


def are_plain(weights: Sequence[int]) -> bool:
    """Return whether no weight is a traced bid, which only plain Python can follow."""
    return all(issubclass(type(weight), int | np.integer) for weight in weights if type(weight) is not int)


def choose_engine(size: int, compile_from: int, largest: int | None) -> Engine:
    """Return the engine for a job of this size, in which no amount outgrows `largest` (None if that is not known)."""
    if size < compile_from or largest is None or largest >= 2**127:
        return Plain()
    kind = Compiled if largest < 2**63 else CompiledWide
    return kind() if _works(kind) else Plain()


@cache
def _works(kind: type[Compiled]) -> bool:
    """Return whether a tiny kernel runs on this engine. Kernels use private parts of Numba, which it may drop."""
    try:
        engine = kind()
        records = engine.records(1, {"amount": AMOUNT}, amount=3)
        engine.kernel(_trial)(records, engine.amounts([0]))
    except Exception as error:  # Numba's own errors share no narrower base with those of a missing name
        cause = f"{type(error).__name__}: {error}".partition("\n")[0]
        say_once(f"the solvers run as plain Python, which is much slower, since Numba failed with {cause}")
        return False
    return True


def _trial(records: Any, amounts: Any) -> Any:
    copy_record(records, records, as_index(amounts[0]))
    return records[0].amount + amounts[0]


@cache
def say_once(text: str) -> None:
    notice(text)


@cache
def _compile(function: Any) -> Any:
    from numba.extending import register_jitable

    from mechkit_igraph.compiling import compiled

    while _STEPS:
        # A call would copy the description of every array in the state.
        register_jitable(forceinline=True, **_OPTIONS)(_STEPS.pop())
    text = "compiling the fast solvers, which takes some seconds; later runs reuse the result"
    return compiled(function, lambda: say_once(text), nogil=True, **_OPTIONS)
