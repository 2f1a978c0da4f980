"""The outputs that only a network has: its tour, and a form for bids."""

import mechkit
from mechkit import Auction, InputError, Network, Outcome, Writer
from mechkit.text import as_rows, to_csv
from mechkit_networks.tours import Record, directions, tour_rows


def _form_records(outcome: Outcome) -> list[Record]:
    """Return what a bidder needs to know of each edge, and empty cells for its name and its price. No bid is shown."""
    network, records = outcome.auction.problem, []
    for agent, edge in zip(outcome.auction.agents, network.edges, strict=True):
        record = {
            "id": agent.id,
            "name": agent.name or None,
            "u": network.vertices[edge.u],
            "v": network.vertices[edge.v],
        }
        length = next(
            (value for name, value in agent.attributes.items() if str(name).lower() == "length"), None
        )
        record["length"] = length
        if len(network.two_way) < len(network.edges):
            record["directed"] = edge.directed
        if network.required:
            record["required"] = edge.required
        records.append(record | {"owner": agent.owner, "bid": None})
    used = [
        key
        for key in records[0]
        if key in ("owner", "bid") or any(record[key] is not None for record in records)
    ]
    return [{key: record[key] for key in used} for record in records]


def _require_network(auction: Auction) -> None:
    if not isinstance(auction.problem, Network):
        raise InputError("this is for networks, and the problem is none")


def _tour_csv(outcome: Outcome) -> str:
    return to_csv(tour_rows(outcome))


def _form_csv(outcome: Outcome) -> str:
    return to_csv(as_rows(_form_records(outcome)))


@mechkit.hookimpl
def register_writers() -> list[Writer]:
    return [
        Writer(
            "tour-csv",
            _tour_csv,
            ".tour.csv",
            "A row for each step of the tour.",
            _require_network,
            needs_tour=True,
        ),
        Writer("form", _form_csv, ".form.csv", "An empty form for bids.", _require_network),
        Writer(
            "directions", directions, ".txt", "The tour, street by street.", _require_network, needs_tour=True
        ),
    ]
