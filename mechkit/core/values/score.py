"""A public score of a bid."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from typing import Any

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit, exact_number, show
from mechkit.errors import InputError

Point = tuple[Fraction, Fraction]


def _points(given: Iterable[Iterable[Any]]) -> tuple[Point, ...]:
    try:
        return tuple((exact_number(bid, "a bid"), exact_number(score, "a score")) for bid, score in given)
    except (TypeError, ValueError) as error:
        raise InputError(f"a score takes pairs of numbers (bid, score): {error}") from None


@attrs.frozen(repr=False)
class Score:
    """A non-decreasing, piecewise linear function of a bid, through the `points` (bid, score).

    The first and the last piece go on for ever. Two points with one bid make a jump, at which the bidder gets the
    score that is better for it.

    Examples:
        >>> Score([(0, 0), (10, 9)])(20)
        Fraction(18, 1)
    """

    points: tuple[Point, ...] = attrs.field(converter=_points)

    def __attrs_post_init__(self) -> None:
        for (bid, score), (later_bid, later_score) in pairwise(self.points):
            if later_bid < bid or later_score < score:
                raise InputError(
                    f"neither the bids nor the scores of a score's points may fall, but ({show(later_bid)}, "
                    f"{show(later_score)}) follows ({show(bid)}, {show(score)})"
                )
        if len(self.points) < 2 or self._bids[0] == self._bids[1] or self._bids[-2] == self._bids[-1]:
            raise InputError("a score needs at least two points, and cannot begin or end with a jump")

    def __call__(self, bid: Fraction | int, selling: bool = False) -> Fraction:
        after = (bisect_right if selling else bisect_left)(self._bids, bid, 1, len(self.points) - 1)
        start, score = self.points[after - 1]
        return score + self.slopes[after - 1] * (bid - start)

    @cached_property
    def _bids(self) -> list[Fraction]:
        return [bid for bid, _ in self.points]

    @cached_property
    def slopes(self) -> list[Fraction]:
        """The slope of each piece. The value that stands for a jump means nothing."""
        return [(d - b) / ((c - a) or 1) for (a, b), (c, d) in pairwise(self.points)]

    def __repr__(self) -> str:
        return f"Score([{', '.join(f'({show(bid)}, {show(score)})' for bid, score in self.points)}])"


def bids_with(score: Score, level: Fraction) -> tuple[Limit, Limit]:
    """Return the bids at which the score reaches this level and leaves it. They differ on a flat piece."""
    points = score.points
    reached, left = (
        find(points, level, 1, len(points) - 1, key=itemgetter(1)) - 1 for find in (bisect_left, bisect_right)
    )
    return (
        _inverse(score, reached, level, level > points[0][1]),
        _inverse(score, left, level, level >= points[-1][1]),
    )


def _inverse(score: Score, piece: int, level: Fraction, lies_above: bool) -> Limit:
    (start, its_level), (end, _) = score.points[piece : piece + 2]
    if start == end:
        return start
    if not score.slopes[piece]:  # only an outermost piece is met in this way
        return UNBOUNDED if lies_above else -UNBOUNDED
    return start + (level - its_level) / score.slopes[piece]


def flat_scores(score: Score) -> set[Fraction]:
    return {level for (_, level), slope in zip(score.points, score.slopes, strict=False) if not slope}
