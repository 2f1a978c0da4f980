"""Symbolic numbers that are linear in all the bids, and quotients of two such numbers."""

import math
import operator
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn, Protocol, TypeAlias

import mechkit

Terms: TypeAlias = tuple[int, ...]
"""A coefficient for each variable, and then the constant."""

_MOST_STEPS = 1024
_NOT_LINEAR = "multiplies one bid by another, or otherwise computes what is not linear in the bids"


class Variables(Protocol):
    """The variables of which numbers are made in one symbolic run."""

    are_whole: bool

    @property
    def is_over(self) -> bool: ...

    def is_at_most_zero(self, terms: Terms) -> bool: ...

    def value_afterwards(self, terms: Terms) -> Fraction: ...

    def escape(self, how: str, rounds: bool = False) -> NoReturn: ...


def linear(variables: Variables, terms: Terms, over: int = 1, whole: bool = False) -> Any:
    """Return the sum of the terms, divided by `over`. It acts as an int if `whole`, and is plain if it is constant."""
    if not any(terms[:-1]):
        return terms[-1] if whole else Fraction(terms[-1], over)
    return (_Whole if whole else Linear)(variables, terms, over)


def negated(terms: Terms) -> Terms:
    return tuple(map(operator.neg, terms))


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    def compare(self: "_Number", other: Any) -> Any:
        if type(other) not in _EXACT and isinstance(other, float):  # Python compares with a float exactly
            return compare(self, Fraction(other)) if math.isfinite(other) else holds(0, other)
        return self._compared(holds, other)

    return compare


class _Number(mechkit.SymbolicNumber):
    """What linear numbers and quotients share. Unlike a traced number, they are exact in a tie too."""

    __slots__ = ()
    _trace: Variables

    def _compared(self, holds: Callable[[Any, Any], bool], other: Any) -> Any:
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        (top, bottom), (other_top, other_bottom) = _parts(self), _parts(other)
        return holds(top * other_bottom, other_top * bottom)

    def __add__(self, other: Any) -> Any:
        if type(other) not in _EXACT and isinstance(other, float) and math.isinf(other):
            return other
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        return self._plus(other)

    def __mul__(self, other: Any) -> Any:
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        return self._times(other)

    def _plus(self, other: Any) -> Any:
        (top, bottom), (other_top, other_bottom) = _parts(self), _parts(other)
        return _quotient(top * other_bottom + other_top * bottom, bottom * other_bottom)

    def _times(self, other: Any) -> Any:
        (top, bottom), (other_top, other_bottom) = _parts(self), _parts(other)
        return _quotient(top * other_top, bottom * other_bottom)

    def _over(self, other: Any) -> Any:
        if (other := self._operand(other)) is NotImplemented:
            return NotImplemented
        (top, bottom), (other_top, other_bottom) = _parts(self), _parts(other)
        return _quotient(top * other_bottom, bottom * other_top)

    def _inverse(self) -> Any:
        top, bottom = _parts(self)
        return _quotient(bottom, top)

    def __floor__(self) -> Any:
        return self._step()

    def _step(self) -> int:
        """Return its floor as a plain number. Which comparisons find it must depend only on earlier answers."""
        if not -_MOST_STEPS < self < _MOST_STEPS:
            self._trace.escape(
                f"rounds a bid that can take over {_MOST_STEPS:,} steps. Declare a narrower domain"
            )
        return bisect_right(range(-_MOST_STEPS, _MOST_STEPS), self) - _MOST_STEPS - 1

    def __int__(self) -> int:
        return self._step() if self >= 0 else -int(self * -1)

    def __floordiv__(self, other: Any) -> Any:
        exact = self._over(other)
        return exact if exact is NotImplemented else math.floor(exact)

    def __round__(self, places: int | None = None) -> Any:
        if self._is_whole:
            self._trace.escape("rounds an integer")
        unit = 1 if places is None else Fraction(10) ** -places
        units = self._over(unit)
        below = math.floor(units)
        rest = 2 * (units - below)
        if rest > 1 or (rest == 1 and below % 2):  # Python rounds a half to the even neighbour
            below += 1
        return below * unit

    def __lshift__(self, bits: int) -> Any:
        return self * (1 << bits) if self._is_whole else NotImplemented

    def __rshift__(self, bits: int) -> Any:
        return self // (1 << bits) if self._is_whole else NotImplemented

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __radd__, __rmul__ = __add__, __mul__


class Linear(_Number):
    """The sum of its terms, divided by a positive integer."""

    __slots__ = ("_divisor", "_terms")

    def __init__(self, variables: Variables, terms: Terms, divisor: int) -> None:
        self._trace, self._terms, self._divisor = variables, terms, divisor

    def _plain(self) -> int | Fraction:
        value = self._trace.value_afterwards(self._terms) / self._divisor
        return int(value) if self._is_whole else value

    def _operand(self, other: Any) -> Any:
        if type(other) in _EXACT:
            return other
        if self._is_whole and hasattr(type(other), "dtype"):
            self._trace.escape(_IN_NUMPY)
        return super()._operand(other)

    @property
    def __array_interface__(self) -> Any:
        """numpy asks for this of each item that it puts in an array."""
        if self._is_whole and not self._trace.is_over:
            self._trace.escape(_IN_NUMPY)
        raise AttributeError("__array_interface__")

    def _sum(self, other: Any, combine: Callable[[int, int], int]) -> tuple[Terms, int]:
        """Return the terms and the divisor of its sum with a plain or linear number, or of their difference."""
        terms, divisor = terms_of(other, self._trace, len(self._terms))
        if divisor == self._divisor:
            return tuple(map(combine, self._terms, terms)), divisor
        common = math.lcm(divisor, self._divisor)
        own, others = common // self._divisor, common // divisor
        pairs = zip(self._terms, terms, strict=True)
        return tuple(combine(one * own, two * others) for one, two in pairs), common

    def _compared(self, holds: Callable[[Any, Any], bool], other: Any) -> Any:
        if (other := self._operand(other)) is NotImplemented or type(other) is Quotient:
            return NotImplemented
        difference, _ = self._sum(other, operator.sub)
        is_at_most_zero = self._trace.is_at_most_zero
        if holds is operator.le:
            return is_at_most_zero(difference)
        if holds is operator.gt:
            return not is_at_most_zero(difference)
        if holds is operator.ge:
            return is_at_most_zero(negated(difference))
        if holds is operator.lt:
            return not is_at_most_zero(negated(difference))
        # Asking twice keeps each case convex, as the worst ratio needs.
        are_equal = is_at_most_zero(difference) and is_at_most_zero(negated(difference))
        return are_equal if holds is operator.eq else not are_equal

    def _plus(self, other: Any) -> Any:
        if type(other) is Quotient:
            return super()._plus(other)
        return linear(self._trace, *self._sum(other, operator.add), self._is_whole and type(other) in _WHOLE)

    def _times(self, other: Any) -> Any:
        if type(other) is Quotient:
            return super()._times(other)
        if type(other) in _LINEAR:
            self._trace.escape(_NOT_LINEAR)
        factor = other.numerator
        terms = tuple([term * factor for term in self._terms])
        whole = self._is_whole and type(other) is int
        return linear(self._trace, terms, self._divisor * other.denominator, whole)

    def __floor__(self) -> Any:
        if self._trace.are_whole and not any(term % self._divisor for term in self._terms[:-1]):
            return linear(self._trace, tuple(term // self._divisor for term in self._terms), whole=True)
        return self._step()


class Quotient(_Number):
    """A plain or linear number over a positive linear one, such as a value over a bid."""

    __slots__ = ("_bottom", "_top")

    def __init__(self, top: Any, bottom: Any) -> None:
        self._trace, self._top, self._bottom = bottom._trace, top, bottom

    def _plain(self) -> Fraction:
        return Fraction(+self._top, +self._bottom)


_Whole = Linear.whole_kind()
_LINEAR = (Linear, _Whole)
_WHOLE = (int, _Whole)
_EXACT = {int, Fraction, *_LINEAR}
_IN_NUMPY = "hands bids.integers to numpy, where integers can overflow"


def terms_of(number: Any, variables: Variables, count: int) -> tuple[Terms, int]:
    """Return the `count` terms and the divisor of a plain number, or of a linear one in these variables."""
    if type(number) is Quotient:
        variables.escape(_NOT_LINEAR)
    if type(number) not in _LINEAR:
        return (0,) * (count - 1) + (number.numerator,), number.denominator
    if number._trace is not variables:
        variables.escape("mixes bids.integers with numbers in another unit")
    return number._terms, number._divisor


def _parts(number: Any) -> tuple[Any, Any]:
    return (number._top, number._bottom) if type(number) is Quotient else (number, 1)


def _quotient(top: Any, bottom: Any) -> Any:
    if type(bottom) not in _LINEAR:
        return top * Fraction(1, bottom)
    if bottom > 0:
        return Quotient(top, bottom)
    if bottom < 0:
        return Quotient(-top, -bottom)
    raise ZeroDivisionError("division by zero")
