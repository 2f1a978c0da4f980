"""The one path to a payment. A run, a simulation, the audit and an explanation all take it."""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import attrs

from mechkit import plain
from mechkit.core.composition.algorithm import Composition, stages_in
from mechkit.core.composition.curves import Curves
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.payments.owners import OwnerPricer
from mechkit.core.stages.blame import blaming
from mechkit.core.values.allocation import capped
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.awards import Award, OwnerAward, OwnerPrice, bid_for_paid_work
from mechkit.core.values.bidding import Bidding
from mechkit.core.values.claim import Market, PaymentFunction
from mechkit.core.values.curve import Curve
from mechkit.core.values.within import origin_of
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads
from mechkit.errors import ContractError

_NOTHING = Fraction(0)


@attrs.frozen(eq=False)
class Pricer:
    """One allocation, and what each agent or owner is paid for it."""

    bidding: Bidding
    curves: Curves[Composition]
    pay_obliged: bool

    @classmethod
    def of(cls, rule: Composition, bidding: Bidding, pay_obliged: bool) -> "Pricer":
        problem, bids = bidding.auction.problem, bidding.bids
        curves = Curves(rule, problem, bids, rule.allocate(problem, bids), bidding.terms)
        return cls(bidding, curves, pay_obliged)

    @cached_property
    def workloads(self) -> Workloads:
        """The algorithm's workloads, less what it gives to barred buyers."""
        return capped(self.curves.allocation, self.bidding.caps).workloads

    def solution(self) -> Any:
        return self.curves.rule.assemble(self.curves.problem, self.curves.allocation, self.bidding.caps)

    def award(self, agent: int, curve: Curve | None = None) -> Award:
        """Price one agent. A caller that has its curve from `curves.from_bid` passes it, to save the solves."""
        award = self.unpriced(agent, _NOTHING)
        if not (award.workload or self.own_rule):
            return award  # a large auction has so many losers that they take a short cut
        if curve is None and award.workload > award.obliged:
            curve = self.curves.from_bid(agent)
        if curve or award.paid_workload:
            curve = self.bidding.terms[agent].cut_at_the_rival(curve or award.bare_curve)
            award = attrs.evolve(award, winning_curve=curve)
        if self.own_rule is None:
            payment = threshold_payment(award.claim)
        else:
            with blaming("the payment rule"):
                payment = _exact(self.own_rule(attrs.evolve(award.claim, market=self._market, agent=agent)))
        if self.pay_obliged:
            payment += self._for_obliged(agent)
        return attrs.evolve(award, payment=payment)

    def _for_obliged(self, agent: int) -> Fraction:
        """Return what `--pay-obliged` adds. No bid has a say in it."""
        return Fraction(self.bidding.terms[agent].unpaid * (self.bidding.terms[agent].reserve or 0))

    def unpriced(self, agent: int, payment: Fraction | None = None) -> Award:
        terms, bidder = self.bidding.terms[agent], self.bidding.auction.agents[agent]
        workload = self.workloads.array.item(agent)
        return Award(bidder, workload, terms.obliged, payment, selling=terms.side.selling, terms=terms)

    def owner_price(self, agents: Sequence[int], curves: Mapping[int, Curve] | None = None) -> OwnerPrice:
        """Return an owner's VCG price. For one agent that is the area under its curve, so the fast oracles serve."""
        if len(agents) != 1:
            return OwnerPricer(self.curves, self.bidding.barred).price(agents, with_workloads=True)
        award = self.award(agents[0], (curves or {}).get(agents[0]))
        assert award.payment is not None
        return OwnerPrice(award.payment, award.at_reserve(self.pay_obliged), award.payment_error)

    def owner_award(
        self,
        owner: Hashable,
        agents: Sequence[int],
        curves: Mapping[int, Curve] | None = None,
        price: OwnerPrice | None = None,
    ) -> OwnerAward:
        """Price an owner for all the agents that it holds. A caller passes what it has, to save the solves."""
        own = [self.unpriced(agent) for agent in agents]
        if price is None or len(agents) == 1:
            price = self.owner_price(agents, curves)
        fixed = _NOTHING
        if self.pay_obliged and len(agents) > 1:  # a single agent's award holds this already
            fixed += sum(map(self._for_obliged, agents))
        return OwnerAward(
            owner,
            tuple(each.agent.id for each in own),
            sum((bid_for_paid_work(each, self.pay_obliged) for each in own), _NOTHING),
            price.payment + fixed,
            price.at_reserve + fixed,
            side=self.curves.rule.side,
        )

    def whole_curve(self, agent: int) -> Curve:
        """Return the curve of what the agent's owner would get at every bid."""
        curve = self.bidding.terms[agent].applied_to(self.curves.between(agent))
        return attrs.evolve(curve, solve=partial(self._workload_at, agent)) if curve.area_error else curve

    def workloads_at(self, agent: int, bid: Fraction | None = None) -> Workloads:
        """Return everyone's workloads if the algorithm sees this bid of the agent or, by default, the real bids."""
        if bid is None:
            return self.curves.allocation.workloads
        return self.curves.rule.allocate(self.curves.problem, self.bidding.bids.replace(agent, bid)).workloads

    def _workload_at(self, agent: int, bid: Fraction) -> Work:
        terms = self.bidding.terms[agent]
        return terms.applied_to(Curve.flat(origin_of(terms.domain), self.workloads_at(agent, bid)[agent]))(
            bid
        )

    @cached_property
    def own_rule(self) -> PaymentFunction | None:
        return self.curves.rule.payment_rule()

    @property
    def untruthful_payments(self) -> str:
        return self.curves.rule.untruthful_payments

    @property
    def is_planned(self) -> bool:
        return self.curves.rule.first.plan is not None

    @cached_property
    def _market(self) -> Market:
        rule, bidding = self.curves.rule, self.bidding
        declared = [stage.columns for stage in stages_in(rule) if not getattr(stage, "operator", None)]
        columns = None if None in declared else frozenset(name for names in declared for name in names or ())
        workloads = self.curves.allocation.workloads
        return Market(self.curves.problem, bidding.bids, workloads, rule.two_sided, bidding.barred, columns)


def _exact(payment: Any) -> Limit:
    """Return a payment rule's result as a fraction. A float counts as the decimal that it prints as."""
    payment = plain.value(payment)
    if not isinstance(payment, float) or payment == UNBOUNDED:
        exact: Limit = payment + _NOTHING  # what is no number fails here, where the rule can be named
        return exact
    if not math.isfinite(payment):
        raise ContractError(f"it gave {payment}, which is no amount")
    return Fraction(repr(payment))
