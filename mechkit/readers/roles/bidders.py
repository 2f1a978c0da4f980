"""A table of bidders: how it is found, which column names its rows, and whether a row named Total is a bidder."""

import math
import re
from itertools import pairwise

from mechkit.errors import InputError
from mechkit.readers.roles import rows
from mechkit.readers.roles.finder import RoleFinder, Roles
from mechkit.readers.roles.prices import could_be_a_price, is_a_price_of_advertising
from mechkit.readers.roles.role import ID, NAME, RESERVE, renamed_columns
from mechkit.readers.roles.sides import take_side
from mechkit.readers.tables.cells import declines, is_blank
from mechkit.readers.tables.headings import folded, is_position, main_words
from mechkit.readers.tables.numerals import is_number, numbers_in
from mechkit.readers.tables.table import Cells, Layout, Table
from mechkit.registry.reader import ReadOptions

BIDDER = r"(agent|bidder|buyer|seller|advertiser|participant|plant|generator|machine|customer|player)"
_ID = re.compile(rf"({BIDDER} )?id")
_NAME = re.compile(rf"({BIDDER} )?name")
_A_BIDDER = re.compile(BIDDER)
_BIDDERS = re.compile(rf"{BIDDER}( id| name)?")


def bidder_layouts(options: ReadOptions) -> list[Layout]:
    """Return the layouts to try. A title may speak of bids too, so headings that also name the bidders come first."""

    def names_bidders(cells: Cells) -> bool:
        return ID.is_in(cells, options) or any(map(_could_name_rows, cells))

    def has_bids(cells: Cells) -> bool:
        if not _could_be_headings(cells):
            return False
        if options.bids is not None:
            return names_bidders(cells)
        if options.bid is not None:
            return folded(options.bid) in map(folded, cells) or (
                is_position(options.bid) and names_bidders(cells)
            )
        return any(could_be_a_price(str(cell)) for cell in cells)

    def is_named(cells: Cells) -> bool:
        return has_bids(cells) and names_bidders(cells)

    def is_bare(cells: Cells) -> bool:
        if not is_position(options.bid) or int(str(options.bid)) > len(cells):
            return False
        if len(cells) == 1 and "," in str(cells[0]) and options.decimal is None:
            return False  # the comma parts two cells
        bid = cells[int(str(options.bid)) - 1]
        return is_number(bid) or declines(bid)

    def lists_bidders(cells: Cells) -> bool:
        """Return whether these are the headings of bidders, though none of them is a usual word for the bid."""
        filled = [str(cell) for cell in cells if not is_blank(cell)]
        is_telling = any(
            _BIDDERS.fullmatch(" ".join(main_words(each))) or is_a_price_of_advertising(each)
            for each in filled
        )
        return len(filled) > 1 and is_telling and _could_be_headings(cells)

    wanted = "a column of bids, such as bid or price (or name it with --bid COLUMN)"
    return [Layout(is_named, wanted), Layout(has_bids, wanted, is_bare), Layout(lists_bidders, wanted)]


def _could_be_headings(cells: Cells) -> bool:
    """Return False for a row of figures, and for one that is split at the wrong delimiter."""
    return not any(is_number(cell) or re.search("[;|\t]", str(cell)) for cell in cells)


def bidder_roles(table: Table, options: ReadOptions) -> Roles:
    """Return the roles of a table with a bidder in each row. The columns that get none are public."""
    finder = RoleFinder(table, options)
    labels = [each for each in table.headings if _could_name_rows(each)] or table.headings[:1]
    finder.skip_asides(labels[:1], rows.is_no_total)
    if not finder.table.rows:
        raise InputError("there are no bidders")
    _require_totals_to_add_up(table, labels[0], options)
    finder.take_owner()
    listed = finder.table
    finder.choose_rows()
    finder.named("id")
    finder.skip_estimates([*labels, *finder.taken.get("owner", ()), *finder.taken.get("id", ())])
    take_side(finder, listed)
    for name in renamed_columns(options):
        finder.named(name)
    if options.bids is None:
        finder.take_bid(finder.prices() or finder.prices(is_a_price_of_advertising))
    finder.take(RESERVE)
    _take_id(finder)
    return finder.roles()


def _could_name_rows(heading: object) -> bool:
    text = " ".join(main_words(heading))
    return any(pattern.fullmatch(text) for pattern in (_ID, _NAME, _A_BIDDER))


def _take_id(finder: RoleFinder) -> None:
    """Take as the id a column of ids or names, or else one of bidders that all differ. Call it after `take_owner`."""
    if finder.named("id") is not None:
        return
    table, owner = finder.table, finder.column("owner")

    def fitting(pattern: re.Pattern[str]) -> list[str]:
        return [each for each in finder.free if pattern.fullmatch(" ".join(main_words(each)))]

    def all_differ(heading: str) -> bool:
        return len(set(map(str, table.cells(heading)))) == len(table.rows)

    bidders = [*([owner] if owner else []), *fitting(_A_BIDDER)]
    found = [*fitting(_ID), *fitting(_NAME), *filter(None, [table.key]), *filter(all_differ, bidders)]
    if found:
        finder.assign("id", found[0])
    if not owner and (repeating := [each for each in fitting(_A_BIDDER) if not all_differ(each)]):
        finder.assign("owner", repeating[0])
    if name := NAME.among(fitting(_NAME)):
        finder.assign("name", name)


def _require_totals_to_add_up(table: Table, labels: str, options: ReadOptions) -> None:
    """Refuse a total that is not the sum of its column or of its section, since a firm may be called Total."""
    totals = [row for row, cell in enumerate(table.cells(labels)) if not rows.is_no_total(cell)]
    for heading in filter(None, table.headings):
        if not any(is_number(table.cells(heading)[row]) for row in totals):
            continue
        cells = numbers_in(table, [heading], options)[0]
        figures = {row: float(cell) for row, cell in enumerate(cells) if is_number(cell)}
        stated = {row: figures.pop(row) for row in totals if row in figures}
        for before, row in pairwise([-1, *totals]):
            section = [figure for at, figure in figures.items() if before < at < row]
            if row in stated and not any(
                _adds_up(each, stated[row]) for each in (section, [*figures.values()])
            ):
                raise InputError(
                    f"{table.places[row]}: {table.quoted(row)} is named like a total, but its {heading} is not the "
                    "sum of the other rows. If it is a bidder, give it a fuller name. Otherwise remove the row"
                )


def _adds_up(figures: list[float], total: float) -> bool:
    """Return whether the figures add up to the total, allowing for cells that were rounded to cents."""
    return math.isclose(total, sum(figures), abs_tol=len(figures) / 200)
