"""Numba's cache, made forgiving: what cannot be loaded is compiled again, and what cannot be saved is not."""

import hashlib
import pickle
import types
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba import extending
from numba.core import caching, serialize

from mechkit.backends.fast.engine import as_index, copy_record


def _copy_record(source, target, position):  # type: ignore[no-untyped-def]
    target[position] = source[position]


extending.overload(copy_record, jit_options={"_nrt": False, "forceinline": True})(
    lambda source, target, position: _copy_record
)
extending.overload(as_index)(
    lambda amount: (lambda amount: amount) if isinstance(amount, numba.types.Integer) else None
)


def compiled(function: Any, announce: Callable[[], None], **options: Any) -> Any:
    """`announce` is called when Numba really compiles."""
    # Numba's cache watches only the kernel's own file. A name that depends on all of them keeps it fresh.
    named = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    named.__qualname__ = f"{function.__name__}_{_digest_of_sources()}"
    dispatcher = numba.njit(named, **options)
    try:
        dispatcher._cache = _Forgiving(named, announce)  # what `cache=True` does, with a cache of ours
    except (RuntimeError, OSError):  # there is nowhere to write one
        announce()
    return dispatcher


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code could load, and then crash or compute wrongly."""

    def reduce(self, result: Any) -> tuple[int, bytes]:
        payload = serialize.dumps(super().reduce(result))
        return zlib.crc32(payload), payload

    def rebuild(self, context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, payload = stored
        return super().rebuild(context, pickle.loads(payload)) if checksum == zlib.crc32(payload) else None


class _Forgiving(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def __init__(self, function: Any, announce: Callable[[], None]) -> None:
        super().__init__(function)
        self._announce = announce

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            found = None
            with suppress(OSError):
                self.flush()
        if found is None:
            self._announce()
        return found

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):  # saving reads the index too
            super().save_overload(signature, result)


@cache
def _digest_of_sources() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:10]
