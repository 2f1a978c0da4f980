"""What the user adds to a network from outside its file: bids, coordinates and required edges."""

import re
from collections.abc import Sequence
from typing import Any

import attrs

from mechkit.core.auction import Agent, Auction
from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.checks import network_of
from mechkit.graphs.network import Point
from mechkit.readers import headings as words
from mechkit.readers.builder import coordinate, is_blank
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.sources import read_table
from mechkit.readers.tables.table import Cells, Table
from mechkit.registry.reader import ReadOptions


def bid_table(options: ReadOptions) -> Table:
    return read_table(
        options.bids,
        attrs.evolve(options, sheet=None),
        lambda cells: words.meaning("id", cells),
        "an id column",
    )


def with_bids(auction: Auction, table: Table, options: ReadOptions) -> Auction:
    """Every edge needs a row: mixing real bids with lengths would make each payment wrong."""
    ids, bid = words.meaning("id", table.headings), words.bid_heading(options.bid, table.headings)
    reserve, owner = (words.meaning(role, table.headings) for role in ("reserve", "owner"))
    amounts = numbers_in(table, [bid, reserve] if reserve else [bid], options.decimal)
    rows = _by_key(table, ids or "")
    agents, missing = [], []
    for agent in auction.agents:
        keys = [str(agent.id), *([] if agent.alias is None else [str(agent.alias)])]
        index = next((rows.pop(key) for key in keys if key in rows), None)
        if index is None:
            missing.append(agent.id)
            continue
        place, cells = table.rows[index]
        given = {
            "reserve": amounts[1][index] if reserve else None,
            "owner": owner and cells[table.headings.index(owner)],
        }
        changes: dict[str, Any] = {role: value for role, value in given.items() if not is_blank(value)}
        agents.append(attrs.evolve(agent, bid=amounts[0][index], place=f"{place} of the bids", **changes))
    unmatched = ", ".join(f"{key!r} in {table.rows[index][0]}" for key, index in list(rows.items())[:5])
    strays = (
        f"no edge matches {counted(len(rows), 'row')} of the bids: {unmatched}{', ...' * (len(rows) > 5)}"
    )
    if missing:
        raise InputError(
            f"there is no bid for {counted(len(missing), 'edge')}: {listing(missing)}"
            + f"; and {strays}" * bool(rows)
        )
    notice(f"bids taken from the column {bid!r}, by {ids!r}" + f"; {strays}" * bool(rows))
    return attrs.evolve(auction, agents=agents)


def with_coordinates(auction: Auction, options: ReadOptions) -> Auction:
    def axes(cells: Cells) -> list[Any]:
        pairs = (
            [words.meaning(role, cells) for role in roles] for roles in (("longitude", "latitude"), "xy")
        )
        return next((pair for pair in pairs if all(pair)), [])

    table = read_table(options.nodes, attrs.evolve(options, sheet=None), axes, "x and y, or lon and lat")
    rows, columns = (
        _by_key(table, words.meaning("node", table.headings) or table.headings[0]),
        axes(table.headings),
    )
    xs, ys = numbers_in(table, columns, options.decimal)
    network = network_of(auction, "--nodes")
    points: list[Point | None] = []
    for name in network.vertices:
        if (index := rows.pop(str(name), None)) is None:
            points.append(None)
        else:
            place = table.rows[index][0]
            points.append(
                (
                    coordinate(xs[index], f"{place}: {columns[0]}"),
                    coordinate(ys[index], f"{place}: {columns[1]}"),
                )
            )
    if lacking := [name for name, point in zip(network.vertices, points, strict=True) if point is None]:
        notice(
            f"the node table has no coordinates for {counted(len(lacking), 'vertex', 'vertices')}: {listing(lacking)}"
        )
    if rows:
        notice(f"no vertex matches {counted(len(rows), 'row')} of the node table: {listing(rows)}")
    geographic = words.meaning("longitude", table.headings) in columns
    return attrs.evolve(
        auction, problem=attrs.evolve(network, coordinates=points, shapes=(), geographic=geographic)
    )


def with_required(auction: Auction, conditions: Sequence[str]) -> Auction:
    """The conditions replace whatever the file marks as required."""
    network, chosen = network_of(auction, "--required"), set()
    names = list(dict.fromkeys(["id", *(name for agent in auction.agents for name in agent.attributes)]))
    for condition in conditions:
        key, equals, text = condition.partition("=")
        if not equals:
            raise InputError(
                f"--required takes ATTRIBUTE=VALUE, such as highway=residential, not {condition!r}"
            )
        name, wanted = (
            words.named(key.strip(), names, "attribute"),
            {part.strip().casefold() for part in [text, *text.split(",")]},
        )
        values = [_values(agent, name) for agent in auction.agents]
        matching = {index for index, own in enumerate(values) if own & wanted}
        if not matching:
            raise InputError(
                f"no edge has {condition}. Its values are: {listing(sorted(set().union(*values)), 12)}"
            )
        chosen |= matching
    replaced = f", in place of the {len(network.required):,} that the input marks" if network.required else ""
    notice(f"--required chose {len(chosen):,} of {counted(len(network.edges), 'edge')}{replaced}")
    edges = [attrs.evolve(edge, required=index in chosen) for index, edge in enumerate(network.edges)]
    return attrs.evolve(auction, problem=attrs.evolve(network, edges=edges))


def _values(agent: Agent, name: str) -> set[str]:
    """OSMnx gives a street that it merged from several a list of values, and writes that as text."""
    value = agent.id if name == "id" else agent.attributes.get(name)
    if isinstance(value, str) and value.startswith("[") and value.endswith("]"):
        value = [item.strip("'\"") for item in re.findall(r"'[^']*'|\"[^\"]*\"|[^,\s]+", value[1:-1])]
    return {
        str(item).strip().casefold()
        for item in (value if isinstance(value, list) else [value])
        if not is_blank(item)
    }


def _by_key(table: Table, heading: str) -> dict[str, int]:
    rows: dict[str, int] = {}
    for index, (place, key) in enumerate(table.column(heading)):
        if is_blank(key):
            raise InputError(f"{place}: {heading} is missing")
        if rows.setdefault(str(key), index) != index:
            raise InputError(f"{place}: {key!r} is already in {table.rows[rows[str(key)]][0]}")
    return rows
