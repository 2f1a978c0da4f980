"""A table with one edge in each row."""

from collections.abc import Iterator
from typing import Any

from mechkit.core.auction import Agent, Auction
from mechkit.errors import InputError, listing, notice
from mechkit.readers import headings as words
from mechkit.readers.builder import Row, build, flag, is_blank
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.sources import read_table
from mechkit.readers.tables.table import Cells, Table
from mechkit.registry.reader import ReadOptions

_OPTIONAL = ("id", "directed", "required", "reserve", "owner", "name")


def read_edge_table(source: Any, options: ReadOptions) -> Auction:
    ends = options.ends.split(",") if isinstance(options.ends, str) else options.ends
    if ends is not None and len(ends) != 2:
        raise InputError("--ends takes two columns, as in --ends from,to")

    def is_header(cells: Cells) -> object:
        return (
            set(map(words.folded, ends)) <= set(map(words.folded, cells)) if ends else words.end_pairs(cells)
        )

    wanted = (
        listing(ends)
        if ends
        else "the two ends of an edge, such as u and v or from and to (or name them with --ends A,B)"
    )
    table = read_table(source, options, is_header, wanted)
    pairs = [(ends[0], ends[1])] if ends else words.end_pairs(table.headings)
    if len(pairs) > 1:
        raise InputError(
            f"{listing(map(','.join, pairs))} could each be an edge's ends. Name them with --ends A,B"
        )
    columns = {role: words.named(name, table.headings) for role, name in zip("uv", pairs[0], strict=True)}
    if options.bids is None:
        columns["bid"] = words.bid_heading(options.bid, table.headings)
    rest = [heading for heading in table.headings if heading not in columns.values()]
    columns |= {role: heading for role in _OPTIONAL if (heading := words.meaning(role, rest))}
    _say_which(table, columns)
    return build(_rows(table, columns, options))


def _say_which(table: Table, columns: dict[str, str]) -> None:
    others = [heading for heading in table.headings if heading and heading not in columns.values()]
    if others or any(role != heading for role, heading in columns.items()):
        taken = ", ".join(f"{role} = {heading!r}" for role, heading in columns.items())
        notice(f"columns taken: {taken}" + (f"; not taken: {listing(others, 12)}" if others else ""))


def _rows(table: Table, columns: dict[str, str], options: ReadOptions) -> Iterator[Row]:
    numeric = [role for role in ("bid", "reserve") if role in columns]
    amounts = dict(
        zip(numeric, numbers_in(table, [columns[role] for role in numeric], options.decimal), strict=True)
    )
    for index, (place, cells) in enumerate(table.rows):
        attributes = dict(zip(table.headings, cells, strict=True))
        given = {role: attributes[heading] for role, heading in columns.items()}
        given |= {role: column[index] for role, column in amounts.items()}
        given = {role: None if is_blank(value) else value for role, value in given.items()}
        for role in ("u", "v", "id"):
            if given.get(role, "") is None:
                raise InputError(f"{place}: {columns[role]} is missing")
        if given.get("name") is not None:
            attributes["name"] = given["name"]
        agent = Agent(
            given.get("id", str(index + 1)),
            given.get("bid", 0),
            given.get("reserve"),
            given.get("owner"),
            place=place,
            attributes=attributes,
        )
        marks = (
            role in given and flag(given[role], f"{place}: {columns[role]}")
            for role in ("directed", "required")
        )
        yield Row(given["u"], given["v"], agent, next(marks), next(marks))
