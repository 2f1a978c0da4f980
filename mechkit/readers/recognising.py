"""Which reader a file is for, and what to do with a format that has none."""

import re
from collections.abc import Callable
from pathlib import Path

from mechkit.core.stages.blame import blaming
from mechkit.errors import InputError
from mechkit.readers.files import head, inner_name, read_bytes
from mechkit.readers.formats.archives import ZIP, zip_members
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.reader import Reader

_UNREAD = [
    (
        rb"(?i)\s*(<!doctype html|<html|<table)",
        "a web page",
        "Download the data itself, or save the table as .csv",
    ),
    (rb"PAR1", "Parquet", "Load it with pandas and pass the frame, or save it as .csv"),
    (rb"%PDF-", "a PDF document", "Copy its table into a spreadsheet, and save that as .xlsx or .csv"),
]


def recognise(path: Path) -> str | Reader:
    """Return a file's reader: by its name where the content does not contradict that, else by content, else `csv`."""
    start, suffix = head(path), Path(inner_name(path)).suffix.lower()
    readers: list[Reader] = registry().parts(kinds.READER)
    recognising = [reader for reader in readers if _answer(reader, reader.recognises, start)]
    recognising.sort(key=lambda reader: reader.is_general)
    named = [reader for reader in readers if suffix in reader.suffixes]
    agreed = [reader for reader in recognising if reader in named and not reader.is_general]
    agreed += [reader for reader in named if reader in recognising or reader.recognises is None]
    found = next(iter(agreed + recognising + named), None)
    if found and not found.is_general and found in agreed + recognising:
        return found
    _refuse_unread(start, readers)
    members = [name.lower() for name in zip_members(read_bytes(path))] if start.startswith(ZIP) else []
    for reader in readers:
        if any(name.endswith(reader.in_archives) for name in members):
            return reader
    return found or "csv"


def _answer(reader: Reader, question: Callable[[bytes], object] | None, start: bytes) -> object:
    with blaming(f"reader {reader.name!r}"):
        return question and question(start)


def _refuse_unread(start: bytes, readers: list[Reader]) -> None:
    for reader in readers:
        if advice := _answer(reader, reader.advises, start):
            raise InputError(str(advice))
    for pattern, name, advice in _UNREAD:
        if re.match(pattern, start):
            raise InputError(f"it is {name}, which mechkit does not read. {advice}")
