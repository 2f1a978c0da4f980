"""How much an audit does. That is a fixed amount of work, so a seed repeats it."""

import math
import time
from typing import Any, TypeVar

import attrs

from mechkit.core.stages.kinds import FirstStage, SecondStage

DEFAULT_BUDGET = 5.0
SOLVES_PER_UNIT = 2000
_BROAD_SOLVES_PER_UNIT = 30_000

_SMALL, _HEAVIEST = 64, 16
"""A solve with more agents counts for more, but never for so much that the default budget could test nobody."""

_CLOCK_PER_UNIT, _PATIENCE_PER_UNIT = 60, 2
_LEAST_CLOCK, _LEAST_PATIENCE = 10, 4

Stage = TypeVar("Stage", FirstStage, SecondStage)


class Exhausted(BaseException):
    """The budget is spent. No `Exception`, so that it passes through the handlers in plugins' code."""


def weight_of(agents: int) -> float:
    return min(max(1, agents / _SMALL), _HEAVIEST)


class Budget:
    """The work that an audit may do. Its clock stops only stages that are far too slow, early if they could not finish.

    A pass needs all the work, up to that of the default budget. So a large enough budget suits any stage.
    """

    def __init__(self, units: float, timed: bool = True, expected: float = math.inf) -> None:
        self.solves, self.spent, self.weight = 0, 0.0, 1.0
        self.timed_out = False
        self.quota = self._most = units * SOLVES_PER_UNIT
        self._expected, self._needed = expected, min(units, DEFAULT_BUDGET) * SOLVES_PER_UNIT
        self._limit = max(_CLOCK_PER_UNIT * units, _LEAST_CLOCK) if timed else math.inf
        self._patience = max(_PATIENCE_PER_UNIT * units, _LEAST_PATIENCE)
        self._began = self._latest = time.monotonic()
        self._longest = 0.0

    def spend(self, effort: float = 1) -> None:
        if self.spent >= self._most:
            raise Exhausted
        now = time.monotonic()
        self._longest, self._latest = max(self._longest, now - self._latest), now
        elapsed = now - self._began
        if elapsed > self._limit or (
            elapsed > self._patience and self._seconds_for(self._needed) > self._limit
        ):
            self.timed_out = True
            raise Exhausted
        self.solves += 1
        self.spent += self.weight * effort

    @property
    def was_cut_short(self) -> bool:
        return self.timed_out and self.spent < self._needed

    def units_for_the_clock(self) -> float:
        """Return a budget whose clock would let this stage finish."""
        return max(DEFAULT_BUDGET, 2 * self._seconds_for(DEFAULT_BUDGET * SOLVES_PER_UNIT) / _CLOCK_PER_UNIT)

    def _seconds_for(self, work: float) -> float:
        """Estimate the seconds for this work. The longest wait is left out: it may be an import or a compilation."""
        usual = self._latest - self._began
        if self.solves > 1:
            usual -= self._longest
        return usual / max(self.spent, self.weight) * min(work, max(self._expected, self.spent))

    @property
    def broad_solves(self) -> float:
        """The solves that the broad search may make. A quick audit, as in a test, spends little on it."""
        units = self.quota / SOLVES_PER_UNIT
        return _BROAD_SOLVES_PER_UNIT * units * min(units / DEFAULT_BUDGET, 1)

    def is_late(self) -> bool:
        return time.monotonic() - self._began > self._limit

    def anew(self, share: float, timed: bool = True) -> "Budget":
        return Budget(share * self.quota / SOLVES_PER_UNIT, timed and self._limit < math.inf)

    def wind_down(self) -> None:
        """Cut the budget after a violation: the other checks can still find theirs, and the user waits less."""
        self._most = min(self._most, 2 * self.spent + self.quota / 4)

    def metering(self, stage: Stage, effort: float = 1) -> Stage:
        def solve(*arguments: Any, **draws: Any) -> Any:
            self.spend(effort)
            return stage.function(*arguments, **draws)

        return attrs.evolve(stage, function=solve)
