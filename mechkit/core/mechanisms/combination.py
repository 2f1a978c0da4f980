"""An operator as it is declared: over mechanisms that are not yet resolved."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.composition.inner import solve_by
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.mechanisms.resolving import Means, operator_of
from mechkit.core.mechanisms.seeds import Seeds
from mechkit.core.operators.operator import Operator
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.bids import Bids
from mechkit.core.values.roster import Roster
from mechkit.core.values.score import Score
from mechkit.core.values.side import Side
from mechkit.core.values.workloads import Solution, Workloads


@attrs.frozen(eq=False, repr=False)
class Combination:
    """`resolve` makes a rule of the class `kind` from it."""

    kind: type[Operator]
    parts: tuple[Mechanism, ...]
    weights: tuple[Fraction, ...] = ()
    scores: Callable[[Roster, Side], Sequence[Score]] | None = None
    """Each agent's, once it is known who they are."""

    @property
    def givers(self) -> tuple[Mechanism, ...]:
        return self.parts[: self.kind.giving]

    @property
    def minimises_cost(self) -> bool:
        return self.kind.keeps_optimality(self.weights) and all(part.minimises_cost for part in self.givers)

    @property
    def kind_of_work(self) -> dict[str, Any]:
        """As options of a first stage."""
        has_fractions = not self.kind.picks_one and any(weight.denominator > 1 for weight in self.weights)
        return {
            "divisible": has_fractions or any(part.first.divisible for part in self.givers),
            "continuous": any(part.first.continuous for part in self.parts),
        }

    def as_stage(self, name: str) -> FirstStage:
        """A `Mechanism` holds it as its `first`."""
        return FirstStage(
            self,
            name=name,
            takes=next((part.first.takes for part in self.parts if part.first.takes is not object), object),
            stable=all(part.first.stable for part in self.givers),
            generator=next((part.generator for part in self.parts if part.generator), None),
            operator=self,
            **self.kind_of_work,
        )

    # No run uses the rest. It lets a program call `mechanism.first`, as it can for any other mechanism.

    def __call__(self, problem: Any, bids: Bids) -> Solution:
        return solve_by(self._as_declared(len(bids)), problem, bids)

    def obliged(self, problem: Any, agents: int) -> Workloads:
        return self._as_declared(agents).obliged(problem, agents)

    def _as_declared(self, agents: int) -> Operator:
        roster = Roster([str(at + 1) for at in range(agents)])
        return operator_of(self, "", Seeds(None), Means(lambda stage, own: (), roster), ())
