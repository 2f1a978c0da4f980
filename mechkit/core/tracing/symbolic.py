"""What every symbolic number shares, whether it follows one bid for a payment or all bids for a proof."""

import dis
import math
import numbers
from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import Any

from mechkit.core.tracing.leftovers import make_plain_afterwards
from mechkit.core.tracing.trace import caller

_HERE = __package__ or ""


def _escaping(how: str) -> Callable[..., Any]:
    def escape(self: "SymbolicNumber", *others: Any) -> Any:
        self._trace.escape(how)

    return escape


class SymbolicNumber:
    """A number that depends on bids, and acts as the `int` or `Fraction` that a plain run would have in its place.

    It is neither's subclass, because C code would then read its value unseen. A subclass writes the comparisons,
    `+`, `*`, `math.floor`, `//`, `round` and the abstract methods, and the other operations follow from those.

    Its `_trace` stands for the run. Whatever cannot be followed calls `_trace.escape(how, rounds=False)`, which must
    raise. Once `_trace.is_over`, the number acts as its plain value.
    """

    __slots__ = ("_trace",)
    __array_ufunc__ = None  # numpy then leaves the operation to this class
    _is_whole = False
    _trace: Any

    def __init_subclass__(cls) -> None:
        if cls.__hash__ is None:  # Python drops it from a class that writes ==
            cls.__hash__ = SymbolicNumber.__hash__
        make_plain_afterwards(cls, SymbolicNumber)

    @classmethod
    def whole_kind(cls) -> Any:
        """Return a new subclass that acts as `int`. It has that name too, on which some libraries rely."""
        return type("int", (cls,), {"__slots__": (), "__module__": "builtins", "_is_whole": True})

    @abstractmethod
    def _plain(self) -> int | Fraction:
        """Return its value at bids that give the same run."""

    @abstractmethod
    def _over(self, other: Any) -> Any:
        """Return it divided by another number, exactly."""

    @abstractmethod
    def _inverse(self) -> Any:
        """Return 1 divided by it, exactly."""

    def _operand(self, other: Any) -> Any:
        """Return the other operand as an exact number, or NotImplemented if it is no number."""
        if type(other) is int or isinstance(other, SymbolicNumber | Fraction):
            return other
        if isinstance(other, numbers.Integral):
            return int(other)
        if isinstance(other, numbers.Number) or hasattr(other, "__array__"):
            are_integers = (
                isinstance(self, int) and getattr(getattr(other, "dtype", None), "kind", "f") in "iub"
            )
            self._trace.escape("mixes a bid with a float or an array", rounds=not are_integers)
        return NotImplemented

    def __truediv__(self, other: Any) -> Any:
        if isinstance(self, int) and isinstance(other, numbers.Integral):
            self._trace.escape("divides one integer by another, which gives a float", rounds=True)
        return self._over(other)

    def __rtruediv__(self, other: Any) -> Any:
        if isinstance(self, int) and isinstance(other, numbers.Integral):
            self._trace.escape("divides one integer by another, which gives a float", rounds=True)
        return self._inverse() * other

    def __float__(self) -> float:
        frame = caller(_HERE)
        if not _only_asks_if_finite(frame.f_code, frame.f_lasti):
            self._trace.escape("computes in floats", rounds=True)
        return 0.0

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` answers as in a plain run, except to `Fraction`, which must leave the arithmetic to us."""
        if caller(_HERE, "abc").f_globals.get("__name__") == "fractions":
            return type(self)
        return int if self._is_whole else Fraction

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and (hasattr(Fraction, name) or hasattr(int, name)):
            if self._trace.is_over:
                return getattr(self._plain(), name)
            self._trace.escape(f"reads a bid's {name}")
        raise AttributeError(name)

    __hash__ = _escaping("hashes a bid")
    __index__ = _escaping("hands a bid to code that wants a plain integer")
    __repr__ = __format__ = __reduce_ex__ = _escaping("turns a bid into text")
    __pow__ = __rpow__ = _escaping("takes a power of a bid")
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = _escaping("looks at a bid's bits")


_DERIVED: dict[str, Callable[..., Any]] = {
    "sub": lambda self, other: self + -other,
    "rsub": lambda self, other: -self + other,
    "neg": lambda self: self * -1,
    "abs": lambda self: self if self > 0 else -self,
    "bool": lambda self: self != 0,
    "ceil": lambda self: -math.floor(-self),
    "rfloordiv": lambda self, other: math.floor(self._inverse() * other),
    "mod": lambda self, other: self - self // other * other,
    "rmod": lambda self, other: other - other // self * self,
    "divmod": lambda self, other: (self // other, self % other),
    "lshift": lambda self, bits: self * (1 << bits),
    "rshift": lambda self, bits: self // (1 << bits),
    **dict.fromkeys(["int", "trunc"], lambda self: math.floor(self) if self > 0 else math.ceil(self)),
    **dict.fromkeys(["pos", "copy", "deepcopy"], lambda self, *memo: self),
}
for _name, _method in _DERIVED.items():
    setattr(SymbolicNumber, f"__{_name}__", _method)

make_plain_afterwards(SymbolicNumber, SymbolicNumber)


@lru_cache(maxsize=256)
def _only_asks_if_finite(code: CodeType, offset: int) -> bool:
    """Whether the call at this place is one of `isnan`, `isinf` or `isfinite`, to which every bid is alike."""
    steps = [step for step in dis.get_instructions(code) if step.offset <= offset]
    call, callee = _start(steps[-1]), None
    for step, following in pairwise(steps):
        if "LOAD_FAST" in step.opname and isinstance(step.argval, tuple):
            # From Python 3.13, a superinstruction does two steps on local names, and has the position of the first.
            # If the second loads a function to be called, the PUSH_NULL after it has that function's position.
            if following.opname == "PUSH_NULL" and _start(following) == call:
                callee = step.argval[1]
        elif step.opname.startswith("LOAD") and _start(step) == call:
            callee = step.argval
    return call is not None and callee in ("isnan", "isinf", "isfinite")


def _start(step: dis.Instruction) -> tuple[int | None, int] | None:
    """Return the line and column at which the instruction's expression starts, if Python has kept them."""
    if step.positions is None or step.positions.col_offset is None:
        return None
    return step.positions.lineno, step.positions.col_offset
