"""What a run was given, as plain data for its outcome: the version, the terms, and a digest of each input file."""

import hashlib
import importlib
import numbers
import os
from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

import attrs

from mechkit import plain
from mechkit.preparing.options import Options
from mechkit.readers.files import naming
from mechkit.readers.formats.tabular import inputs_in
from mechkit.readers.options import declared_by


def provenance(source: Any, options: Options) -> dict[str, Any]:
    terms = attrs.asdict(options.terms, recurse=False)
    for name in ("payment_rule", "plan_by", "settings", "payments", "agents", "oracles", "format"):
        terms[name] = getattr(options, name)
    declared = declared_by(options.reading.types)
    for name in options.reading.chosen:
        terms[name] = options.reading[name]
        if name in declared and declared[name].is_file:
            terms[name] = sorted(map(_name_of, inputs_in(terms[name])))
    files = [Path(each) for each in (*inputs_in(source), *options.reading.files) if _is_path(each)]
    return {
        "version": importlib.import_module("mechkit").__version__,
        "terms": _as_data(terms),
        "inputs": sorted(({"name": path.name, "sha256": _digest(path)} for path in files), key=str),
    }


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _name_of(source: Any) -> str:
    return Path(source).name if _is_path(source) else f"<{type(source).__name__}>"


def _digest(path: Path) -> str | None:
    """Return the SHA-256 of a file as it is stored, or None for a pipe, which cannot be read again."""
    if str(path) == "-" or not path.is_file():
        return None
    with naming(path), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _as_data(value: Any) -> Any:
    """Return an option's value for JSON. Numbers become text, which is exact, and other objects go by their names."""
    if isinstance(value, str | bool | None):
        return value
    if isinstance(value, numbers.Number):
        return str(value)
    if isinstance(value, Mapping) or plain.is_instance(value, "pandas", "Series"):
        return {str(key): _as_data(item) for key, item in value.items()}
    if isinstance(value, Set):
        return sorted(map(_as_data, value), key=str)
    if isinstance(value, list | tuple | range):
        return list(map(_as_data, value))
    if plain.is_instance(value, "numpy", "ndarray") or plain.is_instance(value, "numpy", "generic"):
        return _as_data(value.tolist())
    name = getattr(value, "name", getattr(value, "__name__", None))
    return name if isinstance(name, str) else _name_of(value)
