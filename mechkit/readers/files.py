"""The one place where files become bytes and text: unpacking, limits and encodings."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import sys
import tempfile
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from mechkit.errors import InputError, notice
from mechkit.readers.limits import MAX_BYTES, MAX_STREAM_BYTES, check_bytes

PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_OPENERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHUNK = 2**20
_HEAD = 2**14


@contextmanager
def on_disk(source: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield the file's path. A pipe, or "-" for standard input, can be read only once, so it is copied first."""
    if source != "-" and Path(source).is_file():
        yield Path(source)
        return
    with (
        nullcontext(sys.stdin.buffer) if source == "-" else Path(source).open("rb") as stream,
        _copy(_limited(stream, 0, MAX_STREAM_BYTES), "piped") as copy,
    ):
        yield copy


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put a file's name before whatever is wrong with it."""
    if not isinstance(source, str | os.PathLike):
        yield
        return
    try:
        yield
    except OSError as error:
        raise InputError(f"{os.fspath(source)}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}") from None


@contextmanager
def unpacked(path: Path, most: int) -> Iterator[Path]:
    with path.open("rb") as raw:
        is_packed = _opener(raw.read(8)) is not None
    with _copy(chunks(path, most), inner_name(path)) if is_packed else nullcontext(path) as plain:
        yield plain


def inner_name(path: Path) -> str:
    return path.stem if path.suffix.lower() in PACKED_SUFFIXES else path.name


@contextmanager
def _copy(content: Iterable[bytes], name: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, name).open("wb") as stream:
            stream.writelines(content)
        yield Path(folder, name)


def chunks(path: Path, most: int = MAX_BYTES) -> Generator[bytes, None, None]:
    """Yield a file's content in chunks, unpacked if it is packed, within the limits."""
    size = path.stat().st_size
    check_bytes(size, size, most)
    with path.open("rb") as raw:
        opener = _opener(raw.peek(8))
        try:
            yield from _limited(opener(raw) if opener else raw, size, most)
        except EOFError:
            raise InputError("it is cut short: the compressed data ends early") from None
        except (zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
            raise InputError(f"the compressed data is damaged: {error}") from None


def _opener(start: bytes) -> Callable[..., Any] | None:
    return next((opener for mark, opener in _OPENERS.items() if re.match(mark, start)), None)


def _limited(stream: Any, packed_size: int, most: int) -> Iterator[bytes]:
    total = 0
    while chunk := stream.read(_CHUNK):
        total += len(chunk)
        check_bytes(total, packed_size or total, most)
        yield chunk


def head(path: Path) -> bytes:
    """Return a file's first bytes, for recognising the format. Text comes as UTF-8 without a byte order mark."""
    with closing(chunks(path, most=2**62)) as stream:
        start = next(stream, b"")[:_HEAD]
    encoding = _marked_encoding(start)
    return start.decode(encoding, "ignore").encode() if encoding else start


def read_bytes(path: Path) -> bytes:
    return b"".join(chunks(path))


def read_text(path: Path, encoding: str | None = None, names_matter: bool = True) -> str:
    """Return a file's text. `names_matter` is False for a format whose only letters beyond ASCII are in comments."""
    content = read_bytes(path)
    chosen = _marked_encoding(content) or encoding or "utf-8"
    try:
        text = content.decode(chosen)
    except LookupError:
        raise InputError(f"there is no text encoding {chosen!r}") from None
    except UnicodeDecodeError as error:
        if encoding or chosen != "utf-8" or (names_matter and not content[: error.start].isascii()):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line} is not {chosen} text ({error.reason}). Name its --encoding"
            ) from None
        text = _legacy_text(content, error.start, names_matter)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"line {line} holds a zero byte: it is damaged, or in no format that `mechkit plugins` lists"
        )
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text.rstrip("\x1a")  # the end-of-file mark of old programs


def ends_in_mid_line(text: str) -> bool:
    return not text.rstrip(" \t").endswith(("\n", "\r"))


def warn_of_open_end(text: str) -> None:
    """Give a notice if the last line has no line end. Editors often leave that out, so it cannot be an error."""
    if ends_in_mid_line(text):
        notice("the last line has no line end. That is harmless, unless the file was cut short there")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:8]
    if len(start) == 8 and start.count(0) == 4:  # UTF-16 without a mark has a zero beside each ASCII letter
        return "utf-16-le" if not any(start[1::2]) else "utf-16-be" if not any(start[::2]) else None
    return None


def _legacy_text(content: bytes, first_odd: int, names_matter: bool) -> str:
    """Decode text that is not UTF-8. Any one-byte code page keeps names apart, so a wrong guess only misspells them."""
    try:
        name, text = "Windows-1252", content.decode("cp1252")
    except UnicodeDecodeError:
        name, text = "Latin-1", content.decode("latin-1")
    if names_matter and "\0" not in text:
        sample = text[max(0, first_odd - 8) : first_odd + 8]
        notice(
            f"the text is not UTF-8, and was read as {name}. If {sample!r} looks wrong, name its --encoding"
        )
    return text
