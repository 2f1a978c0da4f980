"""From a declared mechanism and what was read to what runs. `run`, `compare` and `audit` all begin here."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import Lots, redrawn
from mechkit.core.operators.scoring import lowest_bid
from mechkit.core.payments.pricer import Pricer
from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction, DroppedOffer
from mechkit.core.values.bidding import Bidding
from mechkit.core.values.bids import Bids
from mechkit.core.values.traders import with_sides
from mechkit.core.values.workloads import Workloads
from mechkit.errors import InputError, each_notice_once, listing, notice
from mechkit.preparing import public_terms
from mechkit.preparing.options import Options
from mechkit.preparing.resolver import Resolver, resolved
from mechkit.readers import withdrawing
from mechkit.readers.measures import Measures
from mechkit.readers.reading import Reading, with_real_bids
from mechkit.registry.known_types import type_for
from mechkit.registry.problem_type import ProblemType

_NO_BID = "for want of a bid"


@attrs.frozen(eq=False)
class PreparedAuction:
    """An auction with all its offers, and the `rule` to which the declared `mechanism` resolves for it.

    In that rule the lotteries draw by the seed, unless `lots` says how they fall.
    """

    mechanism: Mechanism
    rule: Composition
    auction: Auction
    options: Options
    measures: Measures
    problem_type: ProblemType
    lots: Lots = attrs.Factory(dict)

    @classmethod
    def of(cls, mechanism: Mechanism, reading: Reading, options: Options) -> "PreparedAuction":
        """Prepare what was read, with any table of bids joined and the terms applied."""
        return _on_its_terms(cls.offered(mechanism, reading, options))

    @classmethod
    def offered(cls, mechanism: Mechanism, reading: Reading, options: Options) -> "PreparedAuction":
        """Prepare what was read and set the reserves, but look at no bid yet."""
        auction = reading.auction
        if type(auction.problem) is dict and not isinstance(auction.problem, mechanism.first.takes):
            wanted = type_for(mechanism.first.takes, options.reading.types)
            with blaming(wanted):
                auction = attrs.evolve(auction, problem=wanted.restore(auction.problem))
        measures = Measures(reading, options.reading)
        prepared = cls.accepting(mechanism, auction, options, measures)
        auction, declined = with_real_bids(reading, prepared.auction)
        side, per = prepared.rule.side, options.terms.reserve_per
        measure = None if per is None else measures.of(per, "--reserve-per")
        auction = options.terms.with_reserves(auction, side, measure)
        prepared = attrs.evolve(prepared, auction=options.terms.within(auction, side, prepared.rule.domain))
        return _without(prepared, declined, _NO_BID)

    def with_bids(self, bids: Sequence[Fraction]) -> "PreparedAuction":
        """Return an auction that was `offered`, with these bids under its terms."""
        return _on_its_terms(attrs.evolve(self, auction=self.auction.with_bids(bids)))

    def without(self, agents: Collection[int]) -> "PreparedAuction":
        """Return the auction that a run would prepare if nobody had bid for the agents at these positions."""
        return _on_its_terms(_without(self, agents, _NO_BID))

    @classmethod
    def accepting(
        cls, mechanism: Mechanism, auction: Auction, options: Options, measures: Measures | None = None
    ) -> "PreparedAuction":
        """Let the problem's type prepare the auction, and resolve the mechanism for the result."""
        if mechanism.two_sided:
            auction = with_sides(auction)
        problem_type = type_for(type(auction.problem), options.reading.types)
        attempt = Resolver(mechanism, options, measures or Measures(Reading(auction)))
        with each_notice_once():
            with blaming(problem_type):
                auction = problem_type.prepare(auction, attempt)
            return cls(mechanism, attempt.rule_for(auction), auction, options, attempt.measures, problem_type)

    def on(self, auction: Auction) -> "PreparedAuction":
        """Resolve the mechanism anew for another auction, which is taken as it is."""
        rule = resolved(self.mechanism, auction, self.options, self.measures)
        return attrs.evolve(self, rule=redrawn(rule, self.lots) if self.lots else rule, auction=auction)

    def with_seed(self, seed: int) -> "PreparedAuction":
        options = attrs.evolve(self.options, terms=attrs.evolve(self.options.terms, seed=seed))
        return attrs.evolve(self, options=options).on(self.auction)

    @property
    def backend_name(self) -> str | None:
        return self.options.backend_name if self.problem_type.uses_backend else None

    @cached_property
    def obliged(self) -> Workloads:
        return self.rule.obliged(self.auction.problem, len(self.auction.agents))

    @cached_property
    def bidding(self) -> Bidding:
        rule = self.rule
        return Bidding.of(self.auction, rule.side, rule.domain, self.obliged, self.options.terms.by_owner)

    @property
    def bids(self) -> Bids:
        """The bids as the stages see them."""
        return self.bidding.bids

    def pricer(self, rule: Composition) -> Pricer:
        """Return a pricer that allocates by `rule`: this auction's own, or the same after another draw."""
        return Pricer.of(rule, self.bidding, self.options.terms.pay_obliged)


def _on_its_terms(offered: PreparedAuction) -> PreparedAuction:
    terms, side = offered.options.terms, offered.rule.side
    public_terms.refuse_negative_amounts(offered.auction, lowest_bid(offered.rule), offered.rule.name)
    prepared = attrs.evolve(offered, auction=terms.rounded(offered.auction, side))
    if terms.drop_above_reserve:
        above = public_terms.above_reserve(prepared.auction, side)
        prepared = _without(prepared, above, "for bidding above the reserve")
        if all(side.of(agent).ceiling(agent.reserve) is None for agent in prepared.auction.agents):
            notice("--drop-above-reserve has no effect: no reserve here is a ceiling on bids")
    counting = prepared.bidding.auction
    if counting is not prepared.auction:
        public_terms.name_the_dropped(public_terms.dropped_rivals(prepared.auction, counting), side)
    public_terms.refuse_bids_outside(counting, prepared.rule.domain)
    public_terms.refuse_bids_above_reserve(counting, side)
    if not terms.by_owner:
        public_terms.warn_of_shared_owners(counting, prepared.problem_type.noun, prepared.rule.two_sided)
    if terms.pay_obliged:
        _require_reserves(prepared)
    return prepared


def _without(whole: PreparedAuction, offers: Collection[int], why: str) -> PreparedAuction:
    """Withdraw these offers. The job stays the same, so no obliged agent may go, and no repair may make up for one."""
    if not offers:
        return whole
    auction, obliged = whole.auction, whole.obliged
    if needed := [at for at in offers if obliged[at]]:
        raise InputError(
            f"the job cannot be done without {withdrawing.named(auction, needed)}, withdrawn {why}: "
            f"{whole.rule.name} must use each of those {whole.problem_type.noun}s"
        )
    dropped = auction.dropped + tuple(
        DroppedOffer(agent.id, agent.name, offer.owner, None if why == _NO_BID else offer.bid, agent.reserve)
        for agent in (auction.agents[at] for at in sorted(offers))
        for offer in agent.offers
    )
    try:
        rest, named = (
            withdrawing.without(auction, offers, whole.problem_type),
            withdrawing.named(auction, offers),
        )
    except withdrawing.NoOffersError as error:
        error.dropped = dropped
        raise
    try:
        with each_notice_once():
            prepared = whole.on(attrs.evolve(rest, dropped=dropped))
    except InputError as error:
        result = getattr(error, "after_a_withdrawal", error)
        raise InputError(f"the job cannot be done without {named}, withdrawn {why}: {result}") from None
    notice(f"withdrew {named} {why}")
    leaving = {offer.owner for at in offers for offer in auction.agents[at].offers}
    staying = {offer.owner for agent in rest.agents for offer in agent.offers}
    if owners := sorted(leaving & staying - {None}, key=str):
        notice(
            f"an owner may gain by withdrawing one offer, which raises the worth of its others: {listing(owners)}"
        )
    return prepared


def _require_reserves(prepared: PreparedAuction) -> None:
    obliged, word = prepared.obliged, prepared.rule.side.words.reserve
    if not any(obliged):
        notice(f"--pay-obliged has no effect: {prepared.rule.name} obliges nobody here")
    for agent, terms in zip(prepared.auction.agents, prepared.bidding.terms, strict=True):
        if terms.unpaid and terms.reserve is None:
            raise InputError(f"--pay-obliged pays at the {word}, but {agent.place} has none. Pass --reserve")
