"""One of several mechanisms, by lot.

Lemma. If no bid has a say in the draw, the mechanism that is drawn is truthful as it is. So the lottery is
truthful however the lot falls, and its expected cost is the mean of theirs.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from random import Random

import attrs

from mechkit.core.operators.protocol import Operator


@attrs.frozen(eq=False, repr=False)
class Lottery(Operator):
    """One of several mechanisms, drawn from the public seed."""

    chances: tuple[Fraction, ...]
    drawn: int = 0

    def choose(self, cost: Callable[[int], Fraction]) -> int:
        return self.drawn

    def drawn_by(self, seed: str) -> "Lottery":
        tickets = math.lcm(*(chance.denominator for chance in self.chances))
        lot = Fraction(Random(seed).randrange(tickets), tickets)
        return attrs.evolve(self, drawn=bisect_right(list(accumulate(self.chances)), lot))
