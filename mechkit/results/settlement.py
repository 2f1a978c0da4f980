"""The figures of a run, under the user's own names. Views and writers read these; `Outcome` calls them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, ValuesView
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.auction import Auction
from mechkit.core.values.awards import Award, OwnerAward, surplus_of
from mechkit.core.values.curve import Curve
from mechkit.core.values.work import Work
from mechkit.errors import InputError
from mechkit.graphs.tour import Tour
from mechkit.results.prices import Prices

Value = TypeVar("Value")


@attrs.frozen(eq=False, repr=False)
class ByAgent(Mapping[Hashable, Value], Generic[Value]):
    """A read-only mapping by agent id. An undirected edge is found from either end."""

    _auction: Auction
    _values: dict[int, Value]

    def __getitem__(self, agent_id: Hashable) -> Value:
        position = self._auction.position(agent_id)
        if position not in self._values:
            raise KeyError(f"agent {agent_id!r} was not priced, or is paid through its owner")
        return self._values[position]

    def __iter__(self) -> Iterator[Hashable]:
        return (self._auction.agents[position].id for position in self._values)

    def __len__(self) -> int:
        return len(self._values)

    def values(self) -> ValuesView[Value]:
        return self._values.values()  # without looking each agent up

    def __repr__(self) -> str:
        return repr(dict(self))


@attrs.frozen(repr=False, kw_only=True)
class Settlement:
    """Who does what, and for how much.

    If it is `selling`, the agents are buyers: `cost` is the value of what they win, and `payments` are theirs.
    A random mechanism has its `seed`, and a finite lottery its `expected_cost`. Paying by owner fills `owners`.
    """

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
    seed: int | None = None
    expected_cost: Fraction | None = None
    owners: tuple[OwnerAward, ...] | None = None
    _pricer: Prices | None = attrs.field(default=None, eq=False)

    @property
    def tour(self) -> Tour | None:
        return self.solution if isinstance(self.solution, Tour) else None

    @cached_property
    def cost(self) -> Fraction:
        """The sum of bid times workload, obliged work included."""
        return self.auction.bids.cost(award.workload for award in self.awards)

    @cached_property
    def workloads(self) -> Mapping[Hashable, Work]:
        return self._by_agent(lambda award: award.workload)

    @cached_property
    def payments(self) -> Mapping[Hashable, Limit]:
        """Those of the agents that were priced. What an owner gets for several agents is in `owners` alone."""
        return self._by_agent(lambda award: award.payment)

    @cached_property
    def surpluses(self) -> Mapping[Hashable, Limit]:
        """Each payment, less the bids for the work that it pays for. For a buyer it is the other way round."""
        return self._by_agent(lambda award: surplus_of(award, self.pay_obliged))

    @cached_property
    def expected_payments(self) -> Mapping[Hashable, Limit]:
        """The means over the draws of a finite lottery."""
        return self._by_agent(lambda award: award.expected_payment)

    @property
    def monopolists(self) -> list[Hashable]:
        """Agents or, if they are paid by owner, the owners whose payments are unbounded."""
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
        """None unless every agent was priced."""
        return sum(self.amounts, Fraction(0)) if self.priced == len(self.awards) else None

    @property
    def expected_total_payment(self) -> Limit | None:
        """None unless it is a finite lottery, and every agent was priced singly."""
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
        """The agent's whole workload curve, computed on request. That of a loaded outcome starts at the bid."""
        award = self.award(agent)
        curve = award.curve if self._pricer is None else None
        if curve is None:
            curve = self._live_pricer().whole_curve(self.auction.position(agent))
        unpaid = 0 if self.pay_obliged else award.unpaid_workload
        return attrs.evolve(
            curve, bid=award.agent.bid, reserve=award.claim.bound, obliged=unpaid, selling=award.selling
        )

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
