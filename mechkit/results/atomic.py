"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from mechkit.errors import InputError


def check_target(path: Path, inputs: Iterable[object] = ()) -> None:
    """Refuse, before long work begins, a path that could not or must not be written."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    for source in inputs:
        if (
            isinstance(source, str | os.PathLike)
            and path.exists()
            and os.path.exists(source)
            and path.samefile(source)
        ):
            raise InputError(f"cannot write {path}: it is an input of this run")


def write_atomically(path: Path, content: str | bytes) -> None:
    check_target(path)
    target = path.resolve()  # write through a link, not over it
    draft = target.with_name(f".mechkit-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
