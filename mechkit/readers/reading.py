"""What has been read."""

from collections.abc import Callable, Hashable, Mapping

import attrs

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Auction
from mechkit.core.values.columns import Columns
from mechkit.errors import InputError
from mechkit.readers.roles.finder import Roles
from mechkit.readers.tables.conditions import Condition


@attrs.frozen
class Reading:
    """An `auction` as it was read, with the ids of those who have `declined` to bid, and its table's `roles`.

    `joined` holds the roles of any further tables, and `unmet` the conditions of `--where` that are yet to be applied.
    If the bids are in a table of their own, `join_bids(auction)` returns the auction with them, and the positions of
    those who have none. It is called after any repair, so that an agent who was dropped needs no bid.
    `public` has the public columns of a table of bidders, whatever problem was made of them.
    `unfit_for_reserves` says, by heading and place, why a cell must set no reserve. The outcome keeps the `warnings`.
    """

    auction: Auction
    declined: frozenset[Hashable] = frozenset()
    roles: Roles | None = None
    joined: tuple[Roles, ...] = attrs.field(default=(), kw_only=True)
    unmet: tuple[Condition, ...] = attrs.field(default=(), kw_only=True)
    join_bids: Callable[[Auction], tuple[Auction, set[int]]] | None = attrs.field(default=None, kw_only=True)
    public: Columns | None = attrs.field(default=None, kw_only=True)
    unfit_for_reserves: Mapping[tuple[str, str], str] = attrs.field(factory=dict, kw_only=True)
    warnings: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    def attribute_names(self) -> list[str]:
        """Return the names of all that the input says of its agents."""
        return list(dict.fromkeys(str(name) for agent in self.auction.agents for name in agent.attributes))

    def holds_bids(self, name: str) -> bool:
        """Return whether the bids come from this attribute. Without a table, only its values can tell."""
        if self.join_bids:
            return False
        if self.roles:
            return name == self.roles.column("bid")
        try:
            return all(amount(agent.attributes.get(name)) == agent.bid for agent in self.auction.agents)
        except InputError:
            return False


def with_real_bids(reading: Reading, auction: Auction) -> tuple[Auction, set[int]]:
    """Return the auction that was read, or a part of it, with its bids, and the positions of those who have none."""
    if reading.join_bids:
        return reading.join_bids(auction)
    agents = enumerate(auction.agents) if reading.declined else ()
    return auction, {at for at, agent in agents if not reading.declined.isdisjoint([agent.id, agent.alias])}
