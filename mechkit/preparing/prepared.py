"""From a declared mechanism and what was read to what runs. `run`, `compare` and `audit` all begin here."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property, partial

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.mechanisms.changing import planned_on
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.mechanisms.resolving import Resources, resolve
from mechkit.core.operators.chance import Lots, redrawn
from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.auction import Auction
from mechkit.core.values.bidding import Bidding
from mechkit.core.values.bids import Bids
from mechkit.core.values.roster import Roster
from mechkit.core.values.workloads import Workloads
from mechkit.errors import InputError, each_notice_once, listing, notice
from mechkit.graphs.checks import DisconnectedError, OneWayError
from mechkit.graphs.network import Network
from mechkit.preparing import public_terms
from mechkit.preparing.options import Options
from mechkit.preparing.repairs import largest_component, with_alternatives
from mechkit.readers.formats.problem_json import rebuilt_problem
from mechkit.readers.joining import withdrawing
from mechkit.readers.joining.measures import Measures
from mechkit.readers.read import Intake
from mechkit.registry import choosing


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
    lots: Lots = attrs.Factory(dict)

    @classmethod
    def of(cls, mechanism: Mechanism, intake: Intake, options: Options) -> "PreparedAuction":
        """With any table of bids joined, and the terms applied."""
        return cls.offered(mechanism, intake, options)._on_its_terms()

    @classmethod
    def offered(cls, mechanism: Mechanism, intake: Intake, options: Options) -> "PreparedAuction":
        """With the reserves set, but before any bid is looked at."""
        auction = intake.auction
        if mechanism.first.takes is not Network:
            auction = attrs.evolve(auction, problem=rebuilt_problem(auction.problem, mechanism.first.takes))
        prepared = cls.accepting(mechanism, auction, options, intake.measures)
        auction, declined = intake.offers(prepared.auction)
        side, per = prepared.rule.side, options.terms.reserve_per
        measure = None if per is None else intake.measures.of(per, "--reserve-per")
        auction = options.terms.with_reserves(auction, side, measure)
        prepared = attrs.evolve(prepared, auction=options.terms.within(auction, side, prepared.rule.domain))
        prepared = prepared._without(declined, "for want of a bid")
        if intake.options.required:
            _say_what_required_does(prepared)
        return prepared

    def with_bids(self, bids: Sequence[Fraction]) -> "PreparedAuction":
        """One that was `offered`, with these bids under its terms."""
        return attrs.evolve(self, auction=self.auction.with_bids(bids))._on_its_terms()

    def _on_its_terms(self) -> "PreparedAuction":
        terms, side = self.options.terms, self.rule.side
        prepared = attrs.evolve(self, auction=terms.rounded(self.auction, side))
        if terms.drop_above_reserve:
            above = public_terms.above_reserve(prepared.auction, side)
            prepared = prepared._without(above, "for bidding above the reserve")
            if all(side.ceiling(agent.reserve) is None for agent in prepared.auction.agents):
                notice("--drop-above-reserve has no effect: no reserve here is a ceiling on bids")
        counting = prepared.bidding.auction
        if counting is not prepared.auction:
            public_terms.name_the_dropped(prepared.auction, counting, side)
        public_terms.refuse_bids_outside(counting, prepared.rule.domain)
        public_terms.refuse_bids_above_reserve(counting, side)
        if not terms.by_owner:
            public_terms.warn_of_shared_owners(counting)
        if terms.pay_obliged:
            _require_reserves(prepared)
        return prepared

    @classmethod
    def accepting(
        cls, mechanism: Mechanism, auction: Auction, options: Options, measures: Measures | None = None
    ) -> "PreparedAuction":
        """Put a network on its backend, apply the user's repairs, and resolve the mechanism for what is left."""
        if isinstance(auction.problem, Network):
            if len(auction.problem.edges) != len(auction.agents):
                raise InputError(
                    f"there are {len(auction.agents)} bids for {len(auction.problem.edges)} edges"
                )
            auction = attrs.evolve(auction, problem=auction.problem.on(options.backend))
        measures = measures or Measures(auction)
        with each_notice_once():
            try:
                rule = _resolved(mechanism, auction, options, measures)
            except DisconnectedError as error:
                if not options.largest_component:
                    raise
                auction = largest_component(auction, error.largest)
                rule = _resolved(mechanism, auction, options, measures)
            except OneWayError as error:
                if_planned = partial(_resolved_on_any_plan, mechanism, auction, options)
                raise with_alternatives(error, mechanism, auction.problem, if_planned) from None
        return cls(mechanism, rule, auction, options, measures)

    def on(self, auction: Auction) -> "PreparedAuction":
        """Resolved anew for another auction, which is taken as it is."""
        rule = _resolved(self.mechanism, auction, self.options, self.measures)
        return attrs.evolve(self, rule=redrawn(rule, self.lots) if self.lots else rule, auction=auction)

    def _without(self, offers: Collection[int], why: str) -> "PreparedAuction":
        """The job stays the same, so no edge that it obliges may go, and no repair may make up for one."""
        if not offers:
            return self
        auction, obliged = self.auction, self.obliged
        if needed := [at for at in offers if obliged[at]]:
            raise InputError(
                f"the job cannot be done without {withdrawing.named(auction, needed)}, withdrawn {why}: "
                f"{self.rule.name} must use each of those edges"
            )
        rest, named = withdrawing.without(auction, offers), withdrawing.named(auction, offers)
        try:
            with each_notice_once():
                prepared = self.on(rest)
        except InputError as error:
            result = "the network then falls apart" if isinstance(error, DisconnectedError) else error
            raise InputError(f"the job cannot be done without {named}, withdrawn {why}: {result}") from None
        notice(f"withdrew {named} {why}")
        leaving = {offer.owner for at in offers for offer in auction.agents[at].offers}
        staying = {offer.owner for agent in rest.agents for offer in agent.offers}
        if owners := sorted(leaving & staying - {None}, key=str):
            notice(
                f"an owner may gain by withdrawing one offer, which raises the worth of its others: {listing(owners)}"
            )
        return prepared

    def with_seed(self, seed: int) -> "PreparedAuction":
        options = attrs.evolve(self.options, terms=attrs.evolve(self.options.terms, seed=seed))
        return attrs.evolve(self, options=options).on(self.auction)

    @property
    def backend_name(self) -> str | None:
        return self.options.backend.name if isinstance(self.auction.problem, Network) else None

    @cached_property
    def obliged(self) -> Workloads:
        return self.rule.obliged(self.auction.problem, len(self.auction.agents))

    @cached_property
    def bidding(self) -> Bidding:
        rule = self.rule
        return Bidding.of(self.auction, rule.side, rule.domain, self.obliged, self.options.terms.by_owner)

    @property
    def bids(self) -> Bids:
        """As the stages see them."""
        return self.bidding.bids

    def pricer(self, rule: Composition) -> Pricer:
        """Allocate by its rule, or by the same rule after another draw."""
        return Pricer.of(rule, self.bidding, self.options.terms.pay_obliged)


def _resolved(mechanism: Mechanism, auction: Auction, options: Options, measures: Measures) -> Composition:
    suited = choosing.suited_oracles(auction.problem, choosing.named_oracles(options.oracles))
    if options.plan_by is not None:
        mechanism = planned_on(mechanism, options.plan_by)
    ids, every_id = ([agent.id for agent in each.agents] for each in (auction, measures.auction))
    roster = Roster(ids, partial(measures.column, auction), every_id, options.terms.precision)
    return resolve(
        mechanism, auction.problem, options.settings, options.terms.seed or 0, Resources(suited, roster)
    )


def _resolved_on_any_plan(mechanism: Mechanism, auction: Auction, options: Options) -> Composition:
    ids = [agent.id for agent in auction.agents]
    resources = Resources(
        choosing.suited_oracles(auction.problem, []), Roster(ids, lambda *_: [Fraction(1)] * len(ids))
    )
    return resolve(planned_on(mechanism, "any"), auction.problem, options.settings, 0, resources)


def _require_reserves(prepared: PreparedAuction) -> None:
    obliged, word = prepared.obliged, prepared.rule.side.words.reserve
    if not any(obliged):
        notice(f"--pay-obliged has no effect: {prepared.rule.name} obliges nobody here")
    for agent, terms in zip(prepared.auction.agents, prepared.bidding.terms, strict=True):
        if terms.unpaid and terms.reserve is None:
            raise InputError(f"--pay-obliged pays at the {word}, but {agent.place} has none. Pass --reserve")


def _say_what_required_does(prepared: PreparedAuction) -> None:
    name, obliged = prepared.rule.name, prepared.obliged
    if all(obliged) and len(prepared.auction.problem.required) < len(obliged):
        notice(f"--required has no effect: {name} tours every edge all the same. rpp and rpp-exact do not")
    elif not any(obliged):
        notice(f"--required may have no effect: {name} obliges no edge, as rpp and rpp-exact do")
