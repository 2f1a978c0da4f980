"""`read`: any input that mechkit knows, as an `Auction`."""

import os
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.auction import Auction
from mechkit.core.parts import blaming
from mechkit.errors import ContractError, InputError, listing
from mechkit.readers import joining
from mechkit.readers.files import PACKED_SUFFIXES, chunks, head
from mechkit.readers.graph_objects import read_igraph, read_networkx
from mechkit.readers.stops import with_stops
from mechkit.readers.tables.edges import read_edge_table
from mechkit.readers.tables.sources import is_instance, naming
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.reader import Reader, ReadOptions

_IN_MEMORY = {
    ("networkx", "Graph"): read_networkx,
    ("igraph", "Graph"): read_igraph,
    ("pandas", "DataFrame"): read_edge_table,
}


@attrs.frozen
class Intake:
    """What was read. `with_bids` joins any table of bids later, so that edges dropped in between need no bid."""

    auction: Auction
    with_bids: Callable[[Auction], Auction]


def read(source: Any, *, format: str | Reader | None = None, **options: Any) -> Auction:
    """Read a path, a networkx or igraph graph, or a DataFrame. `format` names a reader; `options` are `ReadOptions`."""
    intake = take_in(source, format=format, **options)
    return intake.with_bids(intake.auction)


def take_in(source: Any, *, format: str | Reader | None = None, **options: Any) -> Intake:
    known = attrs.fields_dict(ReadOptions)
    for name in options.keys() - known:
        raise InputError(
            f"unknown option {name!r}. Those for reading are {listing(known, 20)}. "
            "A problem of your own goes in with its bids, as mechkit.Auction(problem, bids)"
        )
    reading = ReadOptions(**options)
    with naming(source):
        auction = source if isinstance(source, Auction) else _read(source, format, reading)
    if reading.nodes is not None:
        with naming(reading.nodes):
            auction = joining.with_coordinates(auction, reading)
    if reading.required:
        auction = joining.with_required(
            auction, [reading.required] if isinstance(reading.required, str) else reading.required
        )
    given = [
        each for each in (source, reading.bids, reading.nodes) if each is not None and each is not auction
    ]
    auction = with_stops(auction, reading)
    sources = [Path(each).absolute() if isinstance(each, str | os.PathLike) else each for each in given]
    if sources:
        auction = attrs.evolve(auction, sources=(*auction.sources, *sources))
    return Intake(auction, _bid_joiner(reading))


def _bid_joiner(options: ReadOptions) -> Callable[[Auction], Auction]:
    if options.bids is None:
        return lambda auction: auction
    table = cache(partial(joining.bid_table, options))  # `compare` joins it once for each mechanism

    def with_bids(auction: Auction) -> Auction:
        with naming(options.bids):
            return joining.with_bids(auction, table(), options)

    return with_bids


def _read(source: Any, format: str | Reader | None, options: ReadOptions) -> Auction:
    if isinstance(source, str | os.PathLike):
        return _read_file(Path(source), format, options)
    for (module, name), reader in _IN_MEMORY.items():
        if is_instance(source, module, name):
            return reader(source, options)
    raise InputError(
        f"cannot read a {type(source).__name__}: give a path, a graph, a DataFrame or a mechkit.Auction(problem, bids)"
    )


def _read_file(path: Path, format: str | Reader | None, options: ReadOptions) -> Auction:
    if not path.is_file():  # a pipe can be read only once, and readers look at a file twice
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "piped")
            with copy.open("wb") as stream:
                stream.writelines(chunks(path))
            return _read_file(copy, format, options)
    reader: Reader = registry().get(kinds.READER, format or _recognise(path))
    with blaming(f"reader {reader.name!r}"):
        try:
            auction = reader.read(path, options)
        except OSError as error:
            raise InputError(error.strerror or str(error)) from None
        if not isinstance(auction, Auction):
            raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
    return auction


def _recognise(path: Path) -> str | Reader:
    """By name where the content does not contradict it, else by content, else as a table."""
    suffix = (path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path).suffix.lower()
    readers: list[Reader] = registry().parts(kinds.READER)
    start, named, recognising = head(path), [reader for reader in readers if suffix in reader.suffixes], []
    for reader in readers:
        with blaming(f"reader {reader.name!r}"):
            recognising += [reader] if reader.recognises and reader.recognises(start) else []
    agreed = [reader for reader in named if reader in recognising or reader.recognises is None]
    return next(iter(agreed + recognising + named), "csv")
