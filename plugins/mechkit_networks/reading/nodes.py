"""Coordinates by vertex, from a table of their own."""

import attrs

from mechkit import Auction, ReadOptions, notice
from mechkit.tables import Roles, numbers_in
from mechkit.text import counted, listing
from mechkit_networks.reading.builder import Point
from mechkit_networks.reading.cells import coordinate
from mechkit_networks.reading.keys import Keys
from mechkit_networks.reading.map_table import crs_of
from mechkit_networks.reading.projection import DEGREES, in_degrees


def with_coordinates(auction: Auction, roles: Roles, options: ReadOptions) -> Auction:
    table, are_degrees = roles.table, "lon" in roles.taken
    columns = [roles.column(axis) or "" for axis in (("lon", "lat") if are_degrees else ("x", "y"))]
    keys, cells = Keys(table, roles.column("node") or ""), numbers_in(table, columns, options)

    def point(row: int) -> Point:
        x, y = (coordinate(cells[at][row], f"{table.places[row]}: {columns[at]}") for at in (0, 1))
        return x, y

    network = auction.problem
    found = [next(iter(keys.rows_of(name)), None) for name in network.vertices]
    if lacking := [name for name, row in zip(network.vertices, found, strict=True) if row is None]:
        notice(
            f"the node table has no coordinates for {counted(len(lacking), 'vertex', 'vertices')}: {listing(lacking)}"
        )
    if strays := [keys.texts[row] for row in sorted(set(range(len(table.rows))).difference(found))]:
        notice(f"no vertex matches {counted(len(strays), 'row')} of the node table: {listing(strays)}")
    points = [None if row is None else point(row) for row in found]
    placed = attrs.evolve(
        auction, problem=attrs.evolve(network, coordinates=points, shapes=(), geographic=False)
    )
    if are_degrees:
        return in_degrees(placed, DEGREES)
    return in_degrees(placed, crs_of(table) if options.crs is None else options.crs)
