"""Tables that the user joins to a network: bids by edge, and coordinates by vertex."""

from collections.abc import Hashable
from functools import reduce

import attrs

from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.checks import network_of
from mechkit.graphs.network import Point
from mechkit.readers import headings
from mechkit.readers.arcs import joint, say_higher_counts
from mechkit.readers.cells import coordinate, is_blank
from mechkit.readers.directions import direction_columns
from mechkit.readers.edges import terms_in
from mechkit.readers.names import key_of
from mechkit.readers.options import named_columns
from mechkit.readers.projection import DEGREES, in_degrees
from mechkit.readers.roles import Roles
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.sources import naming, read_table
from mechkit.readers.tables.table import Cells, Layout, Table
from mechkit.registry.reader import ReadOptions


class BidTable:
    def __init__(self, options: ReadOptions) -> None:
        self._source = options.bids
        with naming(self._source):
            layout = Layout(lambda cells: _has(cells, "id", options), "an id column (see --column id=COLUMN)")
            self._table = read_table(self._source, options, layout, is_joined=True)
            roles = Roles(self._table, options)
            ids, bid = roles.take("id"), roles.take_bid()
            self._rows = _Rows(self._table, ids or "")
            self._terms = list(zip(*terms_in(roles, bid), strict=True))
        idle = [*direction_columns(Roles(self._table, ReadOptions())), *roles.lookalikes("required")]
        if idle := [heading for heading in idle if heading in roles.free]:
            notice(
                f"in the table of bids, {listing(idle)} has no effect: the network says what is one-way or required"
            )
        left = f"; not taken: {listing(roles.free, 12)}" if roles.free else ""
        notice(f"bids taken from the column {bid!r}, by {ids!r}{left}")

    def joined(self, auction: Auction) -> Auction:
        """Every edge needs a row: mixing real bids with lengths would make each payment wrong."""
        agents, missing, unequal, disputed = [], [], [], {}
        unmatched = dict.fromkeys(range(len(self._terms)))
        with naming(self._source):
            for agent in auction.agents:
                rows = (
                    self._rows.of(agent.id) if agent.alias is None else self._rows.of(agent.id, agent.alias)
                )
                if not rows:
                    missing.append(agent.id)
                    continue
                offers = [self._offer(agent, row) for row in rows]
                if len({offer.bid for offer in offers}) > 1:
                    unequal.append(agent.id)
                offer = reduce(joint, offers)
                if offer.reserve is not None:  # the run's terms decide, once the side and --reserve are known
                    disputed[agent.id] = agent.reserve, offer.reserve
                if agent.reserve is not None and (offer.reserve is None or offer.reserve > agent.reserve):
                    offer = attrs.evolve(offer, reserve=agent.reserve)
                agents.append(offer)
                for row in rows:
                    unmatched.pop(row, None)
            named = [f"{self._rows.keys[row]!r} in {self._table.places[row]}" for row in unmatched]
            strays = f"no edge matches {counted(len(named), 'row')} of the bids: {', '.join(named[:5])}"
            if len(named) > 5:
                strays += ", ..."
            if missing:
                also = f"; and {strays}" if unmatched else ""
                raise InputError(
                    f"there is no bid for {counted(len(missing), 'edge')}: {listing(missing)}{also}"
                )
        if unmatched:
            notice(strays)
        say_higher_counts(unequal)
        return attrs.evolve(auction, agents=agents, disputed=disputed)

    def _offer(self, agent: Agent, row: int) -> Agent:
        """With the table's reserve alone."""
        bid, reserve, owner = self._terms[row]
        return attrs.evolve(
            agent,
            bid=bid,
            reserve=reserve,
            owner=agent.owner if owner is None else owner,
            place=f"{self._table.places[row]} of the bids",
        )


def with_coordinates(auction: Auction, options: ReadOptions) -> Auction:
    def axes_in(cells: Cells) -> tuple[str, ...]:
        fitting = [axes for axes in headings.AXES if all(_has(cells, axis, options) for axis in axes)]
        return max(fitting, key=lambda axes: axes[0] in named_columns(options), default=())

    table = read_table(options.nodes, options, Layout(axes_in, "x and y, or lon and lat"), is_joined=True)
    roles, axes = Roles(table, options), axes_in(table.headings)
    columns = [roles.take(axis) or "" for axis in axes]
    rows = _Rows(table, roles.take("node") or table.headings[0])
    cells = numbers_in(table, columns, options)

    def point(row: int) -> Point:
        x, y = (coordinate(cells[at][row], f"{table.places[row]}: {columns[at]}") for at in (0, 1))
        return x, y

    network = network_of(auction, "--nodes")
    found = [next(iter(rows.of(name)), None) for name in network.vertices]
    if lacking := [name for name, row in zip(network.vertices, found, strict=True) if row is None]:
        notice(
            f"the node table has no coordinates for {counted(len(lacking), 'vertex', 'vertices')}: {listing(lacking)}"
        )
    if strays := [rows.keys[row] for row in sorted(set(range(len(table.rows))).difference(found))]:
        notice(f"no vertex matches {counted(len(strays), 'row')} of the node table: {listing(strays)}")
    points = [None if row is None else point(row) for row in found]
    placed = attrs.evolve(
        auction, problem=attrs.evolve(network, coordinates=points, shapes=(), geographic=False)
    )
    return in_degrees(placed, DEGREES if "lon" in axes else table.crs if options.crs is None else options.crs)


def _has(cells: Cells, role: str, options: ReadOptions) -> bool:
    names, named = list(map(str, cells)), named_columns(options)
    if role in named and named[role] is None:
        return False
    is_named = role in named and headings.folded(named[role]) in map(headings.folded, names)
    return is_named or headings.meaning(role, names) is not None


class _Rows:
    """Finds a table's rows by a key: as it is spelt, or else as it is meant."""

    def __init__(self, table: Table, heading: str) -> None:
        self.keys = list(map(str, table.column(heading)))
        self._exact: dict[str, int] = {}
        self._loose: dict[str, list[int]] = {}
        for row, (place, key) in enumerate(zip(table.places, table.column(heading), strict=True)):
            if is_blank(key):
                raise InputError(f"{place}: {heading} is missing")
            if self._exact.setdefault(str(key), row) != row:
                raise InputError(f"{place}: {key!r} is already in {table.places[self._exact[str(key)]]}")
            self._loose.setdefault(key_of(key), []).append(row)

    def of(self, *names: Hashable) -> list[int]:
        found = []
        for name in names:
            twins = (
                [self._exact[str(name)]] if str(name) in self._exact else self._loose.get(key_of(name), [])
            )
            found += twins if len(twins) == 1 else []
        return list(dict.fromkeys(found))
