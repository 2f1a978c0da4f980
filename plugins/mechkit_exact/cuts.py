"""How often a tour must cross the border of a set of vertices, and the sets whose border a solution crosses less."""

from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit import Network

Mask = NDArray[np.bool_]

_SLACK = 1e-3
"""The least violation for which a cut is worth a row. A whole solution violates a cut by 1 or not at all."""


@attrs.frozen(eq=False)
class Demand:
    """What a tour must do: traverse the edges that are `obliged`, and pass the vertices that are `needed`."""

    network: Network
    obliged: Mask
    needed: Mask

    def border(self, inside: Mask) -> NDArray[np.int64]:
        ends = self.network.graph.array
        return np.flatnonzero(inside[ends[:, 0]] != inside[ends[:, 1]])

    def least_crossings(self, inside: Mask, obliged_on_border: Mask) -> int:
        """Return how often a tour must cross the border of the vertices `inside`.

        That is once for each obliged edge on it, and at least once if there is work on both sides. The count is then
        rounded up to the parity of the route's ends inside.
        """
        splits_work = bool((self.needed & inside).any() and (self.needed & ~inside).any())
        least = max(int(obliged_on_border.sum()), splits_work)
        return least + (least + sum(bool(inside[end]) for end in self.network.open_ends)) % 2

    def violated_cuts(self, workloads: NDArray[np.float64]) -> Iterator[tuple[NDArray[np.int64], int]]:
        """Yield borders that the workloads cross too seldom, each with its least number of crossings.

        If the edges in use leave needed vertices apart, at least one is yielded.
        """
        used = np.flatnonzero(workloads > _SLACK)
        (us, vs), uses, obliged = self.network.graph.array[used].T, workloads[used], self.obliged[used]
        seen = set()
        # Tight clusters have thin borders: in all traversals for connectivity, and in the extra ones for parity.
        for closeness in (uses, uses - obliged) if obliged.any() else (uses,):
            for inside in _clusters(self.network.graph.size, us, vs, closeness):
                crossing = inside[us] != inside[vs]
                least = self.least_crossings(inside, obliged[crossing])
                if (
                    uses[crossing].sum() < least - _SLACK
                    and (key := (inside ^ inside[0]).tobytes()) not in seen
                ):
                    seen.add(key)
                    yield self.border(inside), least


def _clusters(
    size: int, us: NDArray[np.int64], vs: NDArray[np.int64], closeness: NDArray[np.float64]
) -> Iterator[Mask]:
    """Yield each set of vertices that Kruskal's algorithm forms, taking the closest edges first."""
    label = np.arange(size)
    for edge in np.argsort(-closeness, kind="stable")[: np.count_nonzero(closeness > _SLACK)]:
        if (kept := label[us[edge]]) != (merged := label[vs[edge]]):
            label[label == merged] = kept
            yield label == kept
