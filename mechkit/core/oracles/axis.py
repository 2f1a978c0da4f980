"""What the oracles that search share: one agent's bid as an axis, and its steps found one after another."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.oracles.protocol import FirstThresholds, Piece, SecondThreshold, Stage
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.stages.repeating import require_repeatable
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import wrong_way
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError

HORIZON = Fraction(10**120)
"""Far above any bid or reserve that mechkit accepts. Work kept up to here counts as kept for ever."""


class TrialError(ContractError):
    """A stage failed at a bid that pricing tried. Its `result` was still the same at the bid `reached`."""

    reached: Fraction | None = None
    result: Any = None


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

    def at(self, bid: Fraction, remedy: str = "It must take any bid from 0 upward") -> Any:
        if self.solved is not None and bid == self.bids[self.agent]:
            return self.solved
        try:
            return self.solve(self.bids.replace(self.agent, bid))
        except ContractError as error:
            raise TrialError(f"at the trial bid {float(bid):.17g}, {error}. {remedy}") from error

    def workload(self, result: Any) -> int:
        return result.workloads[self.agent] if isinstance(result, Solution) else int(self.agent in result)

    def keeps(self, level: int, result: Any) -> bool:
        """Whether a higher bid, with this result, still has the workload `level`."""
        change = self.workload(result) - level
        if change < 0 if self.stage.selling else change > 0:
            raise wrong_way(self.stage.selling)
        return not change

    def above(self, low: Fraction, round: int) -> Fraction:
        """The next bid to try in the search for a change: modest at first, then ever faster towards the horizon."""
        own = self.bids[self.agent]
        if low < own:
            return own
        if not low:
            return max(Fraction(max(self.bids.integers), 8), Fraction(1)) / self.bids.denominator
        return min(low * 2**2 ** max(0, min(round - 1, 9)), HORIZON)


@attrs.frozen
class Step:
    """The workload changes at `until`. Just beyond, at the bid `after`, the stage gives `result`."""

    until: Limit
    after: Fraction = Fraction(0)
    result: Any = None


NextStep = Callable[[Axis, Fraction, Any, Fraction], Step]
"""From a bid, the result there, and the highest bid that matters, to the next change."""


def thresholds_by(
    next_step: NextStep, stage: Stage, given: Any, bids: Bids, solved: Any
) -> FirstThresholds | SecondThreshold:
    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        axis = Axis(stage, given, bids, agent, solved)
        result = axis.at(start)
        while stage.selling or axis.workload(result):
            step = next_step(axis, start, result, HORIZON)
            if step.until == UNBOUNDED:
                break
            yield Piece(step.until, result)
            start, result = step.after, step.result
        yield Piece(UNBOUNDED, result)

    def threshold(agent: int, instance: Any, low: Fraction, high: Limit) -> Limit:
        axis = Axis(stage, instance, bids, agent, solved if instance is given else None)
        result = axis.at(low)
        if axis.workload(result) == stage.selling:
            return low
        return next_step(axis, low, result, Fraction(min(high, HORIZON))).until

    if isinstance(stage, FirstStage):
        return pieces
    require_repeatable(stage, given, bids, solved)
    return threshold
