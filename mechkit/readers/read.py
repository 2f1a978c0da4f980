"""`read`: any input that mechkit knows, as an `Auction`."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import ContractError, InputError, counted, notice
from mechkit.graphs.network import Network
from mechkit.readers import joining
from mechkit.readers.files import PACKED_SUFFIXES, head, inner_name, on_disk, unpacked
from mechkit.readers.graph_objects import read_igraph, read_networkx
from mechkit.readers.limits import MAX_BYTES, MAX_OSM_BYTES
from mechkit.readers.measures import measure_of
from mechkit.readers.options import report_unused, watched
from mechkit.readers.required import with_required
from mechkit.readers.stops import with_stops
from mechkit.readers.tables.edge_table import read_edge_table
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
    options: ReadOptions
    measure: Callable[[Agent], Fraction] | None = None


def read(source: Any, *, format: str | Reader | None = None, **options: Any) -> Auction:
    """Read a path, a networkx or igraph graph, or a DataFrame. `format` names a reader; `options` are `ReadOptions`."""
    intake = take_in(source, format=format, **options)
    return intake.with_bids(intake.auction)


def take_in(
    source: Any, reserve_per: str | None = None, /, *, format: str | Reader | None = None, **given: Any
) -> Intake:
    options = watched(given)
    origins = [each for each in (source, options.bids, options.nodes) if not isinstance(each, Auction | None)]
    if sum(isinstance(each, str) and each == "-" for each in origins) > 1:
        raise InputError("only one input can come from standard input")
    with naming(source), _without_collecting():
        auction = source if isinstance(source, Auction) else _read(source, format, options)
    if options.nodes is not None:
        with naming(options.nodes):
            auction = joining.with_coordinates(auction, options)
    if options.required:
        auction = with_required(auction, options)
    auction = with_stops(auction, options)
    if options.ignore_directions and isinstance(auction.problem, Network):
        auction = attrs.evolve(auction, problem=_undirected(auction.problem))
    if origins:
        sources = [Path(each).absolute() if isinstance(each, str | os.PathLike) else each for each in origins]
        auction = attrs.evolve(auction, sources=(*auction.sources, *sources))
    with_bids = (lambda auction: auction) if options.bids is None else joining.BidTable(options).joined
    measure = None if reserve_per is None else measure_of(auction, reserve_per, options)
    report_unused(options)
    return Intake(auction, with_bids, options, measure)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes many objects and no cycles, and looking for those would take a third of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _undirected(network: Network) -> Network:
    if not (one_way := len(network.edges) - len(network.two_way)):
        return network
    notice(f"treating {counted(one_way, 'one-way edge')} as two-way")
    return network.undirected()


def _read(source: Any, format: str | Reader | None, options: ReadOptions) -> Auction:
    if isinstance(source, str | os.PathLike):
        with on_disk(source) as path:
            return _read_file(path, format, options)
    for (module, name), reader in _IN_MEMORY.items():
        if is_instance(source, module, name):
            return reader(source, options)
    raise InputError(
        f"cannot read a {type(source).__name__}: give a path, a graph, a DataFrame or a mechkit.Auction(problem, bids)"
    )


def _read_file(path: Path, format: str | Reader | None, options: ReadOptions) -> Auction:
    reader: Reader = registry().get(kinds.READER, format or _recognise(path))
    wants_it_packed = any(suffix.endswith(PACKED_SUFFIXES) for suffix in reader.suffixes)
    most = MAX_OSM_BYTES if reader.name == "osm" else MAX_BYTES  # the others hold a whole file in memory
    with (
        nullcontext(path) if wants_it_packed else unpacked(path, most) as plain,
        blaming(f"reader {reader.name!r}"),
    ):
        try:
            auction = reader.read(plain, options)
        except OSError as error:
            raise InputError(error.strerror or str(error)) from None
        if not isinstance(auction, Auction):
            raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
    return auction


def _recognise(path: Path) -> str | Reader:
    """By name where the content does not contradict it, else by content, else as a table."""
    suffix = Path(inner_name(path)).suffix.lower()
    readers: list[Reader] = registry().parts(kinds.READER)
    start, named, recognising = head(path), [reader for reader in readers if suffix in reader.suffixes], []
    for reader in readers:
        with blaming(f"reader {reader.name!r}"):
            recognising += [reader] if reader.recognises and reader.recognises(start) else []
    agreed = [reader for reader in named if reader in recognising or reader.recognises is None]
    return next(iter(agreed + recognising + named), "csv")
