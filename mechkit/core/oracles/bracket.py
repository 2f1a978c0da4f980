"""Two bids with a threshold between them."""

from fractions import Fraction
from itertools import count
from typing import Any

from mechkit.core.oracles.axis import Axis, TrialError


class Bracket:
    """Two bids with different workloads: the stage gives the result `within` at `low`, and `beyond` at `high`."""

    def __init__(self, axis: Axis, low: Fraction, result: Any) -> None:
        self.axis, self._level = axis, axis.workload(result)
        self.low = self.high = axis.nearest(low)
        self.within, self.beyond = result, None

    @property
    def size(self) -> Fraction:
        """The larger of the two bids, without its sign."""
        return max(abs(self.low), abs(self.high))

    def find_top(self, top: Fraction) -> bool:
        """Try higher bids until the workload changes or `top` is reached, and return whether it changed."""
        step, top = self.axis.stage.domain.step or 0, self.axis.nearest(top)
        for round in count():
            if self.low >= top or self.beyond is not None:
                break
            bid = self.axis.nearest(min(max(self.axis.above(self.low, round), self.low + step), top))
            try:
                self.narrow_at(bid, f", or set a reserve of at most {float(self.low):.3g}")
            except TrialError as error:
                error.reached, error.result = self.low, self.within
                raise
        return self.beyond is not None

    def narrow_at(self, bid: Fraction, remedy: str = "") -> None:
        result = self.axis.at(bid, remedy)
        if self.beyond is None and self.axis.workload(result) != self._level:
            self.axis.require_room_for(bid, remedy)
        if self.axis.keeps(self._level, result):
            self.low, self.within = bid, result
        else:
            self.high, self.beyond = bid, result

    def narrow_to_rivals(self) -> set[Fraction]:
        """Narrow the bracket at the rivals' bids, since most thresholds are one of those, and return those bids."""
        rivals = {bid for other, bid in enumerate(self.axis.bids) if other != self.axis.agent}
        inside = sorted(bid for bid in rivals if self.low < bid < self.high)
        while inside:
            self.narrow_at(self.axis.nearest(inside[len(inside) // 2]))
            inside = [bid for bid in inside if self.low < bid < self.high]
        return rivals
