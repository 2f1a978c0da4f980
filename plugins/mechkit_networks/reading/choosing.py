"""Edges chosen by their attributes, once a network has been read: those that are required, and those to keep."""

from typing import Any

import attrs

from mechkit import Auction, Reading, ReadOptions, notice
from mechkit.tables import bids_cannot_choose, conditions, named_heading, rows_meeting
from mechkit.text import counted


def _headings(reading: Reading) -> list[str]:
    return list(dict.fromkeys(["id", *reading.attribute_names()]))


def _cells(auction: Auction, name: str) -> list[Any]:
    return [agent.id if name == "id" else agent.attributes.get(name) for agent in auction.agents]


def with_required(reading: Reading, options: ReadOptions) -> Auction:
    """Return the auction with the edges that `--required` chooses, in place of any that the file marks."""
    auction, network, chosen = reading.auction, reading.auction.problem, set()
    names, places = _headings(reading), [agent.place for agent in auction.agents]
    for condition in conditions(options.required, "--required"):
        name = named_heading(condition.column, names, "attribute")
        if reading.holds_bids(name):
            notice(
                f"warning: --required looks at {name!r}, which holds the bids. An owner can then decide what is "
                "required, and the payments are not truthful. Choose by a public column, or join the bids with --bids"
            )
        chosen |= condition.rows(_cells(auction, name), places, "edge")
    replaced = f", in place of the {len(network.required):,} that the input marks" if network.required else ""
    notice(f"--required chose {len(chosen):,} of {counted(len(network.edges), 'edge')}{replaced}")
    edges = [attrs.evolve(edge, required=index in chosen) for index, edge in enumerate(network.edges)]
    return attrs.evolve(auction, problem=attrs.evolve(network, edges=edges))


def keeping(reading: Reading) -> Auction:
    """Return the auction of the edges that meet those conditions of `--where` for which no table had a column."""
    auction, wanted, names = reading.auction, reading.unmet, _headings(reading)
    columns = {each.column: named_heading(each.column, names, "column for --where:") for each in wanted}
    for name in columns.values():
        if reading.holds_bids(name):
            raise bids_cannot_choose(name)
    places = [agent.place for agent in auction.agents]
    kept = rows_meeting(wanted, lambda column: _cells(auction, columns[column]), places)
    return attrs.evolve(
        auction, problem=auction.problem.restricted(kept), agents=[auction.agents[at] for at in kept]
    )
