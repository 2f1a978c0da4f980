"""Edges chosen by their attributes, once a network has been read: those that are required, and those to keep."""

from typing import Any

import attrs

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, counted, notice
from mechkit.graphs.checks import network_of
from mechkit.readers.roles.deciding import Roles
from mechkit.readers.roles.rows import bids_cannot_choose, rows_meeting
from mechkit.readers.tables import headings
from mechkit.readers.tables.conditions import Condition, conditions
from mechkit.registry.reader import ReadOptions


def attribute_names(auction: Auction) -> list[str]:
    return list(dict.fromkeys(str(name) for agent in auction.agents for name in agent.attributes))


def holds_bids(name: str, auction: Auction, roles: Roles | None, options: ReadOptions) -> bool:
    """`roles` are those of the network's table. A format without one does not say, but its values do."""
    if options.bids is not None:
        return False
    if roles:
        return name == roles.column("bid")
    try:
        return all(amount(agent.attributes.get(name)) == agent.bid for agent in auction.agents)
    except InputError:
        return False


def _headings(auction: Auction) -> list[str]:
    return list(dict.fromkeys(["id", *attribute_names(auction)]))


def _cells(auction: Auction, name: str) -> list[Any]:
    return [agent.id if name == "id" else agent.attributes.get(name) for agent in auction.agents]


def with_required(auction: Auction, roles: Roles | None, options: ReadOptions) -> Auction:
    """The conditions replace whatever the file marks as required."""
    network, chosen = network_of(auction, "--required"), set()
    names, places = _headings(auction), [agent.place for agent in auction.agents]
    for condition in conditions(options.required, "--required"):
        name = headings.named(condition.column, names, "attribute")
        if holds_bids(name, auction, roles, options):
            notice(
                f"warning: --required looks at {name!r}, which holds the bids. An owner can then decide what is "
                "required, and the payments are not truthful. Choose by a public column, or join the bids with --bids"
            )
        chosen |= condition.rows(_cells(auction, name), places, "edge")
    replaced = f", in place of the {len(network.required):,} that the input marks" if network.required else ""
    notice(f"--required chose {len(chosen):,} of {counted(len(network.edges), 'edge')}{replaced}")
    edges = [attrs.evolve(edge, required=index in chosen) for index, edge in enumerate(network.edges)]
    return attrs.evolve(auction, problem=attrs.evolve(network, edges=edges))


def keeping(auction: Auction, wanted: list[Condition], roles: Roles | None, options: ReadOptions) -> Auction:
    """For the conditions of `--where` that no table had a column for."""
    network, names = network_of(auction, "--where"), _headings(auction)
    columns = {each.column: headings.named(each.column, names, "column for --where:") for each in wanted}
    for name in columns.values():
        if holds_bids(name, auction, roles, options):
            raise bids_cannot_choose(name)
    places = [agent.place for agent in auction.agents]
    kept = rows_meeting(wanted, lambda column: _cells(auction, columns[column]), places)
    return attrs.evolve(auction, problem=network.restricted(kept), agents=[auction.agents[at] for at in kept])
