"""Writing a file whole or not at all."""

import os
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mechkit.errors import InputError


def check_target(path: Path, inputs: Iterable[object] = ()) -> None:
    """Refuse, before long work begins, a path that could not or must not be written."""
    with _naming(path):
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
        for source in inputs if path.exists() else ():
            if isinstance(source, str | os.PathLike) and os.path.exists(source) and path.samefile(source):
                raise InputError(f"cannot write {path}: it is an input of this run")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if not _is_stream(path):
            # Only trying tells of a full disk or a read-only mount.
            with _draft(path.resolve()) as (_, stream):
                stream.write(b"\n")


def write_atomically(path: Path, content: str | bytes) -> None:
    check_target(path)
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    with _naming(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()  # write through a link, not over it
        with _draft(target) as (draft, stream):
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
            stream.close()
            draft.replace(target)


def _is_stream(path: Path) -> bool:
    """Return whether a path is a pipe or a device, which is written to and not replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _draft(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """Open a new file beside the target. From its first byte, it is as private as the file that it will replace."""
    draft = target.with_name(f".mechkit-{secrets.token_hex(4)}.tmp")
    old = target.stat() if target.exists() else None
    mode = stat.S_IMODE(old.st_mode) if old else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            if old:
                with suppress(OSError, AttributeError):  # only root may give a file away, and Windows cannot
                    os.chown(draft, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
                with suppress(OSError):  # some file systems have no modes
                    draft.chmod(mode)
            yield draft, stream
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:  # the second is a loop of links
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None
