"""What a user's function says of itself: its name, summary, parameters and annotations."""

import inspect
import sys
import typing
from collections.abc import Callable
from typing import Any

from mechkit.errors import InputError


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """Return the signature, even if (from Python 3.14) an annotation names a class imported for type checking only."""
    if sys.version_info >= (3, 14):
        import annotationlib

        return inspect.signature(function, annotation_format=annotationlib.Format.FORWARDREF)
    return inspect.signature(function)


def name_of(function: Callable[..., Any]) -> str:
    return str(getattr(function, "__name__", type(function).__name__)).strip("_").replace("_", "-")


def summary_of(function: Callable[..., Any]) -> str:
    return (inspect.getdoc(function) or "").partition("\n")[0]


def annotated_type(function: Callable[..., Any], *, result: bool = False) -> type:
    """Return the class annotated on the first parameter, or on the result. `object` stands for anything."""
    try:
        key = "return" if result else next(iter(signature_of(function).parameters))
        hint = typing.get_type_hints(function).get(key)
    except (NameError, TypeError, ValueError, StopIteration):
        return object
    return hint if isinstance(hint, type) and hint is not Any else object


def has_parameter(function: Callable[..., Any], name: str, even_with_a_default: bool = False) -> bool:
    """Return whether the function has this parameter after its first two, and without a default of its own."""
    try:
        later = list(signature_of(function).parameters.values())[2:]
    except (TypeError, ValueError):
        return False
    return any(each.name == name and (even_with_a_default or each.default is each.empty) for each in later)


def require_parameters(
    function: Callable[..., Any], names: tuple[str, ...], part: str, *keywords: str
) -> None:
    if not callable(function):
        raise InputError(f"{part} must be a function of ({', '.join(names)}), not {function!r}")
    try:
        signature_of(function).bind(*names, **dict.fromkeys(keywords))
    except TypeError:
        raise InputError(f"{part} must take ({', '.join(names)}), not {signature_of(function)}") from None
    except ValueError:
        pass  # a built-in that does not tell
