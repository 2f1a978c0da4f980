"""A stage's settings: the parameters of its function after the problem and the bids.

Those that `functools.partial` has filled, and those whose names start with an underscore, are the author's own.
A run fills in `rng` and `has_reserve`.
"""

import inspect
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from mechkit import plain
from mechkit.core.stages.signatures import signature_of
from mechkit.core.values.amounts import NUMBER, exact_number
from mechkit.errors import InputError, notice

_DECIMAL_COMMAS = re.compile(r"0,\d+(, ?0,\d+)*")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def settings_of(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    try:
        return _cached(function)
    except TypeError:  # it cannot be hashed
        return _cached.__wrapped__(function)


@lru_cache(256)
def _cached(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    try:
        later = list(signature_of(function).parameters.values())[2:]
    except (TypeError, ValueError):
        return {}
    fixed = {"rng", "has_reserve", *(function.keywords if isinstance(function, partial) else ())}
    return {
        each.name: each
        for each in later
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        and each.name not in fixed
        and each.name[0] != "_"
    }


def as_meant(value: Any, parameter: inspect.Parameter) -> Any:
    """Convert a setting, maybe text, for its parameter. Numbers become exact, unless it asks for `str` or `float`."""
    annotation = getattr(parameter.annotation, "__forward_arg__", parameter.annotation)
    wanted = getattr(annotation, "__name__", str(annotation))
    if parameter.annotation is parameter.empty and not isinstance(parameter.default, float):
        wanted = type(parameter.default).__name__
    if wanted == "str":
        return value
    if wanted == "bool" and isinstance(value, str):
        if value.casefold() not in _FLAGS:
            raise InputError(f"the setting {parameter.name} must be true or false, not {value!r}")
        return _FLAGS[value.casefold()]
    is_listed = wanted.lower().startswith(("list", "tuple", "sequence"))
    if isinstance(value, str) and (
        is_listed or ("," in value and wanted not in ("int", "float", "Fraction"))
    ):
        if _DECIMAL_COMMAS.fullmatch(value):
            notice(
                f"warning: the setting {parameter.name}={value} is read as a list of whole numbers. "
                "A comma separates the entries, so write decimals with a point"
            )
        value = value.split(",")
    what = f"the setting {parameter.name}"
    if isinstance(value, list | tuple):
        entries = [_exact(each, what) for each in value]
        return entries if isinstance(value, list) else tuple(entries)
    exact = _exact(value, what)
    if wanted in ("int", "float", "Fraction") and isinstance(exact, str):
        raise InputError(f"{what} must be a number, not {value!r}")
    return float(exact) if wanted == "float" and exact is not None else exact


def _exact(value: Any, what: str) -> Any:
    value = plain.value(value)
    if type(value) in (int, Fraction) or (isinstance(value, Decimal) and value.is_finite()):
        exact_number(value, what)  # it is exact already, but may be too long
    if not (isinstance(value, str | float) and NUMBER.fullmatch(str(value).strip())):
        return value
    number = exact_number(value, what)
    return int(number) if number.denominator == 1 else number
