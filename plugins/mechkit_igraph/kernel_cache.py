"""Numba's cache, made forgiving: what cannot be loaded is compiled again, and what cannot be saved is not."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, serialize


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Cache entries with a checksum, since damaged machine code could load, and then crash or compute wrongly."""

    def reduce(self, result: Any) -> tuple[int, bytes]:
        payload = serialize.dumps(super().reduce(result))
        return zlib.crc32(payload), payload

    def rebuild(self, context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, payload = stored
        return super().rebuild(context, pickle.loads(payload)) if checksum == zlib.crc32(payload) else None


class ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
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
