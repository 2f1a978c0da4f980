"""An auction as an input file: the plain table for a network, and JSON for any other problem."""

import csv
import io
from pathlib import Path
from typing import Any

from mechkit.core.values.amounts import decimal_text, is_decimal
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError
from mechkit.graphs.network import Network
from mechkit.readers.formats.problem_json import FORMAT, stored_problem
from mechkit.readers.tables.cells import defused
from mechkit.results.atomic import write_atomically
from mechkit.results.writers.json_text import dumps


def write_auction(auction: Auction, path: Path) -> None:
    suffix = ".csv" if isinstance(auction.problem, Network) else ".json"
    if path.suffix.lower() != suffix:
        raise InputError(f"cannot write {path}: this kind of problem is saved as {suffix}")
    write_atomically(path, auction_text(auction))


def auction_text(auction: Auction) -> str:
    rows: list[dict[str, Any]] = []
    for agent in auction.agents:
        if not is_decimal(agent.bid):
            raise InputError(f"{agent.place}: a file holds decimal bids only, not {agent.bid}")
        terms = {key: value for key in ("reserve", "owner") if (value := getattr(agent, key)) is not None}
        rows.append({"id": str(agent.id), "bid": agent.bid} | terms)
    if isinstance(auction.problem, Network):
        return _table(auction.problem, rows)
    return dumps({"format": FORMAT, **stored_problem(auction.problem), "agents": rows})


def _table(network: Network, rows: list[dict[str, Any]]) -> str:
    for row, edge in zip(rows, network.edges, strict=True):
        row |= {key: decimal_text(row[key]) for key in ("bid", "reserve") if key in row}
        row |= {"u": network.vertices[edge.u], "v": network.vertices[edge.v]}
        row |= {"directed": int(edge.directed), "required": int(edge.required)}
    optional = [key for key in ("directed", "required") if any(row[key] for row in rows)]
    optional += [key for key in ("reserve", "owner") if any(key in row for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(
        text, ["id", "u", "v", "bid", *optional], extrasaction="ignore", lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows({key: defused(str(cell)) for key, cell in row.items()} for row in rows)
    return text.getvalue()
