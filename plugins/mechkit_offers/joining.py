"""A table of bids, which the user joins to a network by the edges' ids. Several owners may bid for one edge."""

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import Any

import attrs

from mechkit import Agent, Auction, DroppedOffer, InputError, Network, ReadOptions, notice
from mechkit.files import naming
from mechkit.tables import (
    COST,
    Roles,
    Table,
    amount,
    folded,
    is_blank,
    key_of,
    matching,
    offers_in,
    read_table,
    words,
)
from mechkit.text import counted, listing
from mechkit_networks import EDGE_ID, Keys, joint, require_costs, say_higher_counts
from mechkit_offers import agreement, forms, prices, tabulation
from mechkit_offers.roles import bid_layout, bid_roles

_LIKE_AN_ID = re.compile(r"(\w+ )*(\w*id|key|ref|no|nr|number|code)")


class BidTable:
    """Tables of bids, ready to be joined by id. `network` holds the roles of the main input's table, if it had one.

    `forms` has the roles of each table, and `roles` those of all their rows together.
    """

    def __init__(
        self, sources: Sequence[Any], auction: Auction, network: Roles | None, options: ReadOptions
    ) -> None:
        self._source = sources[0] if len(sources) == 1 else None
        self._auction, self._network = auction, network
        self._agents = {key_of(name): agent for agent in auction.agents for name in _names(agent)}
        self._spelt = {str(name) for agent in auction.agents for name in _names(agent)}
        with naming(self._source):
            if len(sources) == 1:
                self.roles = self._roles_of(sources[0], options)
                self.forms = [self.roles]
            else:
                self.forms, self.roles = forms.together(sources, self._roles_of, options)
            roles, ids = self.roles, self.roles.column("id") or ""
            self._keys = Keys(roles.table, ids)
            self._terms = offers_in(
                roles,
                options,
                roles.column("bid"),
                "each of those edges keeps the network's owner, or else is its own",
            )
        listed = {key_of(key) for form in self.forms for key in form.listed.cells(form.column("id") or "")}
        self._left_out = listed - set(map(key_of, self._keys.texts))

    def _roles_of(self, source: Any, options: ReadOptions) -> Roles:
        table = read_table(source, options, bid_layout(options))
        are_firms_named = options.bid is not None
        public = list(map(str, self._auction.agents[0].attributes))
        if offers := tabulation.as_offers(table, options, public, self._agent):
            table, options = offers, attrs.evolve(options, bid="bid")
        roles = bid_roles(table, options, self._agent, self._repeated, bool(offers) and are_firms_named)
        ids, bid = roles.column("id") or "", roles.column("bid") or ""
        if isinstance(self._auction.problem, Network):
            agreement.require_to_fit_the_map(roles, self._auction, self._agent)
        left = f"; not taken: {listing(roles.free, 12)}" if roles.free else ""
        columns = "the firms' columns" if offers else f"the column {bid!r}"
        notice(f"bids taken from {columns}, by {ids!r}{left}")
        roles.say_doubts()
        if self._network:
            _mind_other_ids(self._network, ids)
        if prices.is_listed_by_a_run(roles.table) and options.bid is None:
            self._name_unchanged_rows(roles.table, ids, bid)
        return roles

    def offers(self) -> Iterator[tuple[Hashable, Hashable, Fraction]]:
        """Yield the id, the owner and the bid of each row. A bid that cannot be read is left for `joined` to refuse."""
        for key, owner, bid in zip(self._keys.texts, self._terms.owners, self._terms.bids, strict=True):
            if owner is not None and (agent := self._agent(key)):
                with suppress(InputError):
                    yield agent.id, owner, amount(bid)

    def _agent(self, key: Any) -> Agent | None:
        return self._agents.get(key_of(key))

    def _rows_repeating(self, table: Table, ids: str, bid: str) -> dict[str, list[int]]:
        """Return, for each of the network's own costs and lengths, the rows whose bid is just that."""
        some = next(iter(self._agents.values()))
        found: dict[str, list[int]] = {
            name: []
            for name in some.attributes
            if isinstance(name, str) and (COST.search(words(name)) or prices.is_public(name))
        }
        for row, (key, cell) in enumerate(zip(table.cells(ids), table.cells(bid), strict=True)):
            agent = self._agent(key)
            for name, rows in found.items():
                if agent and _are_equal(cell, agent.attributes.get(name)):
                    rows.append(row)
        return found

    def _repeated(self, table: Table, ids: str, bid: str) -> str | None:
        known = sum(self._agent(key) is not None for key in table.cells(ids))
        whole = [
            name for name, rows in self._rows_repeating(table, ids, bid).items() if 0 < len(rows) == known
        ]
        return max(whole, key=prices.is_public, default=None)

    def _name_unchanged_rows(self, table: Table, ids: str, bid: str) -> None:
        for name, rows in self._rows_repeating(table, ids, bid).items():
            if prices.is_public(name) and 0 < len(rows) < len(table.rows):
                notice(
                    f"warning: in {counted(len(rows), 'row')} the bid is still the network's {name!r}, as a run "
                    f"listed it: {listing(table.places[row] for row in rows)}"
                )

    def joined(self, auction: Auction) -> tuple[Auction, set[int]]:
        """Return the auction with its bids, and the positions withdrawn by "no bid" or by `--where`.

        Every edge needs a row, since mixing real bids with lengths would make each payment wrong.
        """
        agents, missing, unequal, disputed, withdrawn = [], [], [], {}, set()
        unmatched, declined = dict.fromkeys(range(len(self.roles.table.rows))), dict[int, Agent]()
        with naming(self._source):
            self._refuse_empty_bids()
            for position, agent in enumerate(auction.agents):
                by_owner = self._rows_by_owner(agent)
                rows = [row for own in by_owner for row in own]
                if not rows and self._left_out.isdisjoint(map(key_of, _names(agent))):
                    missing.append(agent.id)
                made = [own for own in by_owner if self._terms.declined.isdisjoint(own)]
                if made:
                    declined |= {own[0]: agent for own in by_owner if own not in made}
                else:
                    withdrawn.add(position)
                offers = [[self._offer(agent, row) for row in own] for own in made or by_owner]
                if isinstance(auction.problem, Network):
                    require_costs(each for own in offers for each in own)
                if any(len({each.bid for each in own}) > 1 for own in offers):
                    unequal.append(agent.id)
                offer = _best([reduce(joint, own) for own in offers] or [attrs.evolve(agent, reserve=None)])
                if offer.reserve is not None:  # the run's terms decide, once the side and --reserve are known
                    disputed[agent.id] = agent.reserve, offer.reserve
                if agent.reserve is not None and (offer.reserve is None or offer.reserve > agent.reserve):
                    offer = attrs.evolve(offer, reserve=agent.reserve)
                agents.append(offer)
                for row in rows:
                    unmatched.pop(row, None)
            if missing:
                also = f"; and {self._strays(list(unmatched))}" if unmatched else ""
                raise InputError(
                    f"there is no bid for {counted(len(missing), 'edge')}: {listing(missing)}{also}. "
                    "If nobody offers an edge, give it a row that says 'no bid'"
                )
        if declined:
            row = next(iter(declined))
            first = f"{self._offer_in(row)} in {self.roles.table.places[row]}"
            notice(
                f"dropped {counted(len(declined), 'offer')} with no bid, where others have bid, first {first}"
            )
        if unmatched:
            notice(self._strays(list(unmatched)))
        say_higher_counts(unequal)
        _warn_of_other_owners(auction.agents, agents)
        dropped = tuple(
            DroppedOffer(each.id, each.name, self._terms.owners[row]) for row, each in declined.items()
        )
        return attrs.evolve(auction, agents=agents, disputed=disputed, dropped=dropped), withdrawn

    def _refuse_empty_bids(self) -> None:
        """Refuse empty bids, and count them all, since a firm that skips one street on a form skips many."""
        rows = enumerate(zip(self._terms.bids, self._keys.texts, strict=True))
        if empty := [row for row, (bid, key) in rows if is_blank(bid) and self._agent(key)]:
            more = f", as it is in {counted(len(empty) - 1, 'more row')}" if len(empty) > 1 else ""
            raise InputError(
                f"{self.roles.table.places[empty[0]]} of the bids: the bid is missing for {self._offer_in(empty[0])}"
                f"{more}. If no offer is meant, write 'no bid'"
            )

    def _offer_in(self, row: int) -> str:
        key, owner = self._keys.texts[row], self._terms.owners[row]
        return repr(key) if owner is None else f"{key!r} by {owner!r}"

    def _rows_by_owner(self, agent: Agent) -> list[list[int]]:
        """Return an agent's rows, grouped by owner. An owner has two if it bids for both arcs of a street."""
        owners, places = self._terms.owners, self.roles.table.places
        by_name = [self._keys.every_row_of(name, self._spelt) for name in _names(agent)]
        if max(map(len, by_name)) < 2 or not self.roles.column("owner"):
            try:
                rows = self._keys.rows_of(*_names(agent))
            except InputError as error:
                raise InputError(
                    f"{error}. For rival bids, a column named owner must say whose each is"
                ) from None
            return [rows] if rows else []
        by_owner: dict[Hashable, list[int]] = {}
        for rows in by_name:
            seen: dict[Hashable, int] = {}
            for row in rows:
                if owners[row] is None:
                    raise InputError(f"{places[row]}: {agent.id!r} has several bids, so each needs its owner")
                if (first := seen.setdefault(owners[row], row)) != row:
                    raise InputError(
                        f"{places[row]}: a bid of {owners[row]!r} for {agent.id!r} is already in {places[first]}"
                    )
                by_owner.setdefault(owners[row], []).append(row)
        return list(by_owner.values())

    def _strays(self, rows: list[int]) -> str:
        named = [f"{self._keys.texts[row]!r} in {self.roles.table.places[row]}" for row in rows[:5]]
        if len(rows) > len(named):
            named.append("...")
        return f"no edge matches {counted(len(rows), 'row')} of the bids: {', '.join(named)}"

    def _offer(self, agent: Agent, row: int) -> Agent:
        """Return the agent with this row's bid and owner, and with the table's reserve in place of its own."""
        terms = self._terms
        return attrs.evolve(
            agent,
            bid=terms.bids[row],
            reserve=terms.reserves[row],
            owner=agent.owner if terms.owners[row] is None else terms.owners[row],
            place=f"{self.roles.table.places[row]} of the bids",
        )


def _best(offers: list[Agent]) -> Agent:
    """Return the agent with its offers in a buyer's order. A run ranks them again, once it knows its side."""
    first, *others = offers
    for other in others:
        if other.reserve != first.reserve:
            raise InputError(
                f"{first.place} and {other.place} state different reserves for {first.id!r}. "
                "One owner's row must not set another's price"
            )
    if not others:
        return first
    best, *rest = sorted((each.offers[0] for each in offers), key=lambda offer: (offer.bid, str(offer.owner)))
    return attrs.evolve(first, bid=best.bid, owner=best.owner, place=best.place, rivals=rest)


def _warn_of_other_owners(before: Sequence[Agent], after: Sequence[Agent]) -> None:
    """Warn where the bids name another owner than the network. Theirs counts, as the network's may be the road's."""
    if changed := [
        (old, new)
        for old, new in zip(before, after, strict=True)
        if old.owner not in (None, new.owner) and not new.rivals
    ]:
        old, new = changed[0]
        notice(
            f"warning: for {counted(len(changed), 'edge')} the bids name another owner than the network does, first "
            f"{new.owner!r} for {old.owner!r} in {new.place}. Theirs counts, so check it: an owner that bids under two "
            "names can gain, even if it is paid --by-owner"
        )


def _names(agent: Agent) -> tuple[Hashable, ...]:
    return (agent.id,) if agent.alias is None else (agent.id, agent.alias)


def _are_equal(one: Any, other: Any) -> bool:
    """Return whether two cells are the same number to six places, which is how a run lists a bid by default."""
    try:
        return abs(float(str(one).replace(",", ".")) - float(other)) <= 1e-6
    except (TypeError, ValueError, OverflowError):
        return False


def _mind_other_ids(network: Roles, ids: str) -> None:
    """Refuse or warn if another column could be the id. Joined by the wrong one, streets would get others' bids."""
    if "id" in network.as_named:
        return
    table, taken = network.table, network.column("id")
    own = list(map(str, table.cells(taken) if taken else network.numbers))

    def could_be(heading: str) -> bool:
        texts = list(map(str, table.cells(heading)))
        return texts != own and len(set(texts)) == len(texts)

    by = repr(taken) if taken else "their row numbers"
    if namesakes := list(filter(could_be, matching(ids, list(network.free)))):
        raise InputError(
            f"the bids go by {ids!r}, which the network has too, but its edges go by {by}. "
            f"Pass --column 'id={namesakes[0]}' to join by that"
        )
    likely = [each for each in network.free if _LIKE_AN_ID.fullmatch(words(each)) and could_be(each)]
    if taken not in (None, table.key):
        likely = [each for each in likely if folded(each) in EDGE_ID.headings]
    if likely:
        notice(
            f"the bids are joined to the edges by {by}, though the network's {listing(likely)} could be the id. "
            "--column id=COLUMN names it"
        )
