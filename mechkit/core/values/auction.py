"""A mechanism's whole input: a public problem, and the agents with their bids."""

import numbers
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from mechkit import plain
from mechkit.core.values.amounts import signed_amount
from mechkit.core.values.bids import Bids
from mechkit.errors import InputError, unknown_name

_BUYING = ("buy", "b", "buyer", "buyers", "buying", "bid", "demand", "purchase", "purchaser")
_SELLING = ("sell", "s", "seller", "sellers", "selling", "ask", "offer", "supply", "sale", "supplier")
SIDES = dict.fromkeys(_BUYING, "buy") | dict.fromkeys(_SELLING, "sell")


def side_named(given: object, place: str) -> str:
    """Return "buy" or "sell", for any usual spelling of either."""
    word = given.strip().casefold() if isinstance(given, str) else ""
    if word not in SIDES:
        raise InputError(f"{place}: the side must be 'buy' or 'sell', not {given!r}")
    return SIDES[word]


@attrs.frozen
class Offer:
    """One owner's bid for an agent's work. `place` says where the input holds it, for messages."""

    owner: Hashable
    bid: Fraction
    place: str = attrs.field(default="", eq=False, repr=False)


@attrs.frozen
class DroppedOffer:
    """An offer that does not count: it has no `bid`, or one beyond the `reserve`. `id` and `name` are its agent's."""

    id: Hashable
    name: str
    owner: Hashable
    bid: Fraction | None = None
    reserve: Fraction | None = None

    @property
    def reason(self) -> str:
        if self.bid is None:
            return "no bid"
        return (
            "above the reserve" if self.reserve is not None and self.bid > self.reserve else "below the floor"
        )


def _rivals(
    given: Mapping[Hashable, Any] | Iterable[Offer], owner: Hashable, place: str
) -> tuple[Offer, ...]:
    offers = [Offer(*pair) for pair in given.items()] if isinstance(given, Mapping) else list(given)
    if len({owner, *(offer.owner for offer in offers)}) <= len(offers):
        raise InputError(f"{place}: each of its offers needs an owner of its own")
    return tuple(
        Offer(
            each.owner,
            signed_amount(each.bid, f"{each.place or place}: the bid of {each.owner!r}"),
            each.place,
        )
        for each in offers
    )


@attrs.frozen(init=False)
class Agent:
    """One bidder. `place` says where the input holds it, for messages; `alias` is a second id for look-ups.

    `attributes` is whatever else the input says of it. No stage sees that, since it may hold the bid.
    `rivals` are other owners' offers for the same work, given as a mapping from owner to bid. In an outcome the agent
    has the winning offer, and `rivals` has the losing ones, the runner-up first.
    In a two-sided market its `side` is "buy" or "sell". A run refuses a negative bid unless the stages take it.
    """

    id: Hashable
    bid: Fraction
    reserve: Fraction | None
    owner: Hashable
    place: str = attrs.field(eq=False, repr=False)
    alias: Hashable = attrs.field(eq=False, repr=False)
    attributes: Mapping[str, Any] = attrs.field(eq=False, repr=False)
    rivals: tuple[Offer, ...] = attrs.field(repr=False)
    side: str | None = attrs.field(repr=False)

    def __init__(
        self,
        id: Hashable,
        bid: Any,
        reserve: Any = None,
        owner: Hashable = None,
        *,
        place: str = "",
        alias: Hashable = None,
        attributes: Mapping[str, Any] | None = None,
        rivals: Mapping[Hashable, Any] | Iterable[Offer] = (),
        side: str | None = None,
    ) -> None:
        place = place or f"agent {id!r}"
        ceiling = None if reserve is None else signed_amount(reserve, f"{place}: the reserve")
        others = _rivals(rivals, owner, place) if rivals else ()
        side = None if side is None else side_named(side, place)
        bid = signed_amount(bid, f"{place}: the bid")
        self.__attrs_init__(id, bid, ceiling, owner, place, alias, attributes or {}, others, side)

    @property
    def offers(self) -> tuple[Offer, ...]:
        """Its own offer, and then those of its `rivals`."""
        return Offer(self.owner, self.bid, self.place), *self.rivals

    @property
    def name(self) -> str:
        """Its name for people, if the input has one. Several names are joined."""
        name = self.attributes.get("name")
        if isinstance(name, list | tuple | np.ndarray):
            return " / ".join(map(str, np.array(name, object).ravel()))
        return (
            str(name) if isinstance(name, str) or (isinstance(name, numbers.Number) and name == name) else ""
        )


def _agents(given: Mapping[Any, Any] | Iterable[Any]) -> tuple[Agent, ...]:
    if isinstance(given, tuple) and set(map(type, given)) == {Agent}:
        return given
    by_id = plain.by_id(given)
    if by_id is None or len(by_id) < len(list(given)):  # labels that repeat are no ids
        by_id = {str(row): bid for row, bid in enumerate(plain.cells(given), 1)}
    is_series = plain.is_series(given)  # then a row's number finds its agent too
    return tuple(
        bid if isinstance(bid, Agent) else Agent(name, bid, alias=str(row) if is_series else None)
        for row, (name, bid) in enumerate(by_id.items(), 1)
    )


@attrs.frozen
class Auction:
    """A problem and its agents: `Agent`s, a mapping or a Series from id to bid, or bids alone (with ids "1", "2", ...).

    Stages know an agent by its position here. The problem must hold no bids, since CreateInstance sees it.
    """

    problem: Any
    agents: tuple[Agent, ...] = attrs.field(converter=_agents)
    sources: tuple[Any, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    """The files and objects that it was read from."""
    disputed: Mapping[Hashable, tuple[Fraction | None, Fraction]] = attrs.field(
        factory=dict, kw_only=True, eq=False, repr=False
    )
    """By id, where a table of bids states a reserve: the auctioneer's own, if any, and the table's."""
    withdrawn: "tuple[Auction, Collection[int]] | None" = attrs.field(
        default=None, kw_only=True, eq=False, repr=False
    )
    """If `read` took agents out for want of a bid: the auction before that, and their positions in it."""
    dropped: tuple[DroppedOffer, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    """The offers that a run left out, which it keeps to tell their owners why."""

    def __attrs_post_init__(self) -> None:
        if not self.agents:
            raise InputError("there are no agents")
        if len({agent.id for agent in self.agents}) == len(self.agents):
            return
        seen: dict[Hashable, Agent] = {}
        for agent in self.agents:
            if agent.id in seen:
                raise InputError(
                    f"{agent.place}: the id {agent.id!r} is already taken by {seen[agent.id].place}"
                )
            seen[agent.id] = agent

    @cached_property
    def bids(self) -> Bids:
        return Bids.of(agent.bid for agent in self.agents)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        numbered = list(enumerate(self.agents))
        aliases = {agent.alias: position for position, agent in numbered if agent.alias is not None}
        return aliases | {agent.id: position for position, agent in numbered}

    @cached_property
    def holdings(self) -> list[tuple[Hashable, list[int]]]:
        """Each owner with its agents' positions, if it won any. An agent without an owner is its own, under its id."""
        held: dict[tuple[bool, Hashable], list[int]] = {}
        for position, agent in enumerate(self.agents):
            key = (True, agent.id) if agent.owner is None else (False, agent.owner)
            held.setdefault(key, []).append(position)
        for agent in self.agents:
            for offer in agent.rivals:
                held.setdefault((False, offer.owner), [])
        return [(owner, agents) for (_, owner), agents in held.items()]

    def position(self, agent_id: Hashable) -> int:
        """Return an agent's position. Ids read from a file are text, so 7 also finds "7"."""
        for key in (agent_id, str(agent_id)):
            if key in self._positions:
                return self._positions[key]
        raise unknown_name("agent", agent_id, (agent.id for agent in self.agents))

    def positions(self, agent_ids: Iterable[Hashable]) -> list[int]:
        """Return these agents' positions, sorted. Text is a list with commas, unless the whole of it is an id."""
        found = set()
        for entry in [agent_ids] if isinstance(agent_ids, str) else agent_ids:
            if isinstance(entry, str) and entry not in self._positions:
                found |= {self.position(part.strip()) for part in entry.split(",")}
            else:
                found.add(self.position(entry))
        return sorted(found)

    def with_bids(self, bids: Sequence[Fraction]) -> "Auction":
        pairs = zip(self.agents, plain.cells(bids), strict=True)
        return attrs.evolve(self, agents=tuple(attrs.evolve(agent, bid=bid) for agent, bid in pairs))
