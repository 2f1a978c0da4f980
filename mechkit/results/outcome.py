"""What a run gives back: its figures under the user's own names, and the ways to show them."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Auction
from mechkit.core.values.awards import Award, OwnerAward, surplus_of
from mechkit.core.values.curve import Curve
from mechkit.core.values.traders import net, total_bid
from mechkit.core.values.work import Work
from mechkit.errors import InputError
from mechkit.graphs.tour import Tour, as_tour
from mechkit.registry.known_types import registered_types, type_for
from mechkit.registry.problem_type import ProblemType
from mechkit.results.by_agent import ByAgent, Value
from mechkit.results.prices import Prices
from mechkit.results.saving import save
from mechkit.results.views.notebook import notebook_html
from mechkit.results.views.summary import summary
from mechkit.results.views.tables import float_records, to_pandas

Holding = Callable[[Hashable], tuple[str, "Outcome", Hashable]]
"""For an agent of a joint outcome: the label of its own auction, that auction's outcome, and its name there."""


@attrs.frozen(repr=False, kw_only=True)
class Outcome:
    """Who does what, and for how much. Amounts are `Fraction`s, and an unbounded one is `UNBOUNDED`.

    If it is `selling`, the agents are buyers: `cost` is the value of what they win, and `payments` are theirs.
    If it is `two_sided`, a payment is what a buyer pays or what a seller is paid, and `cost` is the gains from trade.
    A random mechanism has its `seed`, and a finite lottery its `expected_cost`. Paying by owner fills `owners`.
    `payment_rule` names a rule that the user put in the place of the mechanism's own.
    `provenance` has the run's `version`, `terms` and `inputs`, as in the JSON. `warnings` are doubts about the bids.
    """

    plotter: ClassVar[Callable[["Outcome", Any], Any]]  # `mechkit/plotting.py` fills these in
    _explainer: ClassVar[Callable[["Outcome", Prices | None, Holding | None], Any]]

    mechanism: str
    backend: str | None
    ratio: Fraction | str | None
    auction: Auction
    awards: tuple[Award, ...]
    solution: Any
    oracles: tuple[str, ...] = ()
    pay_obliged: bool = False
    not_truthful: str = ""
    selling: bool = False
    two_sided: bool = False
    seed: int | None = None
    expected_cost: Fraction | None = None
    owners: tuple[OwnerAward, ...] | None = None
    _pricer: Prices | None = attrs.field(default=None, eq=False)
    _holding: Holding | None = attrs.field(default=None, eq=False)
    payment_rule: str = ""
    provenance: Mapping[str, Any] = attrs.field(factory=dict, eq=False)
    warnings: tuple[str, ...] = attrs.field(default=(), eq=False)
    problem_type: ProblemType = attrs.field(eq=False)

    @problem_type.default
    def _registered_type(self) -> ProblemType:
        return type_for(type(self.auction.problem), registered_types())

    @property
    def tour(self) -> Tour | None:
        """The `solution`, if that is a tour."""
        return as_tour(self.solution)

    @cached_property
    def cost(self) -> Fraction:
        """The sum of bid times workload, obliged work included. If it is two-sided, the sellers' share is taken off."""
        return total_bid(self.auction, (award.workload for award in self.awards), self.two_sided)

    @property
    def gains_from_trade(self) -> Fraction | None:
        """The buyers' bids for what they get, less the sellers' for what they give. None unless it is two-sided."""
        return self.cost if self.two_sided else None

    @cached_property
    def budget_surplus(self) -> Limit | None:
        """What the buyers pay, less what the sellers are paid. None unless it is two-sided and all were priced."""
        if not self.two_sided or self.priced < len(self.awards):
            return None
        surplus: Limit = net(self.auction.agents, (award.payment for award in self.awards))
        return surplus

    @cached_property
    def workloads(self) -> Mapping[Hashable, Work]:
        return self._by_agent(lambda award: award.workload)

    @cached_property
    def payments(self) -> Mapping[Hashable, Limit]:
        """The payments of the agents that were priced. What an owner gets for several agents is in `owners` alone."""
        return self._by_agent(lambda award: award.payment)

    @cached_property
    def surpluses(self) -> Mapping[Hashable, Limit]:
        """Each payment, less the bids for the work that it pays for. For a buyer it is the other way round."""
        return self._by_agent(lambda award: surplus_of(award, self.pay_obliged))

    @cached_property
    def expected_payments(self) -> Mapping[Hashable, Limit]:
        """Each agent's mean payment over the draws of a finite lottery."""
        return self._by_agent(lambda award: award.expected_payment)

    @property
    def monopolists(self) -> list[Hashable]:
        """The agents whose payments are unbounded or, if the run paid by owner, those owners."""
        if self.owners is not None:
            return [each.owner for each in self.owners if each.monopolist]
        return [award.agent.id for award in self.awards if award.monopolist]

    @cached_property
    def priced(self) -> int:
        """How many agents were priced, singly or through their owners."""
        return len(self.payments) if self.owners is None else sum(len(each.agents) for each in self.owners)

    @cached_property
    def amounts(self) -> list[Limit]:
        """The payments that are made, to agents or to owners. Zeros are left out."""
        each = self.payments.values() if self.owners is None else (each.payment for each in self.owners)
        return list(filter(None, each))

    @property
    def total_payment(self) -> Limit | None:
        """The sum of all payments, or None unless every agent was priced."""
        return sum(self.amounts, Fraction(0)) if self.priced == len(self.awards) else None

    @property
    def expected_total_payment(self) -> Limit | None:
        """The mean total payment, or None unless it is a finite lottery and every agent was priced singly."""
        means = self.expected_payments if self.expected_cost is not None else {}
        return sum(means.values(), Fraction(0)) if len(means) == len(self.awards) else None

    @property
    def finite_payment(self) -> Fraction:
        """The sum of the payments that are known and bounded."""
        return _finite_sum(self.amounts)

    @property
    def reserve_payment(self) -> Fraction:
        """The part of `finite_payment` that reserves set. Competition sets the rest."""
        if self.owners is not None:
            return _finite_sum(each.at_reserve for each in self.owners if not each.monopolist)
        return _finite_sum(award.at_reserve(self.pay_obliged) for award in self.awards if award.payment)

    @property
    def overpayment(self) -> Fraction:
        """How far `finite_payment` exceeds the bids for the same work. If selling, how far it falls short of them."""
        return _finite_sum(
            self.surpluses.values() if self.owners is None else (each.surplus for each in self.owners)
        )

    def award(self, agent: Hashable) -> Award:
        return self.awards[self.auction.position(agent)]

    def curve(self, agent: Hashable) -> Curve:
        """Return the agent's whole workload curve, computed on request. A loaded outcome's starts at the bid."""
        award = self.award(agent)
        if self._holding:
            _, own, name = self._holding(award.agent.id)
            return own.curve(name)
        curve = award.curve if self._pricer is None else None
        if curve is None:
            curve = self._live_pricer().whole_curve(self.auction.position(agent))
        unpaid = 0 if self.pay_obliged else award.unpaid_workload
        return attrs.evolve(
            curve, bid=award.agent.bid, reserve=award.claim.bound, obliged=unpaid, selling=award.selling
        )

    def explain(self, agent: Hashable) -> str:
        """Explain in plain words each of the agent's thresholds, who takes over there, and the payment.

        It takes the name of an owner too or, in an outcome of lots, of a bidder.
        """
        return str(self.explainer().text(agent))

    def explainer(self) -> Any:
        """Return a `mechkit_explain.Explainer` that may solve the auction again, for explanations in their parts."""
        pricer = self._pricer if self._holding else self._live_pricer()
        return Outcome._explainer(self, pricer, self._holding)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the name's ending asks for, whole or not at all, and never over an input."""
        save(self, Path(path))

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each agent. Amounts are floats, and `payment_exact` is text."""
        return to_pandas(self)

    def to_graph(self) -> Any:
        """Return a copy of the input graph, or else a new networkx one, with the results as edge attributes."""
        return self.problem_type.to_graph(self.auction, float_records(self))

    def plot(self, by: str = "workload", ax: Any = None) -> Any:
        """Draw the problem coloured by "workload" or "overpayment", and return the matplotlib axes.

        If its type has no picture, this draws the payments against the bids, and the agents' curves beside them.
        For a two-sided market it draws supply against demand.
        """
        with blaming(self.problem_type):
            drawn = self.problem_type.plot(self, by, ax)
        return Outcome.plotter(self, ax) if drawn is None else drawn

    def _repr_html_(self) -> str:
        return notebook_html(self)

    def __str__(self) -> str:
        return summary(self)

    def __repr__(self) -> str:
        return f"<Outcome of {self.mechanism}: {len(self.awards):,} agents, {self.priced:,} priced>"

    def _live_pricer(self) -> Prices:
        if self._pricer is None:
            why = self.not_truthful or "this outcome was loaded from a file, so run it again"
            raise InputError(f"{self.mechanism} has no thresholds to give: {why}")
        return self._pricer

    def _by_agent(self, value_of: Callable[[Award], Value | None]) -> ByAgent[Value]:
        values = enumerate(map(value_of, self.awards))
        return ByAgent(self.auction, {position: value for position, value in values if value is not None})


def _finite_sum(amounts: Iterable[Limit]) -> Fraction:
    return Fraction(sum(amount for amount in amounts if amount and amount != UNBOUNDED))
