"""`--bids`: the bids come in a table of their own, in which several firms may compete for one agent's work."""

import attrs

import mechkit
from mechkit import Reading
from mechkit.files import naming
from mechkit.tables import read_table
from mechkit_offers.joining import BidTable
from mechkit_offers.roles import bid_layout


class _BidTables(mechkit.ProblemType):
    """Joins a table of bids to a problem of any type."""

    name = "bid-tables"
    problem = object
    options = (
        mechkit.Option(
            "bids",
            "Take the bids from this table, by id. Firms may compete in it.",
            metavar="TABLE",
            is_file=True,
        ),
    )

    def adjust(self, reading: Reading, options: mechkit.ReadOptions) -> Reading:
        if options.bids is None:
            return reading
        with naming(options.bids):
            table = read_table(options.bids, options, bid_layout(options))
            bids = BidTable(table, reading.auction, reading.roles, options)
        unmet = tuple(each for each in reading.unmet if each not in bids.roles.applied)
        return attrs.evolve(reading, joined=(*reading.joined, bids.roles), unmet=unmet, join_bids=bids.joined)


@mechkit.hookimpl
def register_problem_types() -> list[mechkit.ProblemType]:
    return [_BidTables()]
