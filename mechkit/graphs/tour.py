"""A walk through a network."""

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import attrs

from mechkit.graphs.graph import as_tuple

if TYPE_CHECKING:
    from mechkit.graphs.network import Network


@attrs.frozen
class Tour:
    """A walk in which `edges[i]` leads from `nodes[i]` to `nodes[i + 1]`.

    A plugin gives positions. An `Outcome` gives the user's own vertex names and agent ids.
    """

    nodes: tuple[Any, ...] = attrs.field(converter=as_tuple)
    edges: tuple[Any, ...] = attrs.field(converter=as_tuple)

    def realises(self, network: "Network", workloads: Iterable[int]) -> bool:
        """Return whether this walk obeys one-way edges and uses each edge as often as its workload.

        It must be closed, or else lead between the network's open ends.
        """
        if len(self.nodes) != len(self.edges) + 1:
            return False
        if self.nodes[0] != self.nodes[-1] and (self.nodes[0], self.nodes[-1]) != network.open_ends:
            return False
        for here, there, index in zip(self.nodes, self.nodes[1:], self.edges, strict=False):
            edge = network.edges[index]
            if (here, there) != (edge.u, edge.v) and (edge.directed or (there, here) != (edge.u, edge.v)):
                return False
        return Counter(self.edges) == {edge: uses for edge, uses in enumerate(workloads) if uses}


def as_tour(solution: object) -> Tour | None:
    return solution if isinstance(solution, Tour) else None
