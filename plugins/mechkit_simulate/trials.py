"""The draws of a simulation, as a task that any worker can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import partial
from random import Random
from typing import TypeAlias

import attrs

from mechkit import (
    Agent,
    Auction,
    ContractError,
    InputError,
    Mechanism,
    MechkitError,
    OpenAuction,
    Outcome,
    PreparedRun,
    Reading,
    Runner,
    exact_number,
)
from mechkit.text import blaming, collecting_notices
from mechkit_simulate.simulation import Floats

_REPEATS = 8

Trial: TypeAlias = tuple[list[list[float]], list[str]]
"""Each mechanism's `FIGURES` in one draw, and the notices that they gave."""

Strategy: TypeAlias = Callable[[float, Agent], object]
_Drawn: TypeAlias = tuple[OpenAuction, Sequence[Fraction]]
"""An auction as it is offered, and its agents' true values."""


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Trials(ABC):
    """`strategies` has an entry for each mechanism. If the `optimum` is a mechanism, its auction comes after theirs."""

    runner: Runner
    seed: int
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
            runs = [self._as_bid(drawn, strategy, 0)[0] for drawn, strategy in pairs]
            self.runner.check(runs)
            return [run.outcome() for run in runs]

    def do(self, draw: int) -> Trial:
        rows = []
        with collecting_notices() as heard, _naming(draw):
            drawn = self._drawn(draw)
            optimum = self._optimum(drawn[-1], draw)
            for each, strategy in zip(drawn, self.strategies, strict=False):
                run, true = self._as_bid(each, strategy, draw)
                cost, paid, overpaid = run.totals(true)
                figures = cost, paid, overpaid, optimum, _ratio(run, cost, optimum)
                rows.append([math.nan if figure is None else float(figure) for figure in figures])
        return rows, heard

    def follows_the_seed(self) -> bool:
        return True

    def _as_bid(
        self, drawn: _Drawn, strategy: Strategy | None, draw: int
    ) -> tuple[PreparedRun, Auction | None]:
        """Return the run at the draw's bids and, if a strategy made those, the auction at the true values."""
        (offered, values), seed = drawn, partial(seed_of_lots, self.seed, draw)
        part = offered.mechanism.name if strategy is None else f"the strategy for {offered.mechanism.name}"
        try:
            if strategy is None:
                return offered.at(values, seed), None
            true = offered.rounded(values)  # as truthful bids are, so that all costs are measured alike
            with blaming(part):
                agents = [_shaded(agent, strategy, self.runner.precision) for agent in true.agents]
            return offered.with_agents(agents).at([agent.bid for agent in agents], seed), true
        except InputError as error:
            error.args = (f"{part}: {error}",)
            raise

    def _optimum(self, drawn: _Drawn, draw: int) -> Fraction | None:
        if self.optimum is None:
            return None
        if isinstance(self.optimum, Mechanism):
            return self._as_bid(drawn, None, draw)[0].totals()[0]
        offered, values = drawn
        auction = offered.rounded(values)
        with blaming("the optimum"):
            return exact_number(self.optimum(auction), "the optimum")

    def __repr__(self) -> str:
        return "the simulation"


@attrs.frozen(eq=False, repr=False)
class FromPriors(Trials):
    """Trials with drawn bids and mechanisms prepared once. `places` gives each id's column of `bids`."""

    source: Auction
    auctions: list[OpenAuction]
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
        places = self.runner.precision
        # As a run rounds a float, so that a bid which is drawn at an atom stays on it.
        return [
            Fraction(round(Decimal(repr(bid)).scaleb(places)), 10**places) for bid in self.bids[draw].tolist()
        ]


@attrs.frozen(eq=False, repr=False)
class FromGenerator(Trials):
    mechanisms: list[Mechanism]
    generator: Callable[..., object]
    size: int | None

    def follows_the_seed(self) -> bool:
        first = self._auction(0).bids
        return all(self._auction(0).bids == first for _ in range(_REPEATS))

    def repeated(self, draw: int) -> tuple[Auction, Trial]:
        auction = self._auction(draw)
        return auction, attrs.evolve(self, generator=lambda *_: auction).do(draw)

    def _drawn(self, draw: int) -> list[_Drawn]:
        reading = self.runner.read(self._auction(draw))
        auctions = offered_auctions(self.mechanisms, self.optimum, reading, self.runner)
        return [(offered, [agent.bid for agent in offered.auction.agents]) for offered in auctions]

    def _auction(self, draw: int) -> Auction:
        rng = Random(f"auction {self.seed} {draw}")
        with blaming("the generator"):
            auction = self.generator(rng) if self.size is None else self.generator(rng, self.size)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        return auction


def offered_auctions(
    mechanisms: list[Mechanism], optimum: object, reading: Reading, runner: Runner
) -> list[OpenAuction]:
    """Prepare each mechanism and then the optimum, if that is one. It needs no payments, and must follow no plan."""
    auctions = [runner.open(each, reading) for each in mechanisms]
    if isinstance(optimum, Mechanism):
        auctions.append(runner.with_options(payments=False, plan_by=None).open(optimum, reading))
    return auctions


def seed_of_lots(seed: int, draw: int) -> int:
    """Return the seed that a random mechanism has in this draw of a simulation."""
    return Random(f"lots {seed} {draw}").getrandbits(48)


def _shaded(agent: Agent, strategy: Strategy, precision: int) -> Agent:
    """Return the agent with the strategy's bid in the place of each offer. No bidder is shown a rival's value."""
    offers = []
    for offer in agent.offers:
        alone = attrs.evolve(agent, bid=offer.bid, owner=offer.owner, rivals=())
        value = float(offer.bid)
        bid = exact_number(strategy(value, alone), f"its bid for the value {value}")
        offers.append(attrs.evolve(offer, bid=round(bid, precision)))
    return attrs.evolve(agent, bid=offers[0].bid, rivals=offers[1:])


def _ratio(run: PreparedRun, cost: Fraction, optimum: Fraction | None) -> Fraction | float | None:
    """Return the ratio. It is infinite if a positive total is divided by one that is not, and None if neither is."""
    if optimum is None:
        return None
    ratio = run.side.ratio(cost, optimum)
    return math.inf if ratio is None and max(cost, optimum) > 0 else ratio


@contextmanager
def _naming(draw: int) -> Iterator[None]:
    try:
        yield
    except MechkitError as error:
        error.args = (f"in the draw {draw}, {error}",)
        raise
