"""An auction of positions, as in sponsored search. A bid is for one click, and a workload is a number of clicks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any

import attrs

import mechkit
from mechkit import UNBOUNDED, Auction, Bids, Curve, FirstStage, FirstThresholds, InputError, Piece, Solution
from mechkit_markets.figures import column, number, setting

Amount = Fraction | int


def random_advertisers(rng: Random, size: int) -> Auction:
    market = {
        "rates": [rng.randint(1, 8) / 10 for _ in range(rng.randint(1, 4))],
        "quality": [rng.randint(1, 4) / 2 for _ in range(size)],
    }
    return Auction(market, [rng.randint(0, 20) for _ in range(size)])


def _rates_and_qualities(problem: Any, bids: Bids, rates: Any) -> tuple[list[Amount], list[Amount]]:
    given = setting(problem, "rates", rates, "0.3,0.2,0.1")
    if isinstance(given, Mapping):
        given = given.values()
    cells = mechkit.Columns({"rates": given if isinstance(given, Iterable) else [given]})["rates"]
    listed = [number(rate, "each of rates") for rate in cells]
    if not listed:
        raise InputError("rates must hold the click rate of at least one position")
    return sorted(listed, reverse=True), column(problem, "quality", len(bids)) or [1] * len(bids)


def _ranking(bids: Bids, qualities: list[Amount]) -> list[int]:
    """Return the buyers by falling bid times quality. Of equal products, the one in the earlier row comes first."""
    return sorted(range(len(bids)), key=lambda buyer: bids.integers[buyer] * qualities[buyer], reverse=True)


@mechkit.first_stage(divisible=True, minimises_cost=True, generator=random_advertisers, columns=("quality",))
def best_slots(problem: Any, bids: Bids, rates: Sequence[Fraction] | None = None) -> dict[int, Amount]:
    """The positions go by bid times quality. A buyer's clicks are its position's rate times its quality."""
    from_the_best, qualities = _rates_and_qualities(problem, bids, rates)
    placed = zip(_ranking(bids, qualities), from_the_best, strict=False)
    return {buyer: rate * qualities[buyer] for buyer, rate in placed}


@attrs.frozen(eq=False)
class _Slots:
    """The `rates` from the best down, and the `scores`, or bids times quality, of the buyers in the `ranking`."""

    rates: list[Amount]
    qualities: list[Amount]
    ranking: list[int]
    scores: list[Fraction]

    def __call__(self, agent: int, start: Fraction) -> Iterator[Piece]:
        quality, rates = self.qualities[agent], [*self.rates, 0]
        ranked = zip(self.ranking, self.scores, strict=True)
        rivals = [score for buyer, score in ranked if buyer != agent][: len(self.rates)] if quality else []
        for position in reversed(range(len(rivals))):
            if (price := rivals[position] / quality) > start:
                yield Piece(price, rates[position + 1] * quality)
        yield Piece(UNBOUNDED, rates[0] * quality)

    def shared_curve(self, agent: int) -> tuple[Curve, Amount]:
        return self._rate_by_score, self.qualities[agent]

    @cached_property
    def _rate_by_score(self) -> Curve:
        """The rate that a winner gets if it lowers its score. Of the scores above the new one, one was its own."""
        rates = [*self.rates, 0][: len(self.scores)]
        return Curve(Fraction(0), tuple(reversed(self.scores[1:])), tuple(reversed(rates)))


@mechkit.oracle(serves=best_slots)
def slots_below(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """A rising bid takes each position from the rival that holds it."""
    rates, qualities = _rates_and_qualities(problem, bids, stage.settings.get("rates"))
    leaders = _ranking(bids, qualities)[: len(rates) + 1]
    return _Slots(rates, qualities, leaders, [bids[buyer] * qualities[buyer] for buyer in leaders])


positions = mechkit.compose(
    best_slots,
    name="positions",
    summary="Sells positions with different click rates, by bid times quality, with VCG payments.",
    ratio=1,
    citation="Edelman, Ostrovsky and Schwarz, American Economic Review 97(1), 2007",
    oracles=[slots_below],
    solves="positions",
    selling=True,
)
