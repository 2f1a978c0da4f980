"""The one place that decides, for each kind of table, which column has which role."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.errors import InputError, listing, notice
from mechkit.readers.roles import bidders, doubts, layouts, owners, prices, rows, vocabulary
from mechkit.readers.roles.directions import Directions, direction_columns, take_directions
from mechkit.readers.roles.finder import RoleFinder
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import is_blank, spelling
from mechkit.readers.tables.conditions import Condition, conditions
from mechkit.readers.tables.shapes import kind_of
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions

_LEVEL = re.compile(r"-?1?\d|[a-z]|")


@attrs.frozen
class Roles:
    """What was made of a table: the rows that count, the columns `taken` for each role, and `doubts` about the others.

    `numbers` has each row's number from 1 among the `listed` ones, which are all before `--where` chose.
    `as_named` and `applied` say which of the user's `columns` and conditions served here.
    """

    table: Table
    listed: Table
    numbers: Sequence[int]
    taken: Mapping[str, Sequence[str]]
    ends: list[str]
    free: Sequence[str]
    doubts: Sequence[str]
    as_named: frozenset[str]
    applied: Sequence[Condition]
    directions: Directions = attrs.Factory(Directions)
    lengths: str | None = None
    """A column that the table lacks, to be filled with the lengths of its lines."""

    def column(self, role: str) -> str | None:
        return next(iter(self.taken.get(role, ())), None)

    def say_what_was_taken(self, rest: str = "other columns") -> None:
        pairs = [(role, heading) for role, columns in self.taken.items() for heading in columns]
        if self.free or any(role != heading for role, heading in pairs):
            left = f"; {rest}: {listing(self.free, 12)}" if self.free else ""
            notice(f"columns taken: {', '.join(f'{role} = {heading!r}' for role, heading in pairs)}{left}")

    def say_doubts(self) -> None:
        for doubt in self.doubts:
            notice(doubt)


def of_edges(table: Table, options: ReadOptions) -> Roles:
    """A table with an edge in each row. Its ends are two columns, or else the ends of its line."""
    finder = RoleFinder(table, options)
    ends, drawn = _take_ends(finder), _take_drawing(finder)
    if not (ends or drawn):
        raise InputError(
            "it has neither lines nor columns for the ends of an edge. Name those with --ends A,B"
        )
    if not table.is_map:
        finder.table = rows.without_asides(table, ends or drawn)
    if not finder.table.rows:
        raise InputError("the network has no edges")
    chosen = _ChosenRows(finder)
    lengths = _take_bid_or_lengths(finder, is_drawn=bool(drawn), is_led_by_lines=table.is_map or not ends)
    _take_id(finder)
    if drawn:
        _take_levels(finder)
    directions = _take_marks(finder, finder.column("bid"))
    finder.named("along")
    doubts.of_cross_streets(finder)
    return chosen.roles(directions=directions, lengths=lengths)


def of_bidders(table: Table, options: ReadOptions) -> Roles:
    """A table with a bidder in each row. The columns that get no role are public."""
    finder = RoleFinder(table, options)
    labels = [each for each in table.headings if bidders.could_name_rows(each)] or table.headings[:1]
    finder.table = rows.without_asides(table, labels[:1], rows.is_no_total)
    if not finder.table.rows:
        raise InputError("there are no bidders")
    bidders.require_totals_to_add_up(table, labels[0], options)
    chosen = _ChosenRows(finder)
    if options.bids is None:
        prices.take_bid(finder, prices.of_bidders(finder), is_for_an_edge=False)
    finder.take("reserve")
    bidders.take_id(finder)
    return chosen.roles()


def of_attributes(table: Table, options: ReadOptions, are_streets: bool) -> Roles:
    """The attributes of a graph's edges. OSMnx's streets bid their length unless they have a bid."""
    finder = RoleFinder(table, options, "attribute")
    finder.take("geometry")
    chosen = _ChosenRows(finder)
    found = prices.of_a_network(finder)
    if are_streets and "length" in found:
        found = ["length"]
    if options.bids is None:
        weight = prices.take_bid(finder, found)
    else:
        # The graph's own weights still tell which opposite arcs are one street.
        weight = next((each for each in found[:1] if not any(map(is_blank, finder.table.cells(each)))), "")
        if weight:
            finder.assign("weight", weight)
    finder.named("id")
    return chosen.roles(directions=_take_marks(finder, weight or None))


def of_bids(
    table: Table,
    options: ReadOptions,
    is_known: Callable[[Any], object],
    repeated: Callable[[Table, str, str], str | None],
) -> Roles:
    """A table of bids, by an id that the network knows.

    Given the table and its columns of ids and of bids, `repeated` names a column of the network that those bids repeat.
    """
    finder = RoleFinder(table, options)
    ids = finder.take("id") or ""
    finder.table = rows.without_asides(table, [ids], is_known)
    chosen = _ChosenRows(finder)
    bid = prices.take_bid(finder, prices.of_a_table_of_bids(finder))
    finder.take("reserve")
    original = repeated(finder.table, ids, bid)
    prices.refuse_an_unfilled_list(finder, bid, original)
    if original and prices.is_public(original) and options.bid is None:
        finder.doubts.append(
            f"warning: each bid in {bid!r} is just the network's {original!r}. Were the prices filled in?"
        )
    idle = [*direction_columns(RoleFinder(finder.table, ReadOptions())), *finder.lookalikes("required")]
    if idle := [heading for heading in idle if heading in finder.free]:
        finder.doubts.append(
            f"in the table of bids, {listing(idle)} has no effect: the network says what is one-way or required"
        )
    return chosen.roles()


def of_nodes(table: Table, options: ReadOptions) -> Roles:
    """Coordinates by vertex."""
    finder = RoleFinder(table, options)
    for axis in layouts.axes_in(table.headings, options):
        finder.take(axis)
    if not finder.take("node"):
        finder.assign("node", table.headings[0])
    numbers = range(1, len(table.rows) + 1)
    return Roles(
        table=table,
        listed=table,
        numbers=numbers,
        taken=finder.taken,
        ends=finder.ends,
        free=finder.free,
        doubts=(),
        as_named=frozenset(finder.as_named),
        applied=(),
    )


class _ChosenRows:
    """What all tables of offers share. It takes the owners and applies `--where`, before the other roles are given."""

    def __init__(self, finder: RoleFinder) -> None:
        self._finder = finder
        owners.take_owner(finder)
        if owner := finder.column("owner"):
            finder.table = owners.without_ditto_marks(finder.table, owner)
        self._listed = listed = finder.table
        self._columns = {
            condition: headings.named(condition.column, listed.headings)
            for condition in conditions(finder.options.where, "--where")
            if headings.matching(condition.column, listed.headings)
        }
        self._kept: Sequence[int] = range(len(listed.rows))
        if self._columns:
            self._kept = rows.rows_meeting(self._columns, self._cells, listed.places)
            finder.table = listed.only(self._kept)

    def _cells(self, column: str) -> Sequence[Any]:
        heading = headings.named(column, self._listed.headings)
        cells = self._listed.cells(heading)
        return list(map(kind_of, cells)) if heading == self._finder.column("geometry") else cells

    def roles(self, **more: Any) -> Roles:
        finder = self._finder
        if bid := finder.column("bid"):
            if bid in self._columns.values():
                raise rows.bids_cannot_choose(bid)
            prices.name_other_prices(finder, bid)
        doubts.of_status(finder, [heading for each, heading in self._columns.items() if not each.is_negated])
        doubts.of_currencies(finder)
        return Roles(
            table=finder.table,
            listed=self._listed,
            numbers=[row + 1 for row in self._kept],
            taken=finder.taken,
            ends=finder.ends,
            free=finder.free,
            doubts=finder.doubts,
            as_named=frozenset(finder.as_named),
            applied=list(self._columns),
            **more,
        )


def _take_ends(finder: RoleFinder) -> list[str]:
    names, ends = finder.table.headings, layouts.given_ends(finder.options)
    if ends is None and _is_bare(finder.table):
        ends = names[:2]
    pairs: Sequence[Sequence[str]] = [ends] if ends else vocabulary.end_pairs(names)
    if not pairs or (not ends and finder.named("u") == []):
        return []
    if len(pairs) > 1:
        raise InputError(
            f"{listing(map(','.join, pairs))} could each be an edge's ends. Name them with --ends A,B"
        )
    return [
        finder.assign(role, headings.named(name, names)) for role, name in zip("uv", pairs[0], strict=True)
    ]


def _is_bare(table: Table) -> bool:
    """Three columns without headings are two ends and a bid."""
    return len(table.headings) == 3 and all(name.isdigit() for name in table.headings)


def _take_drawing(finder: RoleFinder) -> list[str]:
    """A column of lines, or else the coordinates of both ends."""
    geometry = finder.take("geometry")
    if geometry and any(kind_of(cell) == "line" for cell in finder.table.cells(geometry)):
        return [geometry]
    ends = finder.ends
    for axes in vocabulary.AXES:
        if columns := vocabulary.of_both_ends(finder.free, axes, ends):
            for role, heading in zip(axes * 2, columns, strict=True):
                finder.assign(role, heading)
            return columns
    return [geometry] if geometry and not ends else []


def _take_bid_or_lengths(finder: RoleFinder, is_drawn: bool, is_led_by_lines: bool) -> str | None:
    """Lines that have no column of bids bid their lengths. Returns the column to add for those, if one is wanted."""
    table, options = finder.table, finder.options
    lengths = "metres" if "length" in map(headings.folded, table.headings) else "length"
    can_measure = is_drawn and lengths not in table.headings
    if options.bids is None:
        found = (
            finder.free if _is_bare(table) else prices.of_a_network(finder, with_measured=not is_led_by_lines)
        )
        is_unasked = options.bid is None
        if can_measure and (options.bid == lengths or (is_unasked and not found)):
            return finder.assign("bid", lengths)
        if can_measure and is_led_by_lines and not any(map(prices.is_sure_on_a_map, found)):
            found = [*found, lengths]
        prices.take_bid(finder, found)
    return lengths if can_measure and is_led_by_lines and lengths == "length" else None


def _take_id(finder: RoleFinder) -> None:
    """A column that calls itself an id comes before the format's own key."""
    if finder.named("id") is not None:
        return
    key = finder.table.key
    if heading := vocabulary.meaning("id", [each for each in finder.free if each != key]) or key:
        finder.assign("id", heading)


def _take_levels(finder: RoleFinder) -> None:
    """Where a street passes over another, a map may give each end of a line its level."""
    named = [finder.named(role) for role in ("from-level", "to-level", "level")]
    if named[:2].count(None) == 1 and any(named[:2]):
        raise InputError("name the levels of both ends, with --column from-level=A --column to-level=B")
    if named != [None] * 3 or not (pair := vocabulary.of_both_ends(finder.free, ["level"])):
        return
    if all(_LEVEL.fullmatch(spelling(cell)) for heading in pair for cell in finder.table.cells(heading)):
        finder.assign("from-level", pair[0])
        finder.assign("to-level", pair[1])
    elif not finder.column("u"):
        finder.doubts.append(
            f"{listing(pair)} do not hold small whole numbers, as levels would, so lines meet whatever "
            "they say. To obey them, pass --column from-level=A --column to-level=B"
        )


def _take_marks(finder: RoleFinder, cost: str | None) -> Directions:
    for role in ("required", "name", "reserve"):
        finder.take(role)
    directions = take_directions(finder, cost)
    doubts.of_directions(finder)
    return directions
