"""The draws of a simulation, as a task that any worker can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import TypeAlias

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import is_random
from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction
from mechkit.core.values.prior import Floats
from mechkit.errors import ContractError, MechkitError, collecting_notices
from mechkit.preparing.fitness import require_fitness
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.preparing.several import prepare_one
from mechkit.results.outcome import Outcome
from mechkit.running.settle import settle, totals_of

_REPEATS = 8

Trial: TypeAlias = tuple[list[tuple[float, float]], list[str]]
"""Each mechanism's cost and payment, and the notices that they gave."""


class Trials(ABC):
    @abstractmethod
    def _auctions(self, draw: int) -> list[PreparedAuction]: ...

    def vetted(self) -> list[Outcome]:
        """Return the outcomes of the first draw, with all the checks of a run."""
        with _naming(0):
            auctions = self._seeded(0)
            require_fitness(auctions)
            return list(map(settle, auctions))

    def do(self, draw: int) -> Trial:
        with collecting_notices() as heard, _naming(draw):
            totals = [totals_of(prepared) for prepared in self._seeded(draw)]
        return [(float(cost), math.nan if paid is None else float(paid)) for cost, paid in totals], heard

    def follows_the_seed(self) -> bool:
        return True

    def _seeded(self, draw: int) -> list[PreparedAuction]:
        """Return the draw's auctions, with a new seed for each random mechanism."""
        return [
            prepared.with_seed(Random(f"lots {prepared.options.terms.seed} {draw}").getrandbits(48))
            if is_random(prepared.rule)
            else prepared
            for prepared in self._auctions(draw)
        ]

    def __repr__(self) -> str:
        return "the simulation"


@attrs.frozen(eq=False, repr=False)
class FromPriors(Trials):
    """Trials with drawn bids and mechanisms prepared once. `places` gives each id's column of `bids`."""

    auctions: list[PreparedAuction]
    places: Mapping[Hashable, int]
    bids: Floats

    def _auctions(self, draw: int) -> list[PreparedAuction]:
        places = self.auctions[0].options.terms.precision
        # As a run rounds a float, so that a bid which is drawn at an atom stays on it.
        bids = [
            Fraction(round(Decimal(repr(bid)).scaleb(places)), 10**places) for bid in self.bids[draw].tolist()
        ]
        return [
            prepared.with_bids([bids[self.places[agent.id]] for agent in prepared.auction.agents])
            for prepared in self.auctions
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

    def _auctions(self, draw: int) -> list[PreparedAuction]:
        reading = self.options.read(self._auction(draw))
        return [prepare_one(mechanism, reading, self.options) for mechanism in self.mechanisms]

    def _auction(self, draw: int) -> Auction:
        rng = Random(f"auction {self.options.terms.seed} {draw}")
        with blaming("the generator"):
            auction = self.generator(rng) if self.size is None else self.generator(rng, self.size)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        return auction


@contextmanager
def _naming(draw: int) -> Iterator[None]:
    try:
        yield
    except MechkitError as error:
        error.args = (f"in the draw {draw}, {error}",)
        raise
