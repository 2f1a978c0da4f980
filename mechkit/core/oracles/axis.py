"""What the generic oracles share: one agent's bid as an axis, and its thresholds found one after another."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.oracles.protocol import Piece, Stage
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.stages.promises import require_repeatable, wrong_way
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.margin import Threshold
from mechkit.core.values.side import Side
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError, ExitError

HORIZON = Fraction(10**120)
"""Far above any bid or reserve that mechkit accepts. Work kept up to here counts as kept for ever."""

ANY_BID = "It must take any bid from 0 upward"

_MODEST_INTEGER, _MODEST_GROWTH, _PAST_MACHINE_INTEGERS = 2**32, 2**10, 2**64


class TrialError(ContractError):
    """A stage failed at a bid that pricing tried. Its `result` was still the same at the bid `reached`."""

    reached: Fraction | None = None
    result: Any = None


def modest_growth(bids: Bids) -> int:
    """By how much a finer bid may scale up `bids.integers`, and still leave room in 64 bits for a stage's products."""
    return max(_MODEST_GROWTH, _MODEST_INTEGER // max(1, *bids.integers))


def with_fine_bid(bids: Bids, agent: int, bid: Fraction) -> Bids:
    """Integers that only just fit 64 bits would wrap round in silence. Larger ones stay exact, or raise an error."""
    trial = bids.replace(agent, bid)
    if trial.denominator <= bids.denominator * modest_growth(bids):
        return trial
    integers = tuple(each * _PAST_MACHINE_INTEGERS for each in trial.integers)
    return Bids(integers, trial.denominator * _PAST_MACHINE_INTEGERS)


@attrs.frozen
class Axis:
    """`solved` is the stage's result at `bids`, if that is known."""

    stage: Stage
    given: Any
    bids: Bids
    agent: int
    solved: Any = None

    def solve(self, bids: Bids) -> Any:
        return self.stage(self.given, bids)

    def at(self, bid: Fraction, remedy: str = ANY_BID, fine: bool = False) -> Any:
        """A `fine` bid may lie a hair from a threshold."""
        if self.solved is not None and bid == self.bids[self.agent]:
            return self.solved
        trial = with_fine_bid(self.bids, self.agent, bid) if fine else self.bids.replace(self.agent, bid)
        try:
            return self.solve(trial)
        except ExitError:
            raise
        except ContractError as error:
            raise TrialError(f"at the trial bid {float(bid):.17g}, {error}. {remedy}") from error

    def workload(self, result: Any) -> int:
        return result.workloads[self.agent] if isinstance(result, Solution) else int(self.agent in result)

    def keeps(self, level: int, result: Any) -> bool:
        """Whether a higher bid, with this result, still has the workload `level`."""
        if not self.stage._side.is_monotone(level, self.workload(result)):
            raise wrong_way(self.stage._side)
        return self.workload(result) == level

    def above(self, low: Fraction, round: int) -> Fraction:
        """The next bid to try in the search for a change: modest at first, then ever faster towards the horizon."""
        own = self.bids[self.agent]
        if low < own:
            return own
        if not low:
            return max(Fraction(max(self.bids.integers), 8), Fraction(1)) / self.bids.denominator
        return min(low * 2**2 ** max(0, min(round - 1, 9)), HORIZON)


@attrs.frozen
class Crossing:
    """The workload changes at the `threshold`. Just beyond, at the bid `after`, the stage gives `result`."""

    threshold: Threshold
    after: Fraction = Fraction(0)
    result: Any = None


NO_CROSSING = Crossing(Threshold(UNBOUNDED))

NextCrossing = Callable[[Axis, Fraction, Any, Fraction], Crossing]
"""From a bid, the result there, and the highest bid that matters, to the next change."""


def spans_from(start: Fraction, own: Fraction, side: Side) -> list[tuple[Fraction, Limit]]:
    """The bids from `start` upward, split where those end that the payment at the bid `own` depends on."""
    _, end = side.span(own)
    if isinstance(end, Fraction) and start < end:
        return [(start, end), (end, UNBOUNDED)]
    return [(start, UNBOUNDED)]


def thresholds_by(next_crossing: NextCrossing, stage: Stage, given: Any, bids: Bids, solved: Any) -> Any:
    """A `FirstThresholds`, or a `SecondThreshold` whose answers carry their margins."""
    side = stage._side

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        axis = Axis(stage, given, bids, agent, solved)
        result = axis.at(start)
        while not side.is_final(axis.workload(result)):
            crossing = next_crossing(axis, start, result, HORIZON)
            if crossing is NO_CROSSING:
                break
            yield Piece(crossing.threshold.at, result, margins=crossing.threshold.margins)
            start, result = crossing.after, crossing.result
        yield Piece(UNBOUNDED, result)

    def threshold(agent: int, instance: Any, low: Fraction, high: Limit) -> Threshold:
        axis = Axis(stage, instance, bids, agent, solved if instance is given else None)
        result = axis.at(low)
        if (agent in result) != side.wins_below:
            return Threshold(low)
        return next_crossing(axis, low, result, Fraction(min(high, HORIZON))).threshold

    if isinstance(stage, FirstStage):
        return pieces
    require_repeatable(stage, given, bids, solved)
    return threshold
