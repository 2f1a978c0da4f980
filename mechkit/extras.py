"""Optional dependencies, imported when they are first needed."""

import importlib
from typing import Any

from mechkit.errors import InputError


def optional(module: str, extra: str, purpose: str) -> Any:
    """Return the module, or an error that names the extra which brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the extra {extra!r} ({error}). Install mechkit-truthful[{extra}]; "
            f'in a checkout, that is: pip install ".[{extra}]"'
        ) from None
