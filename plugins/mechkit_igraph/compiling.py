"""Handing a kernel to Numba."""

import hashlib
import types
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba import extending

from mechkit_igraph.engine import as_index, copy_record, say_once


def _copy_record(source, target, position):  # type: ignore[no-untyped-def]
    target[position] = source[position]


extending.overload(copy_record, jit_options={"_nrt": False, "forceinline": True})(
    lambda source, target, position: _copy_record
)
extending.overload(as_index)(
    lambda amount: (lambda amount: amount) if isinstance(amount, numba.types.Integer) else None
)


def compiled(function: Any, announce: Callable[[], None], **options: Any) -> Any:
    """Return the function under Numba, with a cache if possible. `announce` is called when Numba really compiles."""
    # Numba's cache watches only the kernel's own file. A name that depends on all of them keeps it fresh.
    named = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    named.__qualname__ = f"{function.__name__}_{_digest_of_sources()}"
    dispatcher = numba.njit(named, **options)
    try:
        from mechkit_igraph.kernel_cache import ForgivingCache

        ours = ForgivingCache(named, announce)
        del dispatcher._cache  # this fails if Numba no longer keeps its cache there  # noqa: SLF001
        dispatcher._cache = ours  # what `cache=True` does  # noqa: SLF001
    except (RuntimeError, OSError):  # there is nowhere to write one
        announce()
    except (ImportError, AttributeError, TypeError):
        say_once(
            f"Numba {numba.__version__} lacks the cache that mechkit uses, so each run compiles the solvers again"
        )
    return dispatcher


@cache
def _digest_of_sources() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:10]
