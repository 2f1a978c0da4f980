"""How much an audit may do."""

import math
import time
from typing import Any, TypeVar

import attrs

from mechkit.core.stages import FirstStage, SecondStage

SOLVES_PER_SECOND = 2000

Stage = TypeVar("Stage", FirstStage, SecondStage)


class Exhausted(BaseException):
    """The budget is spent. No `Exception`, so that it passes through the handlers in plugins' code."""


class Budget:
    """Counted in solves, so that a seed repeats an audit. The clock stops only stages too slow for that."""

    def __init__(self, seconds: float, timed: bool = True) -> None:
        self.solves = 0
        self.timed_out = False
        self._most = self._quota = seconds * SOLVES_PER_SECOND
        self._deadline = time.monotonic() + seconds if timed else math.inf

    def spend(self) -> None:
        self.timed_out = time.monotonic() > self._deadline
        if self.timed_out or self.solves >= self._most:
            raise Exhausted
        self.solves += 1

    def wind_down(self) -> None:
        """After a violation, leave the other checks enough to find theirs, but don't keep the user waiting."""
        self._most = min(self._most, 2 * self.solves + self._quota / 4)

    def metering(self, stage: Stage) -> Stage:
        def solve(*arguments: Any) -> Any:
            self.spend()
            return stage.function(*arguments)

        return attrs.evolve(stage, function=solve)
