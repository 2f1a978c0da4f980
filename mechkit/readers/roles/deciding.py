"""The one place that decides, for each kind of table, which column has which role."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from mechkit.errors import InputError, listing, notice
from mechkit.readers.roles import bidders, doubts, layouts, owners, prices, rows, vocabulary
from mechkit.readers.roles.casting import Casting
from mechkit.readers.roles.directions import Directions, direction_columns, take_directions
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
    casting = Casting(table, options)
    ends, drawn = _take_ends(casting), _take_drawing(casting)
    if not (ends or drawn):
        raise InputError(
            "it has neither lines nor columns for the ends of an edge. Name those with --ends A,B"
        )
    if not table.is_map:
        casting.table = rows.without_asides(table, ends or drawn)
    if not casting.table.rows:
        raise InputError("the network has no edges")
    chosen = _ChosenRows(casting)
    lengths = _take_bid_or_lengths(casting, is_drawn=bool(drawn), is_led_by_lines=table.is_map or not ends)
    _take_id(casting)
    if drawn:
        _take_levels(casting)
    directions = _take_marks(casting, casting.column("bid"))
    casting.named("along")
    doubts.of_cross_streets(casting)
    return chosen.roles(directions=directions, lengths=lengths)


def of_bidders(table: Table, options: ReadOptions) -> Roles:
    """A table with a bidder in each row. The columns that get no role are public."""
    casting = Casting(table, options)
    labels = [each for each in table.headings if bidders.could_name_rows(each)] or table.headings[:1]
    casting.table = rows.without_asides(table, labels[:1], rows.is_no_total)
    if not casting.table.rows:
        raise InputError("there are no bidders")
    bidders.require_totals_to_add_up(table, labels[0], options)
    chosen = _ChosenRows(casting)
    if options.bids is None:
        prices.take_bid(casting, prices.of_bidders(casting), is_for_an_edge=False)
    casting.take("reserve")
    bidders.take_id(casting)
    return chosen.roles()


def of_attributes(table: Table, options: ReadOptions, are_streets: bool) -> Roles:
    """The attributes of a graph's edges. OSMnx's streets bid their length unless they have a bid."""
    casting = Casting(table, options, "attribute")
    casting.take("geometry")
    chosen = _ChosenRows(casting)
    found = prices.of_a_network(casting)
    if are_streets and "length" in found:
        found = ["length"]
    if options.bids is None:
        weight = prices.take_bid(casting, found)
    else:
        # The graph's own weights still tell which opposite arcs are one street.
        weight = next((each for each in found[:1] if not any(map(is_blank, casting.table.cells(each)))), "")
        if weight:
            casting.assign("weight", weight)
    casting.named("id")
    return chosen.roles(directions=_take_marks(casting, weight or None))


def of_bids(
    table: Table,
    options: ReadOptions,
    is_known: Callable[[Any], object],
    repeated: Callable[[Table, str, str], str | None],
) -> Roles:
    """A table of bids, by an id that the network knows.

    Given the table and its columns of ids and of bids, `repeated` names a column of the network that those bids repeat.
    """
    casting = Casting(table, options)
    ids = casting.take("id") or ""
    casting.table = rows.without_asides(table, [ids], is_known)
    chosen = _ChosenRows(casting)
    bid = prices.take_bid(casting, prices.of_a_table_of_bids(casting))
    casting.take("reserve")
    original = repeated(casting.table, ids, bid)
    prices.refuse_an_unfilled_list(casting, bid, original)
    if original and prices.is_public(original) and options.bid is None:
        casting.doubts.append(
            f"warning: each bid in {bid!r} is just the network's {original!r}. Were the prices filled in?"
        )
    idle = [*direction_columns(Casting(casting.table, ReadOptions())), *casting.lookalikes("required")]
    if idle := [heading for heading in idle if heading in casting.free]:
        casting.doubts.append(
            f"in the table of bids, {listing(idle)} has no effect: the network says what is one-way or required"
        )
    return chosen.roles()


def of_nodes(table: Table, options: ReadOptions) -> Roles:
    """Coordinates by vertex."""
    casting = Casting(table, options)
    for axis in layouts.axes_in(table.headings, options):
        casting.take(axis)
    if not casting.take("node"):
        casting.assign("node", table.headings[0])
    numbers = range(1, len(table.rows) + 1)
    return Roles(
        table=table,
        listed=table,
        numbers=numbers,
        taken=casting.taken,
        ends=casting.ends,
        free=casting.free,
        doubts=(),
        as_named=frozenset(casting.as_named),
        applied=(),
    )


class _ChosenRows:
    """What all tables of offers share. It takes the owners and applies `--where`, before the other roles are given."""

    def __init__(self, casting: Casting) -> None:
        self._casting = casting
        owners.take_owner(casting)
        if owner := casting.column("owner"):
            casting.table = owners.without_ditto_marks(casting.table, owner)
        self._listed = listed = casting.table
        self._columns = {
            condition: headings.named(condition.column, listed.headings)
            for condition in conditions(casting.options.where, "--where")
            if headings.matching(condition.column, listed.headings)
        }
        self._kept: Sequence[int] = range(len(listed.rows))
        if self._columns:
            self._kept = rows.rows_meeting(self._columns, self._cells, listed.places)
            casting.table = listed.only(self._kept)

    def _cells(self, column: str) -> Sequence[Any]:
        heading = headings.named(column, self._listed.headings)
        cells = self._listed.cells(heading)
        return list(map(kind_of, cells)) if heading == self._casting.column("geometry") else cells

    def roles(self, **more: Any) -> Roles:
        casting = self._casting
        if bid := casting.column("bid"):
            if bid in self._columns.values():
                raise rows.bids_cannot_choose(bid)
            prices.name_other_prices(casting, bid)
        doubts.of_status(casting, [heading for each, heading in self._columns.items() if not each.is_negated])
        doubts.of_currencies(casting)
        return Roles(
            table=casting.table,
            listed=self._listed,
            numbers=[row + 1 for row in self._kept],
            taken=casting.taken,
            ends=casting.ends,
            free=casting.free,
            doubts=casting.doubts,
            as_named=frozenset(casting.as_named),
            applied=list(self._columns),
            **more,
        )


def _take_ends(casting: Casting) -> list[str]:
    names, ends = casting.table.headings, layouts.given_ends(casting.options)
    if ends is None and _is_bare(casting.table):
        ends = names[:2]
    pairs: Sequence[Sequence[str]] = [ends] if ends else vocabulary.end_pairs(names)
    if not pairs or (not ends and casting.named("u") == []):
        return []
    if len(pairs) > 1:
        raise InputError(
            f"{listing(map(','.join, pairs))} could each be an edge's ends. Name them with --ends A,B"
        )
    return [
        casting.assign(role, headings.named(name, names)) for role, name in zip("uv", pairs[0], strict=True)
    ]


def _is_bare(table: Table) -> bool:
    """Three columns without headings are two ends and a bid."""
    return len(table.headings) == 3 and all(name.isdigit() for name in table.headings)


def _take_drawing(casting: Casting) -> list[str]:
    """A column of lines, or else the coordinates of both ends."""
    geometry = casting.take("geometry")
    if geometry and any(kind_of(cell) == "line" for cell in casting.table.cells(geometry)):
        return [geometry]
    ends = casting.ends
    for axes in vocabulary.AXES:
        if columns := vocabulary.of_both_ends(casting.free, axes, ends):
            for role, heading in zip(axes * 2, columns, strict=True):
                casting.assign(role, heading)
            return columns
    return [geometry] if geometry and not ends else []


def _take_bid_or_lengths(casting: Casting, is_drawn: bool, is_led_by_lines: bool) -> str | None:
    """Lines that have no column of bids bid their lengths. Returns the column to add for those, if one is wanted."""
    table, options = casting.table, casting.options
    lengths = "metres" if "length" in map(headings.folded, table.headings) else "length"
    can_measure = is_drawn and lengths not in table.headings
    if options.bids is None:
        found = (
            casting.free
            if _is_bare(table)
            else prices.of_a_network(casting, with_measured=not is_led_by_lines)
        )
        is_unasked = options.bid is None
        if can_measure and (options.bid == lengths or (is_unasked and not found)):
            return casting.assign("bid", lengths)
        if can_measure and is_led_by_lines and not any(map(prices.is_sure_on_a_map, found)):
            found = [*found, lengths]
        prices.take_bid(casting, found)
    return lengths if can_measure and is_led_by_lines and lengths == "length" else None


def _take_id(casting: Casting) -> None:
    """A column that calls itself an id comes before the format's own key."""
    if casting.named("id") is not None:
        return
    key = casting.table.key
    if heading := vocabulary.meaning("id", [each for each in casting.free if each != key]) or key:
        casting.assign("id", heading)


def _take_levels(casting: Casting) -> None:
    """Where a street passes over another, a map may give each end of a line its level."""
    named = [casting.named(role) for role in ("from-level", "to-level", "level")]
    if named[:2].count(None) == 1 and any(named[:2]):
        raise InputError("name the levels of both ends, with --column from-level=A --column to-level=B")
    if named != [None] * 3 or not (pair := vocabulary.of_both_ends(casting.free, ["level"])):
        return
    if all(_LEVEL.fullmatch(spelling(cell)) for heading in pair for cell in casting.table.cells(heading)):
        casting.assign("from-level", pair[0])
        casting.assign("to-level", pair[1])
    elif not casting.column("u"):
        casting.doubts.append(
            f"{listing(pair)} do not hold small whole numbers, as levels would, so lines meet whatever "
            "they say. To obey them, pass --column from-level=A --column to-level=B"
        )


def _take_marks(casting: Casting, cost: str | None) -> Directions:
    for role in ("required", "name", "reserve"):
        casting.take(role)
    directions = take_directions(casting, cost)
    doubts.of_directions(casting)
    return directions
