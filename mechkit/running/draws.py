"""The allocation that a run makes and, for a finite lottery, those that the other draws would have made."""

from collections.abc import Iterable

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.curves import Curves
from mechkit.core.operators.chance import is_random
from mechkit.core.values.curve import Curve
from mechkit.errors import listing, notice


@attrs.frozen(eq=False, repr=False)
class Draws:
    """A task for workers: the curves in each way in which the lots can fall, the drawn one first.

    Workers and checkpoints know an agent in a draw by one number, which runs on from each draw to the next.
    """

    ways: tuple[Curves[Composition], ...]

    def number(self, draw: int, agent: int) -> int:
        return draw * len(self.ways[0].bids) + agent

    def do(self, number: int) -> Curve:
        draw, agent = divmod(number, len(self.ways[0].bids))
        return self.ways[draw].from_bid(agent)

    def unprepared(self) -> "Draws":
        """Without the oracles' state, which need not travel to a worker."""
        return Draws(tuple(attrs.evolve(way) for way in self.ways))

    def __repr__(self) -> str:
        return repr(self.ways[0].rule)


def say_which_seed(rules: Iterable[Composition], seed: int | None) -> None:
    random = [rule.name for rule in rules if is_random(rule)]
    if random and seed is None:
        notice(f"{listing(random)} draws lots, here from the seed 0. For a fair draw, pass a public --seed")
    if seed is not None and not random:
        notice("--seed has no effect: nothing here is drawn by lot")
