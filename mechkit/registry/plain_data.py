"""A problem or a solution as JSON. What JSON would change, such as tuples and fractions, is a Python literal."""

import ast
import dataclasses
import json
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

import attrs

from mechkit.core.values.amounts import exact_number
from mechkit.errors import InputError

MALFORMED = (ValueError, TypeError, SyntaxError, ArithmeticError, RecursionError, MemoryError)
Convert = Callable[[Any], Any]


def _as_it_is(value: Any) -> Any:
    return value


def plain_data(value: Any) -> Any:
    """Return an attrs class or a dataclass as a dict, and anything else as it is."""
    return _converter().unstructure(value) if _is_record(type(value)) else value


def record_from(data: Any, wanted: type) -> Any:
    """Return a dict as the attrs class or dataclass that is wanted, and anything else as it is."""
    if not (type(data) is dict and _is_record(wanted)):
        return data
    import cattrs

    try:
        return _converter().structure(data, wanted)
    except Exception as error:  # cattrs passes on whatever a field's type raises
        raise InputError(
            f"the problem is no {wanted.__name__}: {'; '.join(cattrs.transform_error(error))}"
        ) from None


def encoded(value: Any, store: Convert, restore: Convert, key: str = "problem") -> dict[str, Any]:
    """Return the value's entry in a JSON object. Raises `InputError` unless it would read back the same."""
    data = store(value)
    for name, encode, decode in ((key, json.dumps, json.loads), (f"{key}_literal", repr, _literal)):
        try:
            text = encode(data)
            if restore(decode(text)) == value:
                return {name: data if name == key else text}
        except MALFORMED:
            continue
    raise InputError(
        f"a {type(value).__name__} cannot be saved: use plain values, or an annotated attrs class or dataclass"
    )


def if_storable(
    key: str, value: Any, store: Convert = _as_it_is, restore: Convert = _as_it_is
) -> dict[str, Any]:
    """Return the entry that `encoded` gives. An outcome is worth saving without it, so a refusal is only noted."""
    if value is None:
        return {}
    try:
        entry = encoded(value, store, restore, key)
        json.dumps(entry, allow_nan=False)
    except ValueError:
        return {f"{key}_not_stored": type(value).__name__}
    return entry


def decoded(document: Mapping[str, Any], key: str) -> Any:
    """Return the plain data that `encoded` put in a JSON object, or None if there is none."""
    if key not in document and f"{key}_literal" in document:
        return _literal(document[f"{key}_literal"])
    return document.get(key)


class _Fractions(ast.NodeTransformer):
    def visit_Call(self, call: ast.Call) -> ast.expr:
        if not (isinstance(call.func, ast.Name) and call.func.id == "Fraction" and len(call.args) == 2):
            return call  # `literal_eval` refuses it
        return ast.Constant(Fraction(*map(ast.literal_eval, call.args)))  # type: ignore[arg-type]


def _literal(text: str) -> Any:
    return ast.literal_eval(_Fractions().visit(ast.parse(text.strip(), mode="eval")))


@cache
def _converter() -> Any:
    import cattrs

    converter = cattrs.Converter()
    converter.register_structure_hook(Fraction, lambda value, _: exact_number(value, "a fraction"))
    converter.register_structure_hook(int | Fraction, lambda value, _: value)
    return converter


def _is_record(kind: type) -> bool:
    return attrs.has(kind) or dataclasses.is_dataclass(kind)
