"""An auction as an input file: the plain table for a network or for bidders, and JSON for any other problem."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mechkit.core.values.amounts import is_decimal
from mechkit.core.values.auction import Auction
from mechkit.core.values.columns import Columns
from mechkit.errors import InputError
from mechkit.graphs.network import Network
from mechkit.readers.formats.problem_json import FORMAT, stored_problem
from mechkit.results.atomic import check_target, write_atomically
from mechkit.results.writers.json_text import dumps
from mechkit.results.writers.spreadsheets import to_csv

Figures = Mapping[str, Sequence[Any]]


def write_auction(auction: Auction, path: Path, figures: Figures | None = None) -> None:
    suffix = ".csv" if isinstance(auction.problem, Network | Columns) else ".json"
    if path.suffix.lower() != suffix:
        raise InputError(f"cannot write {path}: this kind of problem is saved as {suffix}")
    write_atomically(path, auction_text(auction, figures))


def write_offers(auction: Auction, beside: Path) -> Path:
    """Rival bids need a table of their own."""
    path = beside.with_suffix(".bids.csv")
    check_target(path, auction.sources)
    rows = [
        {"id": agent.id, "owner": each.owner, "bid": each.bid}
        for agent in auction.agents
        for each in agent.offers
    ]
    write_atomically(path, _text(rows, ["id", "owner", "bid"]))
    return path


def auction_text(auction: Auction, figures: Figures | None = None) -> str:
    """`figures` are further public columns."""
    rows: list[dict[str, Any]] = []
    for at, agent in enumerate(auction.agents):
        if not is_decimal(agent.bid):
            raise InputError(f"{agent.place}: a file holds decimal bids only, not {agent.bid}")
        terms = {key: value for key in ("reserve", "owner") if (value := getattr(agent, key)) is not None}
        rows.append(
            {"id": str(agent.id), "bid": agent.bid}
            | terms
            | {name: cells[at] for name, cells in (figures or {}).items()}
        )
    if isinstance(auction.problem, Network):
        return _table(auction.problem, rows, list(figures or ()))
    if isinstance(columns := auction.problem, Columns):
        for at, row in enumerate(rows):
            row |= {name: cells[at] for name, cells in columns.items() if name not in row}
        return _text(rows, list(dict.fromkeys(key for row in rows for key in row)))
    return dumps({"format": FORMAT, **stored_problem(auction.problem), "agents": rows})


def _table(network: Network, rows: list[dict[str, Any]], further: list[str]) -> str:
    for row, edge in zip(rows, network.edges, strict=True):
        row |= {"u": network.vertices[edge.u], "v": network.vertices[edge.v]}
        row |= {"directed": int(edge.directed), "required": int(edge.required)}
    optional = [key for key in ("directed", "required") if any(row[key] for row in rows)]
    optional += [key for key in ("reserve", "owner") if any(key in row for row in rows)]
    return _text(rows, ["id", "u", "v", "bid", *optional, *further])


def _text(rows: list[dict[str, Any]], headings: list[str]) -> str:
    return to_csv([headings, *([row.get(key) for key in headings] for row in rows)]).replace("\r\n", "\n")
