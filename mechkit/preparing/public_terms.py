"""The auctioneer's public terms, applied once to the input."""

from collections.abc import Callable
from fractions import Fraction

import attrs

from mechkit.core.values.amounts import DEFAULT_PRECISION, MAX_DIGITS, show, signed_amount
from mechkit.core.values.auction import Agent, Auction, DroppedOffer
from mechkit.core.values.bidding import Bidding, owners_of_several_offers, with_offers
from mechkit.core.values.domain import Domain
from mechkit.core.values.side import Side
from mechkit.core.values.within import reserve_within
from mechkit.errors import InputError, counted, listing, notice, require_flag
from mechkit.readers.limits import whole_number

_MOST_NAMED = 3


def _precision(given: object) -> int:
    return whole_number(given, "the precision", 0, MAX_DIGITS)


def _seed(given: object) -> int | None:
    return None if given is None else whole_number(given, "the seed")


@attrs.frozen(kw_only=True)
class PublicTerms:
    reserve: object = None
    reserve_per: str | None = None
    precision: int = attrs.field(default=DEFAULT_PRECISION, converter=_precision)
    pay_obliged: bool = False
    by_owner: bool = False
    drop_above_reserve: bool = False
    seed: int | None = attrs.field(default=None, converter=_seed)

    def __attrs_post_init__(self) -> None:
        for name in ("pay_obliged", "by_owner", "drop_above_reserve"):
            require_flag(getattr(self, name), name)
        if self.reserve_per is not None and self.reserve is None:
            raise InputError(
                f"--reserve-per needs --reserve X, the reserve for each unit of {self.reserve_per!r}"
            )

    def rounded(self, auction: Auction, market: Side) -> Auction:
        """Round bids and reserves. Reserves tighten and no seller's bid passes one, so no stated price worsens."""
        grid, agents = 10**self.precision, list(auction.agents)
        changes: dict[str, list[tuple[str, Fraction, Fraction]]] = {"reserve": [], "bid": []}
        for at, agent in enumerate(auction.agents):
            side = market.of(agent)
            ceiling = side.ceiling(agent.reserve)
            if agent.reserve is not None and grid % agent.reserve.denominator:
                changes["reserve"].append((agent.place, agent.reserve, side.tightened(agent.reserve, grid)))
                agent = attrs.evolve(agent, reserve=side.tightened(agent.reserve, grid))
            elif not (agent.rivals or grid % agent.bid.denominator):
                continue
            offers = list(agent.offers)
            for rank, offer in enumerate(offers):
                if grid % offer.bid.denominator and (ceiling is None or offer.bid <= ceiling):
                    bid = round(offer.bid, self.precision)
                    bid = bid if ceiling is None else min(bid, side.tightened(ceiling, grid))
                    changes["bid"].append((offer.place or agent.place, offer.bid, bid))
                    offers[rank] = attrs.evolve(offer, bid=bid)
            agents[at] = with_offers(agent, offers, side)
        for what, changed in changes.items():
            for place, before, after in changed[:1]:
                notice(
                    f"rounded {counted(len(changed), what)} to {counted(self.precision, 'decimal place')} "
                    f"({place}: {show(before)} became {show(after)}); --precision keeps more"
                )
        return auction if tuple(agents) == auction.agents else attrs.evolve(auction, agents=agents)

    def within(self, auction: Auction, side: Side, domain: Domain) -> Auction:
        """Return the auction with the domain's far end as a reserve for every agent."""
        if not domain.is_limited:
            return auction
        agents = [
            attrs.evolve(agent, reserve=reserve_within(domain, agent.reserve, side.of(agent)))
            for agent in auction.agents
        ]
        return attrs.evolve(auction, agents=agents)

    def with_reserves(
        self, auction: Auction, side: Side, measure: Callable[[Agent], Fraction] | None = None
    ) -> Auction:
        """Set the reserves. An agent's own comes before `reserve`, and a table of bids can only tighten either.

        `measure` gives an agent's amount of `reserve_per`.
        """
        if self.reserve is None and not auction.disputed:
            return auction
        rate = None if self.reserve is None else signed_amount(self.reserve, "the reserve")
        agents, overruled, with_own = [], [], 0
        for agent in auction.agents:
            reserve, stated = auction.disputed.get(agent.id, (agent.reserve, None))
            if agent.reserve not in (reserve, stated):
                # The program has set another since the tables were read.
                reserve, stated = agent.reserve, None
            if reserve is not None:
                with_own += 1
            elif rate is not None:
                reserve = rate * measure(agent) if measure else rate
            if stated is not None:
                if reserve is not None and side.of(agent).is_better(reserve, stated):
                    overruled.append(agent.id)
                else:
                    reserve = stated
            agents.append(agent if reserve == agent.reserve else attrs.evolve(agent, reserve=reserve))
        if overruled:
            word = side.words.reserve
            notice(
                f"a table of bids cannot loosen a {word}, so the public {word} stands for {listing(overruled)}"
            )
        if rate is not None and with_own == len(agents):
            notice("--reserve has no effect: every agent has a reserve of its own")
        elif with_own and measure:
            notice(f"--reserve-per leaves out the {counted(with_own, 'agent')} whose reserve is in the input")
        return attrs.evolve(auction, agents=agents, disputed={})


def above_reserve(auction: Auction, side: Side) -> list[int]:
    return [
        at
        for at, agent in enumerate(auction.agents)
        if (ceiling := side.of(agent).ceiling(agent.reserve)) is not None and agent.bid > ceiling
    ]


def refuse_negative_amounts(auction: Auction, lowest: Fraction, name: str) -> None:
    """Refuse a bid or a reserve below 0 or, if the mechanism takes negative bids, below the `lowest` of those."""
    for agent in auction.agents:
        if agent.bid.numerator >= 0 and not (agent.rivals or agent.reserve):
            continue  # a short cut for large auctions
        stated = [("bid", each.bid, each.place) for each in agent.offers]
        for what, value, place in (*stated, ("reserve", agent.reserve or lowest, "")):
            if value >= lowest:
                continue
            why = f"takes none below {show(lowest)}"
            raise InputError(f"{place or agent.place}: the {what} is negative: {show(value)}. {name} {why}")


def refuse_bids_outside(auction: Auction, domain: Domain) -> None:
    for agent in auction.agents if domain.is_limited else ():
        for offer in (each for each in agent.offers if each.bid not in domain):
            raise InputError(
                f"{offer.place or agent.place}: the bid {show(offer.bid)} is outside the bids that the "
                f"mechanism takes, {domain!r}"
            )


def refuse_bids_above_reserve(auction: Auction, side: Side) -> None:
    if above := [auction.agents[at] for at in above_reserve(auction, side)]:
        agent, highest = above[0], max(each.bid for each in above)
        others = f" ({len(above):,} bids are, the highest {show(highest)})" if len(above) > 1 else ""
        raise InputError(
            f"{agent.place}: the bid {show(agent.bid)} is above its reserve {show(agent.reserve or Fraction(0))}"
            f"{others}. --drop-above-reserve withdraws such offers"
        )


def dropped_rivals(offered: Auction, counting: Auction) -> list[DroppedOffer]:
    return [
        DroppedOffer(agent.id, agent.name, offer.owner, offer.bid, agent.reserve)
        for agent, kept in zip(offered.agents, counting.agents, strict=True)
        for offer in agent.offers
        if offer not in kept.offers
    ]


def name_the_dropped(offers: list[DroppedOffer], side: Side) -> None:
    dropped = [f"{each.owner!r} with {show(each.bid or 0)} for {each.id!r}" for each in offers]
    if dropped:
        named = ", ".join(dropped[:_MOST_NAMED]) + (", ..." if len(dropped) > _MOST_NAMED else "")
        notice(f"dropped {counted(len(dropped), 'offer')} beyond the {side.words.reserve}: {named}")


def warn_of_shared_owners(auction: Auction, noun: str, two_sided: bool) -> None:
    if several := owners_of_several_offers(auction):
        remedy = "" if two_sided else ", unless it is paid --by-owner"
        notice(
            f"some owners hold several {noun}s ({listing(several)}). Truthfulness holds per {noun} only: "
            f"such an owner may gain by changing its bids together{remedy}"
        )


def name_the_barred(bidding: Bidding) -> None:
    if bidding.barred:
        named = listing(bidding.auction.agents[buyer].id for buyer in sorted(bidding.barred))
        buyers = counted(len(bidding.barred), "buyer")
        notice(f"{buyers} bid below the reserve, which is a floor on prices, and cannot win: {named}")


def warn_of_sham_rivals(bidding: Bidding) -> None:
    pairs = zip(bidding.auction.agents, bidding.terms, strict=True)
    contested = [(agent.id, terms) for agent, terms in pairs if agent.rivals and terms.obliged]
    if exposed := [name for name, terms in contested if terms.reserve is None and terms.side.has_monopolists]:
        notice(
            f"warning: the obliged work of {listing(exposed)} is paid at the runner-up's bid, and no reserve bounds "
            "that. A sham rival bid could raise it without limit, so set one with --reserve X"
        )
