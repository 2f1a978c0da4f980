"""The figures of a run, under the user's own names. Views and writers read these; `Outcome` calls them."""

from collections.abc import Callable, Hashable, Iterator, Mapping, ValuesView
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar

import attrs

from mechkit.core.amounts import UNBOUNDED, Limit
from mechkit.core.auction import Agent, Auction
from mechkit.core.curve import Curve
from mechkit.core.pricer import Pricer
from mechkit.errors import InputError
from mechkit.graphs.tour import Tour

Value = TypeVar("Value")


@attrs.frozen
class Award:
    """What one agent gets. `payment` and `curve` (from the bid upward) are None if it was not priced."""

    agent: Agent
    workload: int
    obliged: int
    payment: Limit | None = None
    _winning_curve: Curve | None = None

    @property
    def curve(self) -> Curve | None:
        if self.payment is None:
            return None
        return self._winning_curve or Curve.flat(self.agent.bid, self.workload)

    @property
    def paid_workload(self) -> int:
        return self.workload - self.obliged

    @property
    def monopolist(self) -> bool | None:
        """Whether the agent keeps paid work however high it bids, reserves aside."""
        curve = self.curve
        return curve.workloads[-1] > self.obliged if curve else None

    @property
    def payment_error(self) -> Fraction:
        """How far the payment may be off: zero, unless a stage had to be searched."""
        return self.curve.tolerance * self.paid_workload if self.curve else Fraction(0)


@attrs.frozen(eq=False, repr=False)
class ByAgent(Mapping[Hashable, Value], Generic[Value]):
    """A read-only mapping by agent id. An undirected edge is found from either end."""

    _auction: Auction
    _values: dict[int, Value]

    def __getitem__(self, agent_id: Hashable) -> Value:
        position = self._auction.position(agent_id)
        if position not in self._values:
            raise KeyError(f"agent {agent_id!r} was not priced")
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
    """Who does what, and for how much."""

    mechanism: str
    backend: str | None
    ratio: Fraction | str | None
    auction: Auction
    awards: tuple[Award, ...]
    solution: Any
    oracles: tuple[str, ...] = ()
    pay_obliged: bool = False
    not_truthful: str = ""
    _pricer: Pricer | None = attrs.field(default=None, eq=False)

    @property
    def tour(self) -> Tour | None:
        return self.solution if isinstance(self.solution, Tour) else None

    @cached_property
    def cost(self) -> Fraction:
        """The sum of bid times workload, obliged work included."""
        return self.auction.bids.cost(award.workload for award in self.awards)

    @cached_property
    def workloads(self) -> Mapping[Hashable, int]:
        return self._by_agent(lambda award: award.workload)

    @cached_property
    def payments(self) -> Mapping[Hashable, Limit]:
        """Those of the agents that were priced."""
        return self._by_agent(lambda award: award.payment)

    @cached_property
    def surpluses(self) -> Mapping[Hashable, Limit]:
        """Each payment, less the bids for the work that it pays for."""
        return self._by_agent(self._surplus)

    @property
    def monopolists(self) -> list[Hashable]:
        return [award.agent.id for award in self.awards if award.monopolist]

    @property
    def total_payment(self) -> Limit | None:
        """None unless every agent was priced."""
        return (
            sum(filter(None, self.payments.values()), Fraction(0))
            if len(self.payments) == len(self.awards)
            else None
        )

    @property
    def finite_payment(self) -> Fraction:
        """The sum of the payments that are known and bounded."""
        return Fraction(sum(payment for payment in self.payments.values() if payment != UNBOUNDED))

    @property
    def overpayment(self) -> Fraction:
        """How far `finite_payment` exceeds the bids for the same work."""
        return Fraction(sum(surplus for surplus in self.surpluses.values() if surplus != UNBOUNDED))

    def award(self, agent: Hashable) -> Award:
        return self.awards[self.auction.position(agent)]

    def curve(self, agent: Hashable) -> Curve:
        """The agent's whole workload curve, computed on request. That of a loaded outcome starts at the bid."""
        award = self.award(agent)
        curve = award.curve if self._pricer is None else None
        curve = curve or self._live_pricer().whole_curve(self.auction.position(agent))
        unpaid = 0 if self.pay_obliged else award.obliged
        return attrs.evolve(curve, bid=award.agent.bid, reserve=award.agent.reserve, obliged=unpaid)

    def _live_pricer(self) -> Pricer:
        if self._pricer is None:
            why = self.not_truthful or "this outcome was loaded from a file, so run it again"
            raise InputError(f"{self.mechanism} has no thresholds to give: {why}")
        return self._pricer

    def _surplus(self, award: Award) -> Limit | None:
        paid_for = award.workload if self.pay_obliged else award.paid_workload
        return None if award.payment is None else award.payment - award.agent.bid * paid_for

    def _by_agent(self, value_of: Callable[[Award], Value | None]) -> ByAgent[Value]:
        values = enumerate(map(value_of, self.awards))
        return ByAgent(self.auction, {position: value for position, value in values if value is not None})
