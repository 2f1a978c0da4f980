"""One of several mechanisms, by lot.

Lemma. If no bid has a say in the draw, the mechanism that is drawn is truthful as it is. So the lottery is
truthful however the lot falls, and its expected cost is the mean of theirs.
"""

import math
from bisect import bisect_right
from collections.abc import Hashable
from fractions import Fraction
from itertools import accumulate
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.operators.nesting import Nest
from mechkit.core.values.roster import Roster


@attrs.frozen(eq=False, repr=False)
class Lottery(Nest):
    """The operator that runs the part at the position `drawn`. The weights are the parts' chances."""

    draws_lots: ClassVar[bool] = True

    drawn: int = attrs.field(default=0, kw_only=True)

    def prepared(self, roster: Roster) -> Self:
        if self.public_seed is None:
            return self
        tickets = math.lcm(*(chance.denominator for chance in self.weights))
        lot = Fraction(self.rng().randrange(tickets), tickets)
        return attrs.evolve(self, drawn=bisect_right(list(accumulate(self.weights)), lot))

    @property
    def picked(self) -> Any:
        return self.parts[self.drawn]

    @property
    def key(self) -> Hashable:
        """What identifies the draw: lotteries with the same seed and the same chances share one."""
        return self.public_seed, self.weights
