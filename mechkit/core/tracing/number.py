"""A number that depends on one bid z, and acts as the `int` or `Fraction` that a plain run would have there.

It is neither's subclass, because C code would then read its value unseen.
"""

import dis
import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import Any, NoReturn

from mechkit.core.tracing.leftovers import make_plain_afterwards
from mechkit.core.tracing.trace import Trace, caller

_HERE = __package__ or ""
_FLOATS = "computes in floats"


def traced(trace: Trace, constant: Any, slope: Any, pole: Fraction | None = None) -> Any:
    """Return constant + slope * z, or constant + slope / (z - pole). It acts as an int if `constant` is one."""
    if not slope:
        return constant
    return (_Whole if type(constant) is int else Traced)(trace, constant, slope, pole)


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[["Traced", Any], Any]:
    def compare(self: "Traced", other: Any) -> Any:
        if type(other) not in _EXACT and isinstance(other, float):  # Python compares with a float exactly
            return compare(self, Fraction(other)) if math.isfinite(other) else holds(0, other)
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        constant, slope = (other._constant, self._like(other)) if type(other) in _TRACED else (other, 0)
        constant, slope, pole, sign = (
            self._constant - constant,
            self._slope - slope,
            self._pole,
            self._trace.sign,
        )
        if pole is None or not slope:
            return holds(sign(constant, slope), 0)
        return holds(sign(slope - constant * pole, constant) * sign(-pole, 1), 0)

    return compare


def _escaping(how: str, rounds: bool = False) -> Callable[..., NoReturn]:
    def escape(self: "Traced", *others: Any) -> NoReturn:
        self._trace.escape(how, rounds)

    return escape


class Traced:
    __slots__ = ("_constant", "_pole", "_slope", "_trace")
    __array_ufunc__ = None  # numpy then leaves the operation to this class

    def __init__(self, trace: Trace, constant: Any, slope: Any, pole: Fraction | None) -> None:
        self._trace, self._constant, self._slope, self._pole = trace, constant, slope, pole

    def _plain(self) -> int | Fraction:
        bid, pole = self._trace.some_bid(), self._pole
        value: Fraction = self._constant + self._slope * (bid if pole is None else 1 / (bid - pole))
        return int(value) if type(self) is _Whole else value

    def _operand(self, other: Any) -> Any:
        if type(other) in _EXACT or isinstance(other, Fraction):
            return other
        if isinstance(other, numbers.Integral):
            return int(other)
        if isinstance(other, numbers.Number) or hasattr(other, "__array__"):
            are_integers = (
                isinstance(self, int) and getattr(getattr(other, "dtype", None), "kind", "f") in "iub"
            )
            self._trace.escape("mixes a bid with a float or an array", rounds=not are_integers)
        return NotImplemented

    def _like(self, other: "Traced") -> Any:
        if other._pole != self._pole:
            self._trace.escape("combines a bid with a quotient by that bid")
        return other._slope

    def __add__(self, other: Any) -> Any:
        if type(other) in _TRACED:
            constant, slope = self._constant + other._constant, self._slope + self._like(other)
            return traced(self._trace, constant, slope, self._pole)
        if isinstance(other, float) and math.isinf(other):
            return other
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        return traced(self._trace, self._constant + other, self._slope, self._pole)

    def __mul__(self, other: Any) -> Any:
        if type(other) in _TRACED:
            self._trace.escape("multiplies a bid by itself")
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        return traced(self._trace, self._constant * other, self._slope * other, self._pole)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(self, int) and isinstance(other, numbers.Integral):
            self._trace.escape("divides one integer by another, which gives a float", rounds=True)
        return self._over(other)

    def __rtruediv__(self, other: Any) -> Any:
        if isinstance(self, int) and isinstance(other, numbers.Integral):
            self._trace.escape("divides one integer by another, which gives a float", rounds=True)
        return self._inverse() * other

    def _over(self, other: Any) -> Any:
        if type(other) not in _TRACED:
            return self * (1 / Fraction(self._operand(other)))
        share = Fraction(self._slope, self._like(other))
        return share + (self._constant - share * other._constant) * other._inverse()

    def _inverse(self) -> Any:
        constant, slope = Fraction(self._constant), Fraction(self._slope)
        if self._pole is None:
            return traced(self._trace, Fraction(0), 1 / slope, -constant / slope)
        if not constant:
            return traced(self._trace, -self._pole / slope, 1 / slope)
        return traced(self._trace, 1 / constant, -slope / constant**2, self._pole - slope / constant)

    def __floor__(self) -> int:
        at, pole = self._trace.at, self._pole
        if at != pole:
            whole: int = math.floor(self._constant + self._slope * (at if pole is None else 1 / (at - pole)))
            for floor in (whole, whole - 1):
                if floor <= self < floor + 1:
                    return floor
        return self._trace.escape("rounds a bid to steps that are too fine to follow")

    def __floordiv__(self, other: Any) -> Any:
        if isinstance(self, int) and type(other) is int and other and self._trace.divides(other, self._slope):
            return traced(self._trace, self._constant // other, self._slope // other)
        return math.floor(self._over(other))

    def __float__(self) -> float:
        frame = caller(_HERE)
        if not _only_asks_if_finite(frame.f_code, frame.f_lasti):
            self._trace.escape(_FLOATS, rounds=True)
        return 0.0

    def __round__(self, places: int | None = None) -> Any:
        unit = 1 if places is None else Fraction(10) ** -places
        return math.floor(self._over(unit) + Fraction(1, 2)) * unit

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` answers as in a plain run, except to `Fraction`, which must leave the arithmetic to us."""
        if caller(_HERE, "abc").f_globals.get("__name__") == "fractions":
            return type(self)
        return int if type(self) is _Whole else Fraction

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and (hasattr(Fraction, name) or hasattr(int, name)):
            if self._trace.is_over:
                return getattr(self._plain(), name)
            self._trace.escape(f"reads a bid's {name}")
        raise AttributeError(name)

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __radd__, __rmul__ = __add__, __mul__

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
    setattr(Traced, f"__{_name}__", _method)

make_plain_afterwards(Traced)

# Some libraries keep to integer arithmetic only if a weight's type prints as int.
_Whole: Any = type("int", (Traced,), {"__slots__": (), "__module__": "builtins"})
_TRACED = (Traced, _Whole)
_EXACT = (int, Fraction, *_TRACED)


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
