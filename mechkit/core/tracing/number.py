"""A number that depends on one bid z, and acts as the `int` or `Fraction` that a plain run would have there."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mechkit.core.tracing.symbolic import SymbolicNumber
from mechkit.core.tracing.trace import Trace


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


class Traced(SymbolicNumber):
    __slots__ = ("_constant", "_pole", "_slope")
    _trace: Trace

    def __init__(self, trace: Trace, constant: Any, slope: Any, pole: Fraction | None) -> None:
        self._trace, self._constant, self._slope, self._pole = trace, constant, slope, pole

    def _plain(self) -> int | Fraction:
        bid, pole = self._trace.some_bid(), self._pole
        value: Fraction = self._constant + self._slope * (bid if pole is None else 1 / (bid - pole))
        return int(value) if type(self) is _Whole else value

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

    def __round__(self, places: int | None = None) -> Any:
        unit = 1 if places is None else Fraction(10) ** -places
        return math.floor(self._over(unit) + Fraction(1, 2)) * unit

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __radd__, __rmul__ = __add__, __mul__


_Whole = Traced.whole_kind()
_TRACED = (Traced, _Whole)
_EXACT = (int, Fraction, *_TRACED)
