"""Theorem 3.3: an agent's thresholds in A2 ⋄ A1, from its thresholds in A1 and in A2."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from mechkit.core.oracles.protocol import Piece
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.curve import Curve, wrong_way
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError

Step = tuple[Limit, int]
"""The highest bid that gets a workload, and that workload."""


def composed_steps(
    agent: int,
    start: Fraction,
    pieces: Iterable[Piece],
    second_threshold: Callable[[Solution, Fraction, Limit], Limit],
    selling: bool = False,
) -> Iterator[Step]:
    """Between two of A1's thresholds A2's instance is fixed, so A2 adds one unit up to its threshold β.

    In a selling auction it adds one from β on.
    """
    low: Limit = start
    for piece in pieces:
        high, workload = piece.until, piece.solution.workloads[agent]
        if high < low or not isinstance(low, Fraction):
            raise ContractError("the first stage's thresholds are not in rising order")
        if high == low:
            continue
        beta = second_threshold(piece.solution, low, high)
        # The paper's three cases are strict. β = θᵢ₋₁ belongs to its first, and β = θᵢ to its third.
        if beta > low:
            yield min(beta, high), workload + (not selling)
        if beta < high:
            yield high, workload + selling
        low = high
    if low != UNBOUNDED:
        raise ContractError("the first stage's last piece must reach to UNBOUNDED")


def curve_of(start: Fraction, steps: Iterable[Step], tolerance: Fraction, selling: bool = False) -> Curve:
    """Of the pre-thresholds with one workload, the highest is the threshold."""
    highest: dict[int, Limit] = {}
    for until, workload in steps:
        last = next(reversed(highest), workload)
        if workload < last if selling else workload > last:
            raise wrong_way(selling)
        highest[workload] = until
    thresholds = [Fraction(until) for until in highest.values() if until != UNBOUNDED]
    return Curve(start, tuple(thresholds), tuple(highest), tolerance)
