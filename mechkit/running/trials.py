"""The draws of a simulation, as a task that any worker can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import TypeAlias

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import is_random
from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import exact_number
from mechkit.core.values.auction import Agent, Auction
from mechkit.core.values.prior import Floats
from mechkit.core.values.side import BOTH
from mechkit.errors import ContractError, InputError, MechkitError, collecting_notices
from mechkit.preparing.fitness import require_fitness
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.preparing.several import prepare_one
from mechkit.readers.reading import Reading
from mechkit.results.outcome import Outcome
from mechkit.running.settle import settle, totals_of

_REPEATS = 8

Trial: TypeAlias = tuple[list[list[float]], list[str]]
"""Each mechanism's `FIGURES` in one draw, and the notices that they gave."""

Strategy: TypeAlias = Callable[[float, Agent], object]
_Drawn: TypeAlias = tuple[PreparedAuction, Sequence[Fraction]]
"""An auction as it is offered, and its agents' true values."""


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Trials(ABC):
    """`strategies` has an entry for each mechanism. If the `optimum` is a mechanism, its auction comes after theirs."""

    strategies: Sequence[Strategy | None]
    optimum: Mechanism | Callable[[Auction], object] | None

    @abstractmethod
    def _drawn(self, draw: int) -> list[_Drawn]: ...

    @abstractmethod
    def repeated(self, draw: int) -> tuple[Auction, Trial]:
        """Make the draw's auction again, and return it with the figures that it gives."""

    def vetted(self) -> list[Outcome]:
        """Return the outcomes of the first draw, with all the checks of a run."""
        with _naming(0):
            pairs = zip(self._drawn(0), [*self.strategies, None], strict=False)
            auctions = [_as_bid(drawn, strategy, 0)[0] for drawn, strategy in pairs]
            require_fitness(auctions)
            return list(map(settle, auctions))

    def do(self, draw: int) -> Trial:
        rows = []
        with collecting_notices() as heard, _naming(draw):
            drawn = self._drawn(draw)
            optimum = self._optimum(drawn[-1], draw)
            for each, strategy in zip(drawn, self.strategies, strict=False):
                prepared, values = _as_bid(each, strategy, draw)
                cost, paid, overpaid = totals_of(prepared, values)
                figures = cost, paid, overpaid, optimum, _ratio(prepared, cost, optimum)
                rows.append([math.nan if figure is None else float(figure) for figure in figures])
        return rows, heard

    def follows_the_seed(self) -> bool:
        return True

    def _optimum(self, drawn: _Drawn, draw: int) -> Fraction | None:
        if self.optimum is None:
            return None
        if isinstance(self.optimum, Mechanism):
            return totals_of(_as_bid(drawn, None, draw)[0])[0]
        auction = _at_true_values(drawn)
        with blaming("the optimum"):
            return exact_number(self.optimum(auction), "the optimum")

    def __repr__(self) -> str:
        return "the simulation"


@attrs.frozen(eq=False, repr=False)
class FromPriors(Trials):
    """Trials with drawn bids and mechanisms prepared once. `places` gives each id's column of `bids`."""

    source: Auction
    auctions: list[PreparedAuction]
    places: Mapping[Hashable, int]
    bids: Floats

    def repeated(self, draw: int) -> tuple[Auction, Trial]:
        return self.source.with_bids(self._values(draw)), self.do(draw)

    def _drawn(self, draw: int) -> list[_Drawn]:
        values = self._values(draw)
        return [
            (offered, [values[self.places[agent.id]] for agent in offered.auction.agents])
            for offered in self.auctions
        ]

    def _values(self, draw: int) -> list[Fraction]:
        places = self.auctions[0].options.terms.precision
        # As a run rounds a float, so that a bid which is drawn at an atom stays on it.
        return [
            Fraction(round(Decimal(repr(bid)).scaleb(places)), 10**places) for bid in self.bids[draw].tolist()
        ]


@attrs.frozen(eq=False, repr=False)
class FromGenerator(Trials):
    mechanisms: list[Mechanism]
    generator: Callable[..., object]
    size: int | None
    options: Options

    def follows_the_seed(self) -> bool:
        first = self._auction(0).bids
        return all(self._auction(0).bids == first for _ in range(_REPEATS))

    def repeated(self, draw: int) -> tuple[Auction, Trial]:
        auction = self._auction(draw)
        return auction, attrs.evolve(self, generator=lambda *_: auction).do(draw)

    def _drawn(self, draw: int) -> list[_Drawn]:
        reading = self.options.read(self._auction(draw))
        auctions = offered_auctions(self.mechanisms, self.optimum, reading, self.options)
        return [(offered, [agent.bid for agent in offered.auction.agents]) for offered in auctions]

    def _auction(self, draw: int) -> Auction:
        rng = Random(f"auction {self.options.terms.seed} {draw}")
        with blaming("the generator"):
            auction = self.generator(rng) if self.size is None else self.generator(rng, self.size)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        return auction


def offered_auctions(
    mechanisms: list[Mechanism], optimum: object, reading: Reading, options: Options
) -> list[PreparedAuction]:
    """Prepare each mechanism and then the optimum, if that is one. It needs no payments, and must follow no plan."""
    auctions = [prepare_one(each, reading, options, PreparedAuction.offered) for each in mechanisms]
    if isinstance(optimum, Mechanism):
        unpaid = attrs.evolve(options, payments=False, plan_by=None)
        auctions.append(prepare_one(optimum, reading, unpaid, PreparedAuction.offered))
    return auctions


def seed_of_lots(seed: int | None, draw: int) -> int:
    """Return the seed that a random mechanism has in this draw of a simulation."""
    return Random(f"lots {seed} {draw}").getrandbits(48)


def _as_bid(
    drawn: _Drawn, strategy: Strategy | None, draw: int
) -> tuple[PreparedAuction, list[Fraction] | None]:
    """Return the auction with its bids and, if a strategy made those, the true value of each agent's best offer."""
    offered, bids = drawn
    part = offered.mechanism.name if strategy is None else f"the strategy for {offered.mechanism.name}"
    try:
        if strategy is None:
            prepared, values = offered.with_bids(bids), None
        else:
            true = _at_true_values(drawn)
            with blaming(part):
                agents = [_shaded(agent, strategy, offered.options.terms.precision) for agent in true.agents]
            shaded = attrs.evolve(offered, auction=attrs.evolve(true, agents=agents))
            prepared = shaded.with_bids([agent.bid for agent in agents])
            value_of = {(agent.id, each.owner): each.bid for agent in true.agents for each in agent.offers}
            values = [value_of[agent.id, agent.owner] for agent in prepared.bidding.auction.agents]
    except InputError as error:
        error.args = (f"{part}: {error}",)
        raise
    if is_random(prepared.rule):
        prepared = prepared.with_seed(seed_of_lots(prepared.options.terms.seed, draw))
    return prepared, values


def _at_true_values(drawn: _Drawn) -> Auction:
    """Return the auction with the values rounded as truthful bids are, so that all costs are measured alike."""
    offered, values = drawn
    return offered.options.terms.rounded(offered.auction.with_bids(values), offered.rule.side)


def _shaded(agent: Agent, strategy: Strategy, precision: int) -> Agent:
    """Return the agent with the strategy's bid in the place of each offer. No bidder is shown a rival's value."""
    offers = []
    for offer in agent.offers:
        alone = attrs.evolve(agent, bid=offer.bid, owner=offer.owner, rivals=())
        value = float(offer.bid)
        bid = exact_number(strategy(value, alone), f"its bid for the value {value}")
        offers.append(attrs.evolve(offer, bid=round(bid, precision)))
    return attrs.evolve(agent, bid=offers[0].bid, rivals=offers[1:])


def _ratio(prepared: PreparedAuction, cost: Fraction, optimum: Fraction | None) -> Fraction | float | None:
    """Return the ratio. It is infinite if a positive total is divided by one that is not, and None if neither is."""
    if optimum is None:
        return None
    market = BOTH if prepared.rule.two_sided else prepared.rule.side
    ratio = market.ratio(cost, optimum)
    return math.inf if ratio is None and max(cost, optimum) > 0 else ratio


@contextmanager
def _naming(draw: int) -> Iterator[None]:
    try:
        yield
    except MechkitError as error:
        error.args = (f"in the draw {draw}, {error}",)
        raise
