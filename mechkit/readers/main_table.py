"""The table that an auction is read from. It lists edges or bidders, as its headings and the mechanism say."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import attrs

from mechkit import plain
from mechkit.core.values.columns import Columns
from mechkit.errors import InputError
from mechkit.graphs.network import Network
from mechkit.plain import is_instance
from mechkit.readers.formats.tabular import read_table, table_of_columns
from mechkit.readers.roles import layouts
from mechkit.readers.tables.table import LayoutError, Table
from mechkit.registry.reader import ReadOptions


def read_main_table(source: Any, options: ReadOptions) -> Table:
    """A mechanism that does not say what it takes gets a network, if the table can be read as one."""
    takes: type = getattr(options, "_takes", object)
    refusal = ""
    if takes is object or not issubclass(Columns, takes):
        try:
            return read_table(source, options, layouts.of_edges(options))
        except LayoutError as error:
            if takes is Network or options.ends is not None:
                raise
            refusal = f"{error}. Nor is it a table of bidders: "
    named, unnamed = layouts.of_bidders(options)
    source, key = _with_its_index(source)
    with suppress(LayoutError):
        return attrs.evolve(read_table(source, options, named), lists_bidders=True, key=key)
    try:
        return attrs.evolve(read_table(source, options, unnamed), lists_bidders=True, key=key)
    except LayoutError as error:
        raise InputError(f"{refusal}it has no {unnamed.wanted[2:]}" if refusal else str(error)) from None


def _with_its_index(source: Any) -> tuple[Any, str]:
    """A DataFrame's index names the bidders, if it has a name or holds any but numbers."""
    if not is_instance(source, "pandas", "DataFrame") or source.index.nlevels > 1:
        return source, ""
    if source.index.name is None and source.index.dtype.kind in "iu":
        return source, ""
    key = "index" if source.index.name is None else source.index.name
    return source.rename_axis(key), str(key)


def table_of_bids(bids: Any) -> Table:
    """From a Series or a mapping of each id to its bid, or from a mapping of each heading to its column."""
    if isinstance(bids, Mapping) and bids and all(map(plain.is_column, bids.values())):
        return table_of_columns(list(bids.items()), delimiter=",", lists_bidders=True)
    ids, amounts = (bids.index, bids) if plain.is_series(bids) else (bids.keys(), bids.values())
    places = [f"agent {name!r}" for name in plain.cells(ids)]
    return table_of_columns([("id", ids), ("bid", amounts)], places, delimiter=",", lists_bidders=True)
