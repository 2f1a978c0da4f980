"""One mechanism inside another, which may rename it or follow it with a second stage (`composition/inner.py`)."""

from collections.abc import Iterator
from typing import Any, ClassVar

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.operator import Runs
from mechkit.core.operators.overlay import Overlay, View
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentRule


@attrs.frozen(eq=False, repr=False)
class Nest(Overlay):
    """It runs the part that is `picked`, whatever the bids, and so has that part's curves and payment rule."""

    word: ClassVar[str] = "nest"

    @property
    def picked(self) -> Rule:
        return self.parts[0]

    def allocate(self, problem: Any, bids: Bids) -> Allocation:
        own = self.picked.allocate(problem, bids)
        return Runs({self.picked: own}, self.picked).giving(own.workloads)

    def combined(self, view: View) -> Iterator[Step]:
        for _, until, workload in view.curve(self.picked).steps():
            yield Step(until, workload)

    def payment_rule(self) -> PaymentRule | None:
        rules = {part: part.payment_rule() for part in self.parts}  # a refusal must not depend on a draw
        return rules[self.picked]
