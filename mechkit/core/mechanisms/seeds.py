"""From the public seed to one for each lottery and each stage that draws lots.

Outcomes depend on these strings: they must never change.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism


@attrs.frozen
class Seeds:
    """Each draws by its `place` in the tree, apart from all the others, unless its name is `shared`.

    Without a place nothing is drawn.
    """

    place: str | None
    shared: Mapping[str, str] = attrs.Factory(dict)

    def seed_of(self, name: str, role: str) -> str | None:
        return self.place and self.shared.get(name, f"{self.place}/{role}")

    def of_part(self, position: int) -> "Seeds":
        return Seeds(self.place and f"{self.place}/{position}", self.shared)

    def shared_between(self, givers: Sequence[Mechanism], terms: Sequence[Mechanism]) -> "Seeds":
        """What is drawn both in a score and in a mechanism that it chooses is one draw, however deep it lies."""
        shared = {
            name: f"{self.place}/shared/{name}"
            for term in terms
            for giver in givers
            if term is not giver
            for name in _drawing(term) & _drawing(giver)
        }
        return Seeds(self.place, {**shared, **self.shared})


def lot_name(name: str, chances: Sequence[Fraction]) -> str:
    """Lotteries with other chances are other draws, though their default names agree."""
    return f"{name} {' '.join(map(str, chances))}"


def _drawing(mechanism: Mechanism) -> set[str]:
    names = {stage.name for stage in mechanism.stages if stage.draws_lots}
    if mechanism.first.operator and mechanism.first.operator.draws_lots:
        names.add(lot_name(mechanism.first.name, mechanism.first.operator.weights))
    return names.union(*map(_drawing, mechanism.parts))
