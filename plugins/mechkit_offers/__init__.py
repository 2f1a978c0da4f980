"""The bids that firms return: tables for `--bids`, in which they may compete for one agent's work, or a form each."""

from collections.abc import Iterable
from typing import Any

import attrs

import mechkit
from mechkit import Reading
from mechkit.tables import inputs_in
from mechkit_offers.bidder_forms import offers_for_lots, read_forms, refuse_a_lone_forms_reserve
from mechkit_offers.by_the_metre import warnings_of
from mechkit_offers.joining import BidTable


class _BidTables(mechkit.ProblemType):
    """Joins a table of bids to a problem of any type."""

    name = "bid-tables"
    problem = object
    options = (
        mechkit.Option(
            "bids",
            "Take the bids from this table, by id. Firms may compete in it. Repeat it for each firm's form.",
            metavar="TABLE",
            is_file=True,
            repeats=True,
            default=None,
        ),
    )

    def read(self, source: Any, options: mechkit.ReadOptions) -> Reading | None:
        sources = inputs_in(source)
        return read_forms(sources, options) if len(sources) > 1 else None

    def adjust(self, reading: Reading, options: mechkit.ReadOptions) -> Reading:
        if options.bids is None:
            if reading.roles:
                refuse_a_lone_forms_reserve(reading.roles, options)
            return _with_warnings(reading, warnings_of(offers_for_lots(reading, options), "lot"))
        bids = BidTable(inputs_in(options.bids), reading.auction, reading.roles, options)
        if isinstance(reading.auction.problem, mechkit.Network):
            reading = _with_warnings(reading, warnings_of(bids.offers(), "edge"))
        unmet = tuple(each for each in reading.unmet if each not in bids.roles.applied)
        return attrs.evolve(
            reading, joined=(*reading.joined, *bids.forms), unmet=unmet, join_bids=bids.joined
        )


def _with_warnings(reading: Reading, found: Iterable[str]) -> Reading:
    warnings = tuple(found)
    for each in warnings:
        mechkit.notice(f"warning: {each}")
    return attrs.evolve(reading, warnings=(*reading.warnings, *warnings))


@mechkit.hookimpl
def register_problem_types() -> list[mechkit.ProblemType]:
    return [_BidTables()]
