"""An agent's workload as a function of its own bid."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.margin import Margin


@attrs.frozen
class Curve:
    """A step function of the bid, from `start` upward. It falls, or in a selling auction rises.

    The workload is `workloads[0]` up to `thresholds[0]`, then `workloads[1]`, and `workloads[-1]` for ever.
    At a threshold itself the tie rule decides, and no utility depends on how. Each threshold is within
    `tolerance` of the true one: zero, unless a stage had to be searched.
    """

    start: Fraction
    thresholds: tuple[Fraction, ...]
    workloads: tuple[int, ...]
    tolerance: Fraction = Fraction(0)
    searched_because: tuple[str, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    _margins: tuple[Margin, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)
    # `Outcome.curve` sets these, so that a plot can shade the payment.
    bid: Fraction | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    reserve: Fraction | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    obliged: int = attrs.field(default=0, kw_only=True, eq=False, repr=False)
    selling: bool = attrs.field(default=False, kw_only=True, eq=False, repr=False)

    @classmethod
    def flat(cls, start: Fraction, workload: int) -> "Curve":
        """A loser's curve from its bid: monotone, and already as low as it can be."""
        return cls(start, (), (workload,))

    def _within(self, margins: Iterable[Margin]) -> "Curve":
        """This curve, with its tolerance and the reasons for it."""
        margins = tuple(dict.fromkeys(margins))
        if not margins:
            return self
        return attrs.evolve(
            self,
            tolerance=max(margin.tolerance for margin in margins),
            searched_because=tuple(dict.fromkeys(each.reason for each in margins if each.untraceable)),
            margins=margins,
        )

    def __call__(self, bid: Fraction | int) -> int:
        """The workload just above `bid`."""
        if bid < self.start:
            raise ValueError(f"the curve starts at {self.start}")
        return self.workloads[bisect_right(self.thresholds, bid)]

    def steps(self) -> Iterator[tuple[Fraction, Limit, int]]:
        """Each step as (lowest bid, highest bid, workload)."""
        ends: tuple[Limit, ...] = (*self.thresholds, UNBOUNDED)
        return zip((self.start, *self.thresholds), ends, self.workloads, strict=True)

    def area(self, low: Fraction, high: Limit, floor: int = 0) -> Limit:
        """The integral of (workload - floor) from `low` to `high`."""
        total: Limit = Fraction(0)
        for left, right, workload in self.steps():
            width = min(right, high) - max(left, low)
            if width > 0 and workload != floor:
                total += width * (workload - floor)
        return total

    def plot(self, ax: Any = None) -> Any:
        """Draw on these matplotlib axes, or on new ones, and return them."""
        return Curve.plotter(self, ax)

    @staticmethod
    def plotter(curve: "Curve", ax: Any) -> Any:
        # The one call from the core to a layer above it: `plot` is a released method of this class.
        from mechkit.results.pictures.curve_plot import plot_curve

        return plot_curve(curve, ax)
