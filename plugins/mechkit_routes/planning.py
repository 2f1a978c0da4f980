"""`routes`: from a map to a checked route for each lot."""

import os
from collections.abc import Sequence
from typing import Any

from mechkit import Auction, ContractError, InputError, Network, Tour, notice
from mechkit.text import counted, listing
from mechkit_networks import edge_listing
from mechkit_routes.checking import faults
from mechkit_routes.districts import districts
from mechkit_routes.driving import closed_route
from mechkit_routes.folders import check_folder, write_folder
from mechkit_routes.plan import Plan, Route
from mechkit_routes.tender_files import UNREACHABLE, tender_files
from mechkit_routes.town import busiest_part, find_depot, lots_in_column, read_town, streets_of

_MOST_LISTED = 20
_MOST_ROUNDS, _EFFORT = 40, 20_000
"""Shortening gets this many rounds, or fewer if those times the number of required streets would pass the effort."""


def routes(
    source: Any,
    *,
    lots: str | int = 1,
    depot: Any = None,
    both_sides: bool = False,
    length: str | None = None,
    output: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Plan:
    """Plan one closed route for each lot, on the map's lengths, and write the tender's files to the folder `output`.

    `lots` is a column, or the number of districts to cut. `depot` is a node, a street's name or (longitude, latitude).
    `options`, such as `required`, are those of `mechkit.read`. Raises `InputError` if the input cannot be used.
    """
    if output is not None:
        check_folder(output)
    town = read_town(source, length, options)
    network: Network = town.problem
    is_count = str(lots).removeprefix("-").isdecimal()
    marked = list(network.required or range(len(network.edges)))
    wanted = {"": marked} if is_count else lots_in_column(town, str(lots))
    required = sorted(at for own in wanted.values() for at in own)

    part = network.backend.components(network.arcs, strong=True)
    if (main := busiest_part(town, part, required)) is None:
        raise InputError("no closed route can pass any required street. Check the one-way streets")
    start = network.start
    if depot is not None:
        start = find_depot(town, depot, {vertex for vertex, label in enumerate(part) if label == main})
    members: dict[str, list[int]] = {}
    for lot, own in wanted.items():
        home = busiest_part(town, part, own) if start is None else part[start]
        inside = {at for at, (u, v) in enumerate(network.graph.ends) if part[u] == part[v] == home}
        if reached := [at for at in own if at in inside]:
            members |= (
                _cut(town, sorted(inside), reached, int(lots), both_sides) if is_count else {lot: reached}
            )
    if not members:
        raise InputError("no closed route from the depot can pass any required street")

    missed = sorted(set(required).difference(*members.values()))
    if missed:
        where = f"They are listed in {os.path.join(output or '', UNREACHABLE)}"
        if output is None or len(missed) <= _MOST_LISTED:
            where = f"They are {edge_listing(town, missed)}"
        notice(
            f"warning: no route serves {len(missed):,} of {counted(len(required), 'required street')}, "
            f"since a vehicle could not get there and back. {where}"
        )
    if not is_count and (lost := [lot for lot in wanted if lot not in members]):
        notice(f"warning: these lots cannot be reached at all, and get no route: {listing(lost, len(lost))}")
    plan = _plan(town, members, missed, start, both_sides)
    if output is not None:
        write_folder(output, tender_files(plan, town))
    return plan


def _cut(
    town: Auction, edges: Sequence[int], required: Sequence[int], count: int, both_sides: bool
) -> dict[str, list[int]]:
    """Return the required edges of each of `count` districts, into which these connected edges are cut."""
    if not 1 <= count <= len(required):
        raise InputError(f"--lots must be from 1 to {len(required):,}, the required streets within reach")
    network, wanted = town.problem.restricted(edges), set(required)
    lengths = [town.bids.integers[edge] for edge in edges]
    work = {
        at: lengths[at] * (2 if both_sides and not network.edges[at].directed else 1)
        for at, edge in enumerate(edges)
        if edge in wanted
    }
    found = districts(network, lengths, work, count)
    return {str(lot): [edges[at] for at in own if at in work] for lot, own in enumerate(found, 1)}


def _plan(
    town: Auction, members: dict[str, list[int]], missed: list[int], start: int | None, both_sides: bool
) -> Plan:
    network, streets = town.problem, streets_of(town)
    by_id, depot = (
        {street.id: street for street in streets},
        None if start is None else network.vertices[start],
    )
    rounds = min(_MOST_ROUNDS, 1 + _EFFORT // sum(map(len, members.values())))
    found = []
    for lot, own in members.items():
        walk = closed_route(network, town.bids, own, start, both_sides, rounds)
        tour = Tour([network.vertices[at] for at in walk.nodes], [streets[at].id for at in walk.edges])
        ids = [streets[at].id for at in own]
        for fault in faults(tour, ids, by_id, depot, both_sides):
            raise ContractError(f"the route that was planned for lot {lot!r} {fault}")
        found.append(Route.of(lot, ids, tour, by_id, both_sides))
    return Plan(tuple(found), tuple(streets[at] for at in missed), depot, both_sides)
