"""Parts that come from a script or a notebook, with no package around them."""

import importlib.util
import sys
from pathlib import Path
from typing import Any

from mechkit.core.stages.blame import describe
from mechkit.errors import InputError, MechkitError, unknown_name
from mechkit.registry.kinds import KINDS, kind_of
from mechkit.registry.loader import Plugin, registry

_HERE = Plugin("local", "this process")


def register(*parts: object) -> None:
    """Make parts known by name in this process. Registering a name again replaces it, as a notebook needs."""
    registry().add(_HERE, parts)


def registered(kind: str) -> dict[str, Any]:
    """Return the parts of one kind by name. The kinds are those that `mechkit plugins` lists, such as "mechanism"."""
    by_label = {each.label: each for each in KINDS}
    if kind not in by_label:
        raise unknown_name("kind of part", kind, by_label)
    return {part.name: part for part in registry().parts(by_label[kind])}


def load_script(path: Path) -> None:
    """Run a Python file, and register the parts that it defines at its top level."""
    spec = importlib.util.spec_from_file_location(f"mechkit_script_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise InputError(f"{path}: there is no such Python file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.resolve().parent))  # as for any script, its neighbours can be imported
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{path}: {error if isinstance(error, MechkitError) else describe(error)}"
        ) from error
    finally:
        del sys.modules[spec.name]  # no worker could import it, so its functions must travel by value
    parts = [value for value in vars(module).values() if kind_of(value)]
    if not parts:
        raise InputError(
            f"{path}: it defines no stage, oracle or mechanism, and no other part, at its top level"
        )
    registry().add(Plugin(path.stem, str(path)), parts)
