"""Integers of 128 bits for Numba, which has none. The same kernels then take bids with many digits, and ties broken.

Machine integers widen by themselves, and nothing narrows but `as_index`. So no kernel can lose bits unseen.
"""

import operator
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global

from mechkit_igraph.engine import as_index

DTYPE = np.dtype([("mechkit_wide", "V16")])
_BITS, _HALF = ir.IntType(128), ir.IntType(64)


class _Wide(types.Type):  # type: ignore[misc]
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer) and other.signed else None


_WIDE = _Wide("mechkit_wide")


class _WideRecord(types.Record):  # type: ignore[misc]
    """A record type that is given its dtype. Numba's own would try to make one from the fields' types."""

    dtype = None

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        fields = [
            (name, {"type": _item_type(kind), "offset": offset})
            for name, (kind, offset) in dtype.fields.items()
        ]
        super().__init__(fields, dtype.itemsize, aligned=False)


class WideArray(np.ndarray):
    """An array whose items, or some of whose fields, have `DTYPE`."""


def packed(values: list[int]) -> Any:
    return np.frombuffer(b"".join(value.to_bytes(16, sys.byteorder, signed=True) for value in values), DTYPE)


@extending.typeof_impl.register(WideArray)  # type: ignore[untyped-decorator]
def _typeof(array: WideArray, context: Any) -> Any:
    return types.Array(_item_type(array.dtype), 1, "C", aligned=False)


@cache
def _item_type(dtype: Any) -> Any:
    if dtype == DTYPE:
        return _WIDE
    if not dtype.fields:
        return numba.from_dtype(dtype)
    return _WideRecord(dtype)


def _widen(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return builder.sext(value, _BITS)


def _to_python(kind: Any, value: Any, context: Any) -> Any:
    builder, python = context.builder, context.pyapi
    high = python.long_from_longlong(builder.trunc(builder.ashr(value, _BITS(64)), _HALF))
    low, shift = python.long_from_ulonglong(builder.trunc(value, _HALF)), python.long_from_longlong(_HALF(64))
    shifted = python.number_lshift(high, shift)
    whole = python.number_or(shifted, low)
    for each in (high, low, shift, shifted):
        python.decref(each)
    return whole


@extending.intrinsic  # type: ignore[untyped-decorator]
def _narrow(context: Any, amount: Any) -> Any:
    return types.int64(_WIDE), lambda context, builder, signature, values: builder.trunc(values[0], _HALF)


def _define(function: Any, operands: int, result: Any, emit: Callable[..., Any]) -> None:
    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, given: Any, keywords: Any) -> Any:
            fits = _WIDE in given and all(
                each == _WIDE or _WIDE.can_convert_from(None, each) for each in given
            )
            return result(*[_WIDE] * operands) if fits and len(given) == operands else None

    infer_global(function)(Typing)
    extending.lower_builtin(function, *[_Wide] * operands)(
        lambda context, builder, signature, values: emit(builder, *values)
    )


extending.register_model(_Wide)(lambda models, kind: extending.models.PrimitiveModel(models, kind, _BITS))
extending.register_model(_WideRecord)(extending.models.RecordModel)
extending.lower_cast(types.Integer, _Wide)(_widen)
extending.box(_Wide)(_to_python)
extending.overload(as_index)(lambda amount: (lambda amount: _narrow(amount)) if amount == _WIDE else None)

for _name, _instruction in {"add": "add", "sub": "sub", "mul": "mul", "rshift": "ashr"}.items():
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_function, 2, _WIDE, getattr(ir.IRBuilder, _instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(
        getattr(operator, _name),
        2,
        types.boolean,
        lambda builder, one, other, sign=_sign: builder.icmp_signed(sign, one, other),
    )
_define(operator.neg, 1, _WIDE, ir.IRBuilder.neg)
