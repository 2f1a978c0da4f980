"""An operator that sorts the machines into classes of speed."""

from collections.abc import Callable
from fractions import Fraction

import attrs

import mechkit
from mechkit_machines.shop import Shop


@attrs.frozen
class RoundedBids(mechkit.Operator):
    """Runs its one part with each bid rounded up to the next of the `classes`. A bid outside them stays.

    A higher bid never rounds to a lower one, so the whole is monotone if the part is.
    """

    classes: tuple[int, ...]

    def rounded(self, bid: Fraction) -> Fraction:
        if min(self.classes) <= bid <= max(self.classes):
            return Fraction(min(bound for bound in self.classes if bound >= bid))
        return bid

    def combine(
        self, problem: Shop, bids: mechkit.Bids, run: Callable[..., mechkit.Workloads]
    ) -> mechkit.Workloads:
        (part,) = self.parts
        return run(part, [self.rounded(bid) for bid in bids])
