"""From the public seed to one for each lottery and each stage that draws lots.

Outcomes depend on these strings: they must never change.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism


@attrs.frozen
class Seeds:
    """The seeds at one `place` in the tree. Each draw there is independent of all others, unless it is `shared`.

    Without a place nothing is drawn.
    """

    place: str | None
    shared: Mapping[str, str] = attrs.Factory(dict)

    def seed_of(self, name: str, role: str) -> str | None:
        return self.place and self.shared.get(name, f"{self.place}/{role}")

    def of_part(self, position: int) -> "Seeds":
        return Seeds(self.place and f"{self.place}/{position}", self.shared)

    def shared_between(self, givers: Sequence[Mechanism], terms: Sequence[Mechanism]) -> "Seeds":
        """Return seeds that make one draw of what is drawn both in a score and in a part it chooses, at any depth."""
        shared = {
            name: f"{self.place}/shared/{name}"
            for term in terms
            for giver in givers
            if term is not giver
            for name in _drawing(term) & _drawing(giver)
        }
        return Seeds(self.place, {**shared, **self.shared})


def lot_name(name: str, chances: Sequence[Fraction]) -> str:
    """Return the name of a lottery's draw. It includes the chances, since different lotteries share default names."""
    return f"{name} {' '.join(map(str, chances))}"


def _drawing(mechanism: Mechanism) -> set[str]:
    names = {stage.name for stage in mechanism.stages if stage.draws_lots}
    if mechanism.first.operator and mechanism.first.operator.draws_lots:
        names.add(lot_name(mechanism.first.name, mechanism.first.operator.weights))
    return names.union(*map(_drawing, mechanism.parts))
