"""Theorem 3.3: an agent's thresholds in A2 ⋄ A1, from its thresholds in A1 and in A2."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from mechkit.core.oracles.protocol import Piece, workload_in
from mechkit.core.stages.promises import wrong_way
from mechkit.core.values.amounts import Limit
from mechkit.core.values.curve import Curve, with_margins
from mechkit.core.values.margin import Margin, Threshold
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work, same_work
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError


class Step(NamedTuple):
    """One step of a workload curve, which begins where the one before it ends."""

    until: Limit
    workload: Work
    margins: tuple[Margin, ...] = ()


def composed_steps(
    agent: int,
    span: tuple[Fraction, Limit],
    pieces: Iterable[Piece],
    second_threshold: Callable[[Solution | Work, Fraction, Limit], Threshold],
    side: Side,
) -> Iterator[Step]:
    """Yield the steps of A2 ⋄ A1. On a piece of A1, A2's instance is fixed, so A2 adds one unit on one side of β."""
    low, end = span
    added_below, added_above = (1, 0) if side.wins_below else (0, 1)
    margins: tuple[Margin, ...] = ()
    for piece in pieces:
        high, workload = min(piece.until, end), workload_in(piece, agent)
        if high < low:
            raise ContractError("the first stage's thresholds are not in rising order")
        margins += piece.margins
        if high > low:
            beta = second_threshold(piece.solution, low, high)
            margins += beta.margins
            # The paper's three cases are strict. β = θᵢ₋₁ belongs to its first, and β = θᵢ to its third.
            if beta.at > low:
                yield Step(min(beta.at, high), workload + added_below, margins)
            if beta.at < high:
                yield Step(high, workload + added_above, margins)
        if high == end:
            return
        low = Fraction(high)
    raise ContractError("the first stage's last piece must reach to UNBOUNDED")


def curve_of(start: Fraction, steps: Iterable[Step], side: Side) -> Curve:
    """Return the curve of these steps. A workload's highest pre-threshold is its threshold; the last has no end."""
    highest: dict[Work, Limit] = {}
    margins: list[Margin] = []
    is_smooth = False
    for step in steps:
        before, after = next(reversed(highest), step.workload), step.workload
        if not side.is_monotone(before, after):
            raise wrong_way(side)
        is_smooth = is_smooth or any(margin.area for margin in step.margins)
        # Over a wide range of bids, even the last digits of a smooth workload add up.
        is_a_change = is_smooth and side.is_better(after, before)
        highest[before if same_work(before, after) and not is_a_change else after] = step.until
        margins += step.margins
    thresholds = tuple(Fraction(until) for until in list(highest.values())[:-1])
    return with_margins(Curve(start, thresholds, tuple(highest)), margins)
