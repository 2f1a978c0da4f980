"""Which writer a file name asks for."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction
from mechkit.errors import ContractError, InputError, unknown_name
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.writer import Writer
from mechkit.results.atomic import check_target, write_atomically

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome


def writer_for(path: Path, auction: Auction, has_tour: bool) -> Writer:
    """Return the writer for a path. It refuses what could not be written, so call it before long work."""
    writer = _by_ending(path)
    check_target(path, auction.sources)
    try:
        if writer.needs_tour and not has_tour:
            raise InputError("that format holds a tour, and this mechanism gives none")
        if writer.check:
            with blaming(f"writer {writer.name!r}"):
                writer.check(auction)
    except InputError as error:
        raise InputError(f"cannot write {path}: {error}") from None
    return writer


def save(outcome: Outcome, path: Path) -> None:
    writer = writer_for(path, outcome.auction, outcome.tour is not None)
    with blaming(f"writer {writer.name!r}"):
        content = writer.write(outcome)
        if not isinstance(content, str | bytes):
            raise ContractError(f"it must return text or bytes, not a {type(content).__name__}")
    write_atomically(path, content)


def _by_ending(path: Path) -> Writer:
    """Return the writer with the longest ending that fits. Like a name, an ending belongs to whoever loads first."""
    writers: dict[str, Writer] = {}
    for writer in registry().parts(kinds.WRITER):
        for suffix in writer.suffixes:
            writers.setdefault(suffix, writer)
    if fitting := [suffix for suffix in writers if f".{path.name.lower()}".endswith(suffix)]:
        return writers[max(fitting, key=len)]
    raise unknown_name(f"kind of output for {path}:", path.suffix, writers)
