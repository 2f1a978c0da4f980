"""How a table of bids is found in a file, and which of its columns has which role."""

from collections.abc import Callable
from typing import Any

from mechkit import ReadOptions
from mechkit.tables import (
    RESERVE,
    Cells,
    Layout,
    RoleFinder,
    Roles,
    Table,
    could_be_a_price,
    folded,
    is_number,
    is_position,
    named_columns,
)
from mechkit.text import listing
from mechkit_networks import EDGE_ID, REQUIRED, direction_columns, take_bid
from mechkit_offers import prices


def bid_layout(options: ReadOptions) -> Layout:
    def has_prices(cells: Cells) -> object:
        if options.bid is not None:
            return folded(options.bid) in map(folded, cells)
        return any(could_be_a_price(str(cell)) for cell in cells)

    def is_header(cells: Cells) -> object:
        is_by_number = is_position(named_columns(options.columns).get("id"))
        return EDGE_ID.is_in(cells, options) or (
            is_by_number and not any(map(is_number, cells)) and len(cells) > 1 and has_prices(cells)
        )

    return Layout(
        is_header,
        "an id column (see --column id=COLUMN)",
        is_best=has_prices,
    )


def bid_roles(
    table: Table,
    options: ReadOptions,
    is_known: Callable[[Any], object],
    repeated: Callable[[Table, str, str], str | None],
    are_all_firms: bool = False,
) -> Roles:
    """Return the roles of a table of bids, which go by an id that `is_known` in the main input.

    Given the table and its columns of ids and of bids, `repeated` names a column of that input which those bids repeat.
    The buyer's own estimate is left out, unless the user has said that the owners `are_all_firms`.
    """
    finder = RoleFinder(table, options)
    ids = finder.take(EDGE_ID) or ""
    finder.skip_asides([ids], is_known)
    finder.take_owner()
    finder.choose_rows()
    if not are_all_firms:
        finder.skip_estimates(finder.taken.get("owner", ()))
    bid = take_bid(finder, prices.bid_candidates(finder))
    finder.take(RESERVE)
    original = repeated(finder.table, ids, bid)
    prices.refuse_an_unfilled_list(finder, bid, original)
    if original and prices.is_public(original) and options.bid is None:
        finder.doubts.append(
            f"warning: each bid in {bid!r} is just the network's {original!r}. Were the prices filled in?"
        )
    idle = [*direction_columns(RoleFinder(finder.table, ReadOptions())), *finder.lookalikes(REQUIRED)]
    if idle := [heading for heading in idle if heading in finder.free]:
        finder.doubts.append(
            f"in the table of bids, {listing(idle)} has no effect: the network says what is one-way or required"
        )
    return finder.roles()
