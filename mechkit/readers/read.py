"""`read`: any input that mechkit knows, as an `Auction`.

There are three steps, each a folder. A format gives a table or a graph, `roles` decides what its rows and columns
mean, and `joining` makes a network of it and joins the user's other tables to that.
"""

import gc
import os
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction
from mechkit.errors import ContractError, InputError, counted, notice
from mechkit.graphs.network import Network
from mechkit.plain import is_instance, is_series
from mechkit.readers.files import PACKED_SUFFIXES, naming, on_disk, unpacked
from mechkit.readers.formats.graph import AttributedGraph, are_streets
from mechkit.readers.formats.graph_objects import read_igraph, read_networkx
from mechkit.readers.formats.tabular import is_frame, read_table
from mechkit.readers.joining import withdrawing
from mechkit.readers.joining.attributed import network_of_graph
from mechkit.readers.joining.bidder_table import auction_of_bidders
from mechkit.readers.joining.bids import BidTable
from mechkit.readers.joining.choosing import keeping, with_required
from mechkit.readers.joining.edge_table import network_of_table
from mechkit.readers.joining.measures import Measures
from mechkit.readers.joining.nodes import with_coordinates
from mechkit.readers.joining.stops import with_stops
from mechkit.readers.limits import MAX_BYTES, MAX_OSM_BYTES
from mechkit.readers.main_table import read_main_table, table_of_bids
from mechkit.readers.options import report_unused, watched
from mechkit.readers.recognising import recognise
from mechkit.readers.roles import deciding, layouts
from mechkit.readers.roles.deciding import Roles
from mechkit.readers.tables.conditions import conditions
from mechkit.readers.tables.table import Table
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.reader import Reader, ReadOptions

Content: TypeAlias = Table | AttributedGraph | Auction


@attrs.frozen
class Intake:
    """What was read. Any table of `bids` is joined later, so that edges dropped in between need no bid."""

    auction: Auction
    options: ReadOptions
    declined: frozenset[Hashable]
    bids: BidTable | None
    measures: Measures

    def offers(self, auction: Auction) -> tuple[Auction, set[int]]:
        """This auction, or a part of it, with its real bids. And the positions of the offers that have none."""
        if self.bids:
            return self.bids.joined(auction)
        agents = enumerate(auction.agents) if self.declined else ()
        return auction, {at for at, agent in agents if not self.declined.isdisjoint([agent.id, agent.alias])}


def read(source: Any, *, format: str | Reader | None = None, **options: Any) -> Auction:
    """Read a path, a networkx or igraph graph, a table of pandas, polars or pyarrow, or a Series or dict of bids.

    `format` names a reader; `options` are `ReadOptions`.

    Returns an `Auction`. Raises `InputError`, with the place of the fault, if the input cannot be read whole.

    Examples:
        >>> auction = read({"name": ["hydro", "coal"], "bid": [20, 25], "capacity": [50, 30]})
        >>> auction.problem["capacity"], [agent.id for agent in auction.agents]
        ((50, 30), ['hydro', 'coal'])
    """
    intake = take_in(source, format=format, **options)
    return withdrawing.set_aside(*intake.offers(intake.auction))


def take_in(
    source: Any, takes: type = object, /, *, format: str | Reader | None = None, **given: Any
) -> Intake:
    """`takes` is the kind of problem that the mechanism wants."""
    options = watched(given, takes)
    origins = [each for each in (source, options.bids, options.nodes) if not isinstance(each, Auction | None)]
    if sum(isinstance(each, str) and each == "-" for each in origins) > 1:
        raise InputError("only one input can come from standard input")
    with naming(source), _without_collecting():
        auction, declined, roles = _network(_content(source, format, options), options)
    tables, bids = [roles] if roles else [], None
    if options.nodes is not None:
        with naming(options.nodes):
            tables.append(
                deciding.of_nodes(read_table(options.nodes, options, layouts.of_nodes(options)), options)
            )
            auction = with_coordinates(auction, tables[-1], options)
    if options.bids is not None:
        with naming(options.bids):
            bids = BidTable(
                read_table(options.bids, options, layouts.of_bids(options)), auction, roles, options
            )
            tables.append(bids.roles)
    applied = {condition for each in tables for condition in each.applied}
    if others := [each for each in conditions(options.where, "--where") if each not in applied]:
        auction = keeping(auction, others, roles, options)
    if options.required:
        auction = with_required(auction, roles, options)
    auction = with_stops(auction, options)
    if options.ignore_directions and isinstance(auction.problem, Network):
        auction = attrs.evolve(auction, problem=_undirected(auction.problem))
    if origins:
        sources = [Path(each).absolute() if isinstance(each, str | os.PathLike) else each for each in origins]
        auction = attrs.evolve(auction, sources=(*auction.sources, *sources))
    report_unused(options, tables)
    return Intake(auction, options, declined, bids, Measures(auction, roles, options))


def _network(content: Content, options: ReadOptions) -> tuple[Auction, frozenset[Hashable], Roles | None]:
    """With the ids of those who decline to bid, and the roles of its table if it had one."""
    if isinstance(content, Auction):
        return *withdrawing.restored(content), None
    if isinstance(content, Table) and content.lists_bidders:
        roles = deciding.of_bidders(content, options)
        return *auction_of_bidders(roles, options), roles
    if isinstance(content, Table):
        roles = deciding.of_edges(content, options)
        return *network_of_table(roles, options), roles
    if not content.links:
        raise InputError("the network has no edges")
    roles = deciding.of_attributes(content.table(), options, are_streets(content.links))
    return *network_of_graph(content, roles, options), roles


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


def _content(source: Any, format: str | Reader | None, options: ReadOptions) -> Content:
    if isinstance(source, Auction):
        return source
    if isinstance(source, str | os.PathLike):
        with on_disk(source) as path:
            return _read_file(path, format, options)
    if is_instance(source, "networkx", "Graph"):
        return read_networkx(source)
    if is_instance(source, "igraph", "Graph"):
        return read_igraph(source)
    if is_frame(source):
        return read_main_table(source, options)
    if isinstance(source, Mapping) or is_series(source):
        return table_of_bids(source)
    raise InputError(
        f"cannot read a {type(source).__name__}: give a path, a graph, a DataFrame, a dict of bids "
        "or a mechkit.Auction(problem, bids)"
    )


def _read_file(path: Path, format: str | Reader | None, options: ReadOptions) -> Content:
    reader: Reader = registry().get(kinds.READER, format or recognise(path))
    wants_it_packed = any(suffix.endswith(PACKED_SUFFIXES) for suffix in reader.suffixes)
    most = MAX_OSM_BYTES if reader.name == "osm" else MAX_BYTES  # the others hold a whole file in memory
    with (
        nullcontext(path) if wants_it_packed else unpacked(path, most) as plain,
        blaming(f"reader {reader.name!r}"),
    ):
        try:
            content = reader.read(plain, options)
        except OSError as error:
            raise InputError(error.strerror or str(error)) from None
        if not isinstance(content, Content):
            raise ContractError(f"it must return a mechkit.Auction, not a {type(content).__name__}")
    return content
