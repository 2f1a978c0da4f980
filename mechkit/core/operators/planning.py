"""A composition whose first stage runs on public figures, such as lengths, in place of the bids.

Lemma. No bid changes such a stage's solution, so it is stable and monotone whatever its algorithm is, and Theorem 3.2
applies. The second stage then always gets the same instance. If it is optimal, the whole finds the cheapest of a range
of solutions that no bid changes, which is what payment by owner needs.
"""

import math
from fractions import Fraction
from typing import Any

from mechkit.core.oracles.protocol import FirstThresholds, Piece, oracle
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.amounts import UNBOUNDED
from mechkit.core.values.bids import Bids
from mechkit.core.values.workloads import Solution

_FINEST = 1000


@oracle(serves=lambda stage: False)
def planned(stage: FirstStage, problem: Any, bids: Bids, solved: Solution) -> FirstThresholds:
    """No bid changes a planned stage's solution."""
    return lambda agent, start: [Piece(UNBOUNDED, solved)]


def spread(bids: Bids, figures: Bids) -> Fraction | None:
    """Return the largest ratio of bid to figure over the smallest, rounded up if long, or None if it is unbounded."""
    pairs = set(zip(bids.integers, figures.integers, strict=True)) - {(0, 0)}
    if not all(map(all, pairs)):
        return None
    ratios = [Fraction(*pair) for pair in pairs] or [Fraction(1)]
    factor = max(ratios) / min(ratios)
    return factor if factor.denominator <= _FINEST else Fraction(math.ceil(factor * _FINEST), _FINEST)
