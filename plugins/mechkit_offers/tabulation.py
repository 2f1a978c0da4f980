"""A tabulation of bids, which has a row for each edge and a column for each firm."""

import re
from collections.abc import Callable, Collection
from typing import Any

import attrs

from mechkit import InputError, ReadOptions, notice
from mechkit.tables import (
    RoleFinder,
    Table,
    declines,
    folded,
    is_blank,
    is_number,
    matching,
    named_heading,
    words,
)
from mechkit.text import counted, listing
from mechkit_networks import EDGE_ID
from mechkit_offers import prices

_NO_FIRM = re.compile(
    r"\b(estimat\w*|budget|average|mean|median|lowest|highest|difference|variance)\b"
    r"|^(low|high|min|max|best|rank|u|v|from|to|source|target|start|end|x|y|lon|lat|lanes?|width|area|speed"
    r"|maxspeed|weight|year|lot|zone|district|ward|class|priority|frequency|passes|item|no|number|directed|oneway"
    r"|one way|required|workload|obliged|payment)$"
)
_MISTYPED = re.compile(r"\W?\d[\d.,]*\s*([a-z]{1,4}|\*)$")
"""A mistyped bid, such as "9 net". Its column counts as a firm's, so that the cell is refused and not passed over."""

_DASH = re.compile("[-\u2013\u2014]+")


def as_offers(
    table: Table, options: ReadOptions, public: Collection[str], is_known: Callable[[Any], object]
) -> Table | None:
    """Return a tabulation with a row for each offer, or None if it is none. `public` names the network's attributes."""
    finder = RoleFinder(table, options)
    ids = finder.take(EDGE_ID) or ""
    firms = _named(table, options) if options.bid is not None else _likely(finder, public)
    if len(firms) < 2:
        return None
    finder.skip_asides([ids], is_known)
    table = finder.table
    rest = [each for each in table.headings if each not in firms and folded(each) not in ("owner", "bid")]
    places, offers = [], []
    for row, place in enumerate(table.places):
        cells = {firm: table.column(firm)[row] for firm in firms}
        made = [firm for firm in firms if not _is_no_offer(cells[firm])]
        if not made:
            raise InputError(
                f"{place}: no firm has a bid for {table.cells(ids)[row]!r}. If nobody offers it, write 'no bid' there"
            )
        for firm in made:
            places.append(f"{firm!r} in {place}")
            offers.append([*(table.cells(each)[row] for each in rest), firm, cells[firm]])
    notice(
        f"the bids have a column for each of {counted(len(firms), 'firm')}: {listing(firms, 20)}. An empty cell is no "
        "offer. If one of those is no firm, name the others with --bid A,B"
    )
    return attrs.evolve(table, headings=[*rest, "owner", "bid"], places=places, rows=offers)


def _named(table: Table, options: ReadOptions) -> list[str]:
    if isinstance(options.bid, list | tuple):
        return [named_heading(name, table.headings) for name in options.bid]
    if matching(options.bid, table.headings) or "," not in str(options.bid):
        return []
    return list(
        dict.fromkeys(named_heading(name.strip(), table.headings) for name in str(options.bid).split(","))
    )


def _likely(finder: RoleFinder, public: Collection[str]) -> list[str]:
    """Return the columns that look like firms. There are none if a column looks like the bid, or like its owner."""
    table, known = finder.table, set(map(folded, public))
    finder.take_owner()
    if finder.column("owner") or prices.bid_candidates(finder):
        return []
    priced = [
        heading
        for heading in finder.free
        if folded(heading) not in known
        and prices.could_be_bids(heading)
        and any(
            is_number(cell) or declines(cell) or _MISTYPED.match(str(cell)) for cell in table.cells(heading)
        )
    ]
    firms = [heading for heading in priced if not _NO_FIRM.search(words(heading))]
    if len(firms) > 1 and (others := [heading for heading in priced if heading not in firms]):
        notice(
            f"warning: by its heading, {listing(others)} is no firm, so its figures are no offers. "
            "If it is one, name all the firms with --bid A,B,C"
        )
    return firms


def _is_no_offer(cell: Any) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and bool(_DASH.fullmatch(cell)))
