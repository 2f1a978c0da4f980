"""A traced number that outlives its run, in a stage's cache or log, acts from then on as a plain number.

Its value is that at a bid where a plain run would have gone the same way. So whatever the stage kept is still true,
and no signal of tracing can reach a later solve or the user's own code.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

_BINARY = "add sub mul truediv floordiv mod pow lshift rshift and or xor"
_OTHERS = "lt le gt ge eq ne neg pos abs index"


def _reflected(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda number, other: function(other, number)


_PLAIN: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, f"__{name}__") for name in f"{_BINARY} {_OTHERS}".split()},
    **{f"r{name}": _reflected(getattr(operator, f"__{name}__")) for name in _BINARY.split()},
    **{each.__name__: each for each in (bool, int, float, hash, repr, format, round, divmod)},
    **{each.__name__: each for each in (math.floor, math.ceil, math.trunc)},
    "reduce_ex": lambda number, protocol: (operator.pos, (number,)),
}


def make_plain_afterwards(kind: type, base: type) -> None:
    """Wrap the operations that this class of numbers defines itself. All such classes derive from `base`."""

    def either(while_traced: Callable[..., Any], afterwards: Callable[..., Any]) -> Callable[..., Any]:
        def operation(number: Any, *others: Any) -> Any:
            if number._trace.is_over:
                return afterwards(number._plain(), *others)
            other: Any = others[0] if others else None
            if issubclass(type(other), base) and other._trace.is_over:
                return while_traced(number, other._plain())
            return while_traced(number, *others)

        return operation

    for name, afterwards in _PLAIN.items():
        if while_traced := vars(kind).get(f"__{name}__"):
            setattr(kind, f"__{name}__", either(while_traced, afterwards))
