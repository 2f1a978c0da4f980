"""The curves of a run's allocation and, for a finite lottery, of those that the other draws would have made."""

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.curves import Curves
from mechkit.core.values.curve import Curve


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

    def __repr__(self) -> str:
        return repr(self.ways[0].rule)
