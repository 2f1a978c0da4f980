"""An agent's workload as a function of its own bid."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, ClassVar

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit, amount
from mechkit.core.values.margin import Margin
from mechkit.core.values.scaled import ScaledNumbers, ScaledWorkloads
from mechkit.core.values.work import Work


@attrs.frozen
class Curve:
    """A step function of the bid, from `start` upward. It falls, or in a selling auction rises.

    The workload is `workloads[0]` up to `thresholds[0]`, then `workloads[1]`, and `workloads[-1]` for ever.
    At a threshold itself the tie rule decides, and no utility depends on how. Each threshold is within
    `tolerance` of the true one: zero, unless a stage had to be searched.

    `thresholds` and `workloads` are tuples. Those of a long curve that an oracle shares among agents are sequences
    that compute each number when it is read, and that compare as tuples do.

    A continuous workload is held as many small steps. Their area from the bid to the reserve is within
    `area_error` of the true one. Between other bids they are only a picture.
    """

    # The core draws nothing. `mechkit/plotting.py` fills these in.
    plotter: ClassVar[Callable[["Curve", Any], Any]]
    html_plotter: ClassVar[Callable[["Curve"], str]]

    start: Fraction
    thresholds: Sequence[Fraction]
    workloads: Sequence[Work]
    tolerance: Fraction = Fraction(0)
    searched_because: tuple[str, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    area_error: Fraction = attrs.field(default=Fraction(0), kw_only=True, repr=False)
    margins: tuple[Margin, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    """For each stage that was searched or integrated, how far it may be off and why."""
    # `Outcome.curve` sets these, so that a plot can shade the payment.
    bid: Fraction | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    reserve: Fraction | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    obliged: Work = attrs.field(default=0, kw_only=True, eq=False, repr=False)
    selling: bool = attrs.field(default=False, kw_only=True, eq=False, repr=False)
    _solve: Callable[[Fraction], Work] | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    """A function that gives a continuous workload exactly at any bid. `Outcome.curve` sets it too."""

    @classmethod
    def flat(cls, start: Fraction, workload: Work) -> "Curve":
        """Return a curve with one workload from `start` upward, such as a loser's curve from its bid."""
        return cls(start, (), (workload,))

    def __call__(self, bid: Fraction | int) -> Work:
        """The workload just above `bid`."""
        if bid < self.start:
            raise ValueError(f"the curve starts at {self.start}")
        if self._solve:
            return self._solve(amount(bid, "the bid"))
        return self.workloads[bisect_right(self.thresholds, bid)]

    def steps(self) -> Iterator[tuple[Fraction, Limit, Work]]:
        """Each step as (lowest bid, highest bid, workload)."""
        ends: tuple[Limit, ...] = (*self.thresholds, UNBOUNDED)
        return zip((self.start, *self.thresholds), ends, self.workloads, strict=True)

    def area(self, low: Fraction, high: Limit, floor: Work = 0) -> Limit:
        """The integral of (workload - floor) from `low` to `high`."""
        total: Limit = Fraction(0)
        for left, right, workload in self._coarse_steps(low, high):
            if workload != floor and (width := min(right, high) - max(left, low)) > 0:
                total += width * (workload - floor)
        return total

    def _coarse_steps(self, low: Fraction, high: Limit) -> Iterable[tuple[Fraction, Limit, Work]]:
        """Return steps that have the curve's area from `low` to `high`. For a scaled curve they are at most five."""
        thresholds, workloads = self.thresholds, self.workloads
        if not (isinstance(thresholds, ScaledNumbers) and isinstance(workloads, ScaledWorkloads)):
            return self.steps()

        def step(at: int) -> tuple[Fraction, Limit, Work]:
            left = thresholds[at - 1] if at else self.start
            return left, thresholds[at] if at < len(thresholds) else UNBOUNDED, workloads[at]

        met = range(bisect_right(thresholds, low), bisect_left(thresholds, high) + 1)
        # The range may cut the outermost steps short, and the agent's own bid those next to them.
        inner = met[2:-2]
        if not inner:
            return map(step, met)
        left, right = thresholds[inner[0] - 1], thresholds[inner[-1]]
        mean = workloads.area_of(inner) / (right - left)
        return [*map(step, met[:2]), (left, right, mean), *map(step, met[-2:])]

    def plot(self, ax: Any = None) -> Any:
        """Draw the curve on these matplotlib axes, or on new ones, and return them."""
        return Curve.plotter(self, ax)

    def _repr_html_(self) -> str:
        return Curve.html_plotter(self)


def with_margins(curve: Curve, margins: Iterable[Margin]) -> Curve:
    """Return the curve with the tolerance that these margins give, and the reasons for it."""
    margins = tuple(dict.fromkeys(margins))
    if not margins:
        return curve
    return attrs.evolve(
        curve,
        tolerance=max(margin.tolerance for margin in margins),
        searched_because=tuple(dict.fromkeys(each.reason for each in margins if each.untraceable)),
        area_error=max(margin.area for margin in margins),
        margins=margins,
    )
