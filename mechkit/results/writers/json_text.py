"""JSON whose numbers keep all their digits, which the standard encoder would squeeze through a float."""

import json
from fractions import Fraction
from typing import Any

import numpy as np

from mechkit.core.values.amounts import UNBOUNDED, decimal_text, is_decimal


def dumps(document: dict[str, Any]) -> str:
    """One top-level key on each line, and one line for each object in a top-level list."""
    lines = []
    for key, value in document.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[\n  " + ",\n  ".join(map(_encode, value)) + "\n ]"
        else:
            text = _encode(value)
        lines.append(f" {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def with_exact_form(key: str, value: object) -> dict[str, Any]:
    """A value like 7/3 has no last digit, so its exact form stands beside it."""
    endless = isinstance(value, Fraction) and not is_decimal(value)
    return {key: value} | ({f"{key}_exact": str(value)} if endless else {})


def _encode(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Fraction):
        return decimal_text(value)
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{json.dumps(str(key))}: {_encode(item)}" for key, item in value.items()) + "}"
        )
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_encode, value)) + "]"
    if isinstance(value, float) and not abs(value) < UNBOUNDED:
        return "null"
    return json.dumps(value, default=str)
