"""JSON whose numbers keep all their digits, which the standard encoder would squeeze through a float."""

import json
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from json.encoder import encode_basestring_ascii as _string
from typing import Any

import numpy as np

from mechkit.core.values.amounts import UNBOUNDED, decimal_text, is_decimal


def dumps(document: dict[str, Any]) -> str:
    """Return JSON with a line for each top-level key, and one for each object in a top-level list or iterator."""
    lines = []
    for key, value in document.items():
        if isinstance(value, Iterator) or (isinstance(value, list) and value and isinstance(value[0], dict)):
            text = "[\n  " + ",\n  ".join(map(_encode, value)) + "\n ]"
        else:
            text = _encode(value)
        lines.append(f" {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def with_exact_form(key: str, value: object) -> dict[str, Any]:
    """Return a value's JSON entry. One like 7/3 has no last digit, so its exact form stands beside it."""
    if isinstance(value, Fraction) and not is_decimal(value):
        return {key: value, f"{key}_exact": str(value)}
    if isinstance(value, tuple) and not all(map(is_decimal, value)):
        return {key: value, f"{key}_exact": list(map(str, value))}
    return {key: value}


def _encode(value: Any) -> str:
    return _ENCODERS.get(type(value), _encode_unusual)(value)


def _encode_unusual(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    for kind in (Fraction, dict, list, tuple):
        if isinstance(value, kind):
            return _ENCODERS[kind](value)
    if isinstance(value, float) and not abs(value) < UNBOUNDED:
        return "null"
    return json.dumps(value, default=str)


def _object(fields: dict[Any, Any]) -> str:
    return "{" + ", ".join([f"{_string(str(key))}: {_encode(item)}" for key, item in fields.items()]) + "}"


def _array(items: Iterable[Any]) -> str:
    return "[" + ", ".join(map(_encode, items)) + "]"


_ENCODERS: dict[type, Callable[[Any], str]] = {
    str: _string,
    int: str,
    bool: {True: "true", False: "false"}.__getitem__,
    Fraction: decimal_text,
    dict: _object,
    list: _array,
    tuple: _array,
}
"""The encoders by exact type. An outcome may have millions of values, and `json.dumps` is several times slower."""
