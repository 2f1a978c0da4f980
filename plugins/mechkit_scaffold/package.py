"""Writes a new plugin package from the files in `template`."""

import re
import shutil
import tempfile
from importlib import metadata, resources
from itertools import chain, count
from pathlib import Path
from string import Template

from mechkit import InputError, registered

_DISTRIBUTION = "mechkit-truthful"
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
_FILES = {
    "pyproject.toml.in": "pyproject.toml",
    "README.md.in": "README.md",
    "hooks.py.in": "$module/__init__.py",
    "mechanism.py.in": "$module/mechanism.py",
    "test.py.in": "tests/test_$module.py",
}


def write_plugin(folder: Path) -> str:
    """Write the package, whole or not at all, and return its mechanism's name."""
    names = _names(folder.name)
    if folder.exists():
        raise InputError(f"{folder} already exists")
    try:
        scratch = Path(tempfile.mkdtemp(prefix=".mechkit-", dir=folder.parent))
        try:
            for source, target in _FILES.items():
                text = (resources.files(__package__) / "template" / source).read_text(encoding="utf-8")
                path = scratch / "package" / Template(target).substitute(names)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(Template(text).substitute(names), encoding="utf-8")
            (scratch / "package").rename(folder)
        finally:
            shutil.rmtree(scratch)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from None
    return names["name"]


def _names(given: str) -> dict[str, str]:
    if not _NAME.fullmatch(given):
        raise InputError(
            f"{given!r} cannot name a plugin: use letters, digits and single hyphens, a letter first"
        )
    # The prefix keeps a plugin called numpy or json from taking the place of either.
    name = given.lower().replace("_", "-").removeprefix("mechkit-")
    distribution = f"mechkit-{name}"
    taken = {point.name.partition(".")[0] for point in metadata.entry_points(group="mechkit")}
    taken.update(registered("mechanism"))
    if name in taken or distribution == _DISTRIBUTION:
        raise InputError(f"the name {name!r} is taken: `mechkit plugins` lists those in use")
    stages = chain([f"{name}-tree"], (f"{name}-tree-{number}" for number in count(2)))
    return {
        "name": name,
        "stage": next(stage for stage in stages if stage not in registered("first stage")),
        "distribution": distribution,
        "module": distribution.replace("-", "_"),
        "version": metadata.version(_DISTRIBUTION),
    }
