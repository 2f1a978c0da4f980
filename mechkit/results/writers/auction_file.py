"""An auction as an input file: a table if its problem's type has one, and else JSON."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import is_decimal
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError
from mechkit.readers.formats.problem_json import FORMAT
from mechkit.registry.known_types import registered_types, type_for
from mechkit.registry.plain_data import encoded
from mechkit.results.atomic import check_target, write_atomically
from mechkit.results.writers.json_text import dumps
from mechkit.results.writers.spreadsheets import to_csv

Figures = Mapping[str, Sequence[Any]]


def write_auction(auction: Auction, path: Path, figures: Figures | None = None) -> None:
    suffix, text = _input_file(auction, figures)
    if path.suffix.lower() != suffix:
        raise InputError(f"cannot write {path}: this kind of problem is saved as {suffix}")
    write_atomically(path, text)


def write_offers(auction: Auction, beside: Path) -> Path:
    """Write all offers as a table of bids beside the input file, as rival bids need, and return its path."""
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
    """Return the text of the input file. `figures` are further public columns."""
    return _input_file(auction, figures)[1]


def replay_options(auction: Auction) -> dict[str, Any]:
    """Return the options with which the auction's input file must be read."""
    return type_for(type(auction.problem), registered_types()).input_options(auction.problem)


def _input_file(auction: Auction, figures: Figures | None) -> tuple[str, str]:
    rows: list[dict[str, Any]] = []
    for at, agent in enumerate(auction.agents):
        if not is_decimal(agent.bid):
            raise InputError(f"{agent.place}: a file holds decimal bids only, not {agent.bid}")
        terms = {
            key: value for key in ("reserve", "owner", "side") if (value := getattr(agent, key)) is not None
        }
        rows.append(
            {"id": str(agent.id), "bid": agent.bid}
            | terms
            | {name: cells[at] for name, cells in (figures or {}).items()}
        )
    problem_type = type_for(type(auction.problem), registered_types())
    with blaming(problem_type):
        if (table := problem_type.input_rows(auction.problem, rows)) is not None:
            return ".csv", _text(table, list(dict.fromkeys(key for row in table for key in row)))
        problem = encoded(auction.problem, problem_type.store, problem_type.restore)
    named = {"problem_type": problem_type.name} if problem_type.name else {}
    return ".json", dumps({"format": FORMAT, **named, **problem, "agents": rows})


def _text(rows: list[dict[str, Any]], headings: list[str]) -> str:
    return to_csv([headings, *([row.get(key) for key in headings] for row in rows)]).replace("\r\n", "\n")
