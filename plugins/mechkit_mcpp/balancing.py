"""The integer program of InOutDegree, as a minimum-cost flow."""

from collections.abc import Sequence

import attrs

from mechkit import Bids, Graph, Network


@attrs.frozen
class BalancingFlow:
    """A flow problem in which arc i copies `edges[i]`. A paid arc adds a traversal; a free one orients one."""

    arcs: Graph
    edges: list[int]
    paid: list[bool]
    capacities: list[int]
    supplies: list[int]

    @classmethod
    def of(cls, network: Network, copies: Sequence[int]) -> "BalancingFlow":
        """The flow that balances the multigraph with `copies` of each edge."""
        supplies = [0] * network.graph.size
        unlimited = sum(copies) + 1  # more than all the supplies together (Lemma 6.1)
        rows = []
        for index, edge in enumerate(network.edges):
            forward, backward = (edge.u, edge.v), (edge.v, edge.u)
            rows.append((forward, index, True, unlimited))
            if edge.directed:
                supplies[edge.v] += copies[index]
                supplies[edge.u] -= copies[index]
            else:
                rows.append((backward, index, True, unlimited))
                rows += [(arc, index, False, copies[index]) for arc in (forward, backward)]
        arcs, edges, paid, capacities = map(list, zip(*rows, strict=True))
        return cls(Graph(network.graph.size, arcs), edges, paid, capacities, supplies)

    def costs(self, weights: Sequence[int]) -> list[int]:
        return [weights[edge] if paid else 0 for edge, paid in zip(self.edges, self.paid, strict=True)]

    def solve(self, network: Network, weights: Sequence[int]) -> list[int]:
        return network.backend.min_cost_flow(self.arcs, self.costs(weights), self.capacities, self.supplies)

    def added(self, flow: Sequence[int]) -> list[int]:
        """The extra traversals of each edge."""
        extra = [0] * (self.edges[-1] + 1)
        for edge, paid, units in zip(self.edges, self.paid, flow, strict=True):
            extra[edge] += units * paid
        return extra


def balanced(network: Network, bids: Bids, copies: Sequence[int]) -> list[int]:
    """Return these copies of each edge, plus the cheapest further ones that let in-degrees equal out-degrees."""
    program = BalancingFlow.of(network, copies)
    flow = program.solve(network, bids.tie_broken)  # in place of Lemma 6.2
    return [uses + extra for uses, extra in zip(copies, program.added(flow), strict=True)]
