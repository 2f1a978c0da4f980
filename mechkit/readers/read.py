"""`read`: any input that mechkit knows, as an `Auction`.

A reader opens a file. If that holds a table, each type of problem may look for its own layout in it, and otherwise it
lists bidders. The types that the problem belongs to then apply their options.
"""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction
from mechkit.core.values.columns import Columns
from mechkit.errors import ContractError, InputError, notice
from mechkit.plain import is_series
from mechkit.readers import withdrawing
from mechkit.readers.bidder_table import read_auction, read_bidders
from mechkit.readers.files import PACKED_SUFFIXES, naming, on_disk, unpacked
from mechkit.readers.formats.tabular import TableFile, inputs_in, is_table
from mechkit.readers.limits import MAX_BYTES
from mechkit.readers.options import (
    WatchedOptions,
    declared_by,
    refuse_those_of_other_types,
    report_unused,
    watched,
)
from mechkit.readers.reading import Reading, with_real_bids
from mechkit.readers.recognising import recognise
from mechkit.readers.roles.bidders import bidder_layouts
from mechkit.readers.tables.conditions import conditions
from mechkit.readers.tables.headings import named_heading
from mechkit.readers.tables.table import LayoutError
from mechkit.registry import kinds
from mechkit.registry.known_types import BIDDERS, Unregistered, registered_types, type_for
from mechkit.registry.loader import registry
from mechkit.registry.problem_type import ProblemType
from mechkit.registry.reader import Reader, TableReader


def read(source: Any, *, format: str | Reader | None = None, **options: Any) -> Auction:
    """Read a path, a networkx or igraph graph, a table of pandas, polars or pyarrow, or a Series or dict of bids.

    A list of paths or tables holds the forms that several bidders returned. `format` names a reader;
    `options` are `ReadOptions`.

    Returns an `Auction`. Raises `InputError`, with the place of the fault, if the input cannot be read whole.

    Examples:
        >>> auction = read({"name": ["hydro", "coal"], "bid": [20, 25], "capacity": [50, 30]})
        >>> auction.problem["capacity"], [agent.id for agent in auction.agents]
        ((50, 30), ['hydro', 'coal'])
    """
    checked = watched(options, registered_types())
    for name in checked.that_affect("run"):
        raise InputError(f"{name} is an option of a run, and not of read")
    reading = read_input(source, checked, format)
    auction, declined = with_real_bids(reading, reading.auction)
    if not declined:
        return auction
    rest = withdrawing.without(auction, declined, type_for(type(auction.problem), checked.types))
    notice(f"withdrew {withdrawing.named(auction, declined)} for want of a bid")
    return attrs.evolve(rest, withdrawn=(auction, declined))


def read_input(
    source: Any, options: WatchedOptions, format: str | Reader | None = None, takes: Sequence[type] = ()
) -> Reading:
    """Read the input and apply the options. `takes` has the class of problem that each mechanism wants."""
    sources = inputs_in(source)
    if len(sources) == 1:
        source = sources[0]
    origins = [each for each in (*sources, *options.files) if not isinstance(each, Auction)]
    if sum(isinstance(each, str) and each == "-" for each in origins) > 1:
        raise InputError("only one input can come from standard input")
    wanted = _wanted_type(takes, options)
    with naming(source), _without_collecting():
        if isinstance(source, str | os.PathLike):
            with on_disk(source) as path:
                reading = _read_file(path, format, options, wanted)
        else:
            reading = _read_object(source, options, wanted)
        reading = _as_wanted(reading, options, wanted, takes)
    reading = _adjusted(reading, options)
    report_unused(options, [*filter(None, [reading.roles]), *reading.joined], reading.public is not None)
    if not origins:
        return reading
    sources = [Path(each).absolute() if isinstance(each, str | os.PathLike) else each for each in origins]
    auction = attrs.evolve(reading.auction, sources=(*reading.auction.sources, *sources))
    return attrs.evolve(reading, auction=auction)


def _wanted_type(takes: Sequence[type], options: WatchedOptions) -> ProblemType | None:
    """Return the type that the mechanisms take or, if there are none, the one whose own option is given."""
    for each in takes:
        if each is not object:
            wanted = BIDDERS if issubclass(Columns, each) else type_for(each, options.types)
            return None if isinstance(wanted, Unregistered) else wanted
    for other in () if takes else options.types:
        is_made_of_bidders = other.problem is not object and type(other).read is ProblemType.read
        if is_made_of_bidders and declared_by([other]).keys() & options.that_affect("problem"):
            return other
    return None


def _read_file(
    path: Path, format: str | Reader | None, options: WatchedOptions, wanted: ProblemType | None
) -> Reading:
    reader: Reader = registry().get(kinds.READER, format or recognise(path))
    wants_it_packed = any(suffix.endswith(PACKED_SUFFIXES) for suffix in reader.suffixes)
    with nullcontext(path) if wants_it_packed else unpacked(path, reader.most_bytes or MAX_BYTES) as plain:
        if isinstance(reader, TableReader):
            return _read_object(TableFile(plain, reader), options, wanted)
        with blaming(f"reader {reader.name!r}"):
            try:
                content = reader.read(plain, options)
            except OSError as error:
                raise InputError(error.strerror or str(error)) from None
            if not isinstance(content, Auction | Reading):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(content).__name__}")
    return Reading(content) if isinstance(content, Auction) else content


def _read_object(source: Any, options: WatchedOptions, wanted: ProblemType | None) -> Reading:
    refusal = None
    for each in [wanted] if wanted and is_table(source) else options.types:
        try:
            with blaming(each):
                if reading := each.read(source, options):
                    return reading
        except LayoutError as error:
            if wanted:
                raise
            refusal = refusal or error
    if isinstance(source, Auction):
        return read_auction(source, options.public_columns())
    if not (is_table(source) or isinstance(source, Mapping) or is_series(source)):
        raise InputError(
            f"cannot read a {type(source).__name__}: give a path, a graph, a DataFrame, a dict of bids "
            "or a mechkit.Auction(problem, bids)"
        )
    try:
        return read_bidders(source, options)
    except LayoutError:
        if refusal is None:
            raise
        wanted_column = bidder_layouts(options)[-1].wanted.removeprefix("a ")
        raise InputError(f"{refusal}. Nor is it a table of bidders: it has no {wanted_column}") from None


def _as_wanted(
    reading: Reading, options: WatchedOptions, wanted: ProblemType | None, takes: Sequence[type]
) -> Reading:
    """Let the wanted type make its problem of a table of bidders."""
    auction = reading.auction
    if wanted is None or wanted is BIDDERS or not isinstance(auction.problem, Columns):
        return reading
    with blaming(wanted):
        problem = wanted.from_columns(auction.problem, options)
    if not all(issubclass(each, wanted.problem) for each in takes):
        raise InputError(
            f"only some of these mechanisms take a {wanted.problem.__name__}, and the others would lose the table's "
            "columns. Run them apart, or declare that class in each first stage"
        )
    return attrs.evolve(reading, auction=attrs.evolve(auction, problem=problem))


def _adjusted(reading: Reading, options: WatchedOptions) -> Reading:
    refuse_those_of_other_types(options, reading.auction.problem)
    applied = reading.roles.applied if reading.roles else ()
    unmet = tuple(each for each in conditions(options.where, "--where") if each not in applied)
    reading = attrs.evolve(reading, unmet=unmet)
    for each in options.types:
        if isinstance(reading.auction.problem, each.problem):
            with blaming(each):
                reading = each.adjust(reading, options)
    for condition in reading.unmet:
        named_heading(condition.column, reading.attribute_names(), "column for --where:")
        raise InputError("--where chooses the rows of a table, and this input is none")
    return reading


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause the garbage collector, which would take a third of the time. Reading makes many objects and no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
