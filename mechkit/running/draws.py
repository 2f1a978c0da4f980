"""The allocation that a run makes and, for a finite lottery, those that the other draws would have made."""

from collections.abc import Iterable
from fractions import Fraction

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.pricer import Pricer
from mechkit.core.operators.chance import draws, is_random
from mechkit.core.values.curve import Curve
from mechkit.errors import listing, notice
from mechkit.preparing.tender import Tender


@attrs.frozen(eq=False, repr=False)
class Draws:
    """A pricer for each way in which the lots can fall, the drawn one first. `chances` is empty if they are unknown.

    Workers and checkpoints know an agent in a draw by one number, which runs on from each draw to the next.
    """

    pricers: tuple[Pricer[Composition], ...]
    chances: tuple[Fraction, ...] = ()

    @classmethod
    def of(cls, tender: Tender) -> "Draws":
        ways = draws(tender.rule)
        rules = [tender.rule, *(other for _, other in ways[1:])]
        return cls(tuple(map(tender.pricer, rules)), tuple(chance for chance, _ in ways))

    @property
    def drawn(self) -> Pricer[Composition]:
        return self.pricers[0]

    def number(self, draw: int, agent: int) -> int:
        return draw * len(self.drawn.bids) + agent

    def do(self, number: int) -> Curve:
        draw, agent = divmod(number, len(self.drawn.bids))
        return self.pricers[draw].curve_from_bid(agent)

    def unprepared(self) -> "Draws":
        """Without the oracles' state, which need not travel to a worker."""
        return attrs.evolve(self, pricers=tuple(attrs.evolve(pricer) for pricer in self.pricers))

    def __repr__(self) -> str:
        return repr(self.drawn.rule)


def say_which_seed(rules: Iterable[Composition], seed: int | None) -> None:
    random = [rule.name for rule in rules if is_random(rule)]
    if random and seed is None:
        notice(f"{listing(random)} draws lots, here from the seed 0. For a fair draw, pass a public --seed")
    if seed is not None and not random:
        notice("--seed has no effect: nothing here is drawn by lot")
