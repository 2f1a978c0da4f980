"""Writing a folder whole or not at all, under file names that are safe on every system."""

import os
import re
import secrets
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from mechkit import InputError, notice
from mechkit.text import counted

Files = dict[str, str | bytes]


def file_stems(prefix: str, names: Iterable[str]) -> dict[str, str]:
    """Return a stem for each name. No two are alike, even where capitals do not count."""
    stems: dict[str, str] = {}
    for name in names:
        plain = "-".join([prefix, *re.findall(r"\w+", name[:40])])
        stem, number = plain, 1
        while stem.casefold() in map(str.casefold, stems.values()):
            number += 1
            stem = f"{plain}-{number}"
        stems[name] = stem
    return stems


def check_folder(path: str | os.PathLike[str]) -> None:
    """Refuse a folder that is in use: firms may have bid on the routes in it, and old files would mix with new."""
    folder = Path(path)
    if os.path.lexists(folder) and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(
            f"cannot write {folder}: it exists, and is no empty folder. Remove it, or name another"
        )
    if not folder.parent.is_dir():
        raise InputError(f"cannot write {folder}: the folder {folder.parent} does not exist")


def write_folder(path: str | os.PathLike[str], files: Mapping[str, str | bytes]) -> None:
    check_folder(folder := Path(path))
    # An empty folder is kept, since it may be somebody's working directory or have permissions of its own.
    is_kept = folder.exists()
    draft = (folder if is_kept else folder.parent) / f".mechkit-{secrets.token_hex(4)}.tmp"
    try:
        draft.mkdir()
        for name, content in files.items():
            data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
            (draft / name).write_bytes(data)
        if is_kept:
            for name in files:
                (draft / name).rename(folder / name)
        else:
            draft.rename(folder)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    notice(f"wrote {counted(len(files), 'file')} in {folder}")
