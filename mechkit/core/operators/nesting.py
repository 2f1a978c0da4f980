"""One mechanism inside another, which may rename it or follow it with a second stage (`composition/inner.py`)."""

from collections.abc import Iterator
from typing import Any, ClassVar

import attrs

from mechkit.core.composition.rule import Rule
from mechkit.core.operators.operator import Operator
from mechkit.core.operators.parts import PartCurves, RunPart
from mechkit.core.values.amounts import Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.work import Work


@attrs.frozen(eq=False, repr=False)
class Nest(Operator):
    """The operator that runs its `picked` part whatever the bids, and so has that part's curves and payment rule."""

    picks_one: ClassVar[bool] = True
    keeps_areas: ClassVar[bool] = True
    keeps_bids: ClassVar[bool] = True

    @property
    def picked(self) -> Any:
        return self.parts[0]

    def combine(self, problem: Any, bids: Bids, run: RunPart) -> Any:
        return self.picked

    def curve(self, curves: PartCurves) -> Iterator[tuple[Limit, Work]]:
        for _, until, workload in curves.of(self.picked).steps():
            yield until, workload

    @property
    def keeps_optimality(self) -> bool:
        return True

    def payment_rule(self) -> PaymentFunction | None:
        rules: dict[Rule, PaymentFunction | None] = {
            part: part.payment_rule() for part in self.parts
        }  # a refusal must not depend on a draw
        return rules[self.picked]
