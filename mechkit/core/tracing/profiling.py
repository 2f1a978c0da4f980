"""What one plain solve shows of the way in which a stage computes."""

import gc
import math
import sys
from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any

import attrs

from mechkit.core.stages.blame import is_library, package_of
from mechkit.core.values.bids import Bids

_INTEGERS = ("integers", "denominator", "tie_broken", "with_second_costs")
_SHORT_FLOATS = {"float32": 24, "f4": 24, "float16": 11, "bfloat16": 8}
"""The bits of precision of each short float type, by its name."""


@attrs.frozen
class SolveProfile:
    """How a stage computes. If it `reads_integers` it may use machine words, and if it `calls_library` a solver.

    `lines` counts the lines of Python that ran. Unlike time, that is the same on every machine.
    `float_bits` is the precision of the shortest floats that its code names or holds.
    """

    reads_integers: bool
    calls_library: bool
    lines: int
    float_bits: int


class _EnoughLines(BaseException):
    """The signal that breaks off a profiled solve. It is no `Exception`, so that it passes a stage's handlers."""


def profile_solve(solve: Callable[[Bids], object], bids: Bids, most_lines: float = math.inf) -> SolveProfile:
    """Profile one solve, for at most `most_lines`. It must not be the stage's first, which may import or compile."""
    lines, reads_integers, calls_library = 0, False, False
    own, bits_in = {"mechkit", "numpy"}, dict[CodeType, int]()

    class WatchedBids(Bids):
        def __getattribute__(self, name: str) -> Any:
            nonlocal reads_integers
            if name in _INTEGERS and sys._getframe(1).f_globals.get("__name__") != Bids.__module__:
                reads_integers = True
            return super().__getattribute__(name)

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal calls_library
        if frame.f_back and package_of(frame.f_back) == "mechkit":
            own.add(package_of(frame))  # the stage itself, which may be installed as a library is
        if package_of(frame) not in own and is_library(frame.f_code.co_filename):
            calls_library = True
        return None if frame.f_code.co_filename == __file__ else on_line

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal lines
        lines += 1
        if event == "return" and frame.f_code not in bits_in:
            is_stages = package_of(frame) in own - {"mechkit", "numpy"}
            bits_in[frame.f_code] = _float_bits(frame) if is_stages else sys.float_info.mant_dig
        if lines > most_lines:
            raise _EnoughLines
        return on_line

    watched, usual = WatchedBids(bids.integers, bids.denominator), sys.gettrace()
    was_collecting = gc.isenabled()
    gc.disable()  # a collection runs other libraries' callbacks, which would pass for the stage's calls
    sys.settrace(on_call)
    try:
        solve(watched)
    except _EnoughLines:
        pass
    finally:
        sys.settrace(usual)
        if was_collecting:
            gc.enable()
    return SolveProfile(
        reads_integers, calls_library, lines, min(bits_in.values(), default=sys.float_info.mant_dig)
    )


def _float_bits(frame: FrameType) -> int:
    code = frame.f_code
    names = [each for each in (*code.co_names, *code.co_consts) if isinstance(each, str)]
    names += [
        str(each.dtype).rpartition(".")[2] for each in frame.f_locals.values() if hasattr(type(each), "dtype")
    ]
    return min(
        (_SHORT_FLOATS[name] for name in names if name in _SHORT_FLOATS), default=sys.float_info.mant_dig
    )
