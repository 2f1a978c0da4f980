"""One of several mechanisms, by lot.

Lemma. If no bid has a say in the draw, the mechanism that is drawn is truthful as it is. So the lottery is
truthful however the lot falls, and its expected cost is the mean of theirs.
"""

import math
from bisect import bisect_right
from collections.abc import Hashable
from fractions import Fraction
from itertools import accumulate
from random import Random
from typing import Any, ClassVar

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.operators.nesting import Nest


@attrs.frozen(eq=False, repr=False)
class Lottery(Nest):
    """The weights are the chances. The part at the position `drawn` runs."""

    word: ClassVar[str] = "lottery"
    drawn: int = attrs.field()

    @drawn.default
    def _draw(self) -> int:
        if self.seed is None:
            return 0
        tickets = math.lcm(*(chance.denominator for chance in self.weights))
        lot = Fraction(Random(self.seed).randrange(tickets), tickets)
        return bisect_right(list(accumulate(self.weights)), lot)

    @property
    def picked(self) -> Rule:
        return self.parts[self.drawn]

    @property
    def key(self) -> Hashable:
        """Lotteries with one seed and the same chances are one draw."""
        return self.seed, self.weights

    def description(self) -> dict[str, Any]:
        return super().description() | {"drawn": self.drawn}
