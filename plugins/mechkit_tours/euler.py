"""A walk that uses each edge as often as its workload says.

Written by hand because no graph library walks a mixed multigraph.
"""

from collections.abc import Sequence

import mechkit
from mechkit import Bids, Graph, Network, Tour
from mechkit_tours.turns import Step, with_fewest_u_turns


def euler_tour(network: Network, workloads: Sequence[int]) -> Tour:
    """Return a tour with these workloads. They must be connected, even at each vertex, and balance the one-way edges.

    If they are odd at the network's open ends instead, the walk leads from the one to the other.
    """
    fixed, free = orient_for_balance(network, workloads)
    # What is left is even and undirected: walking its cycles orients it without upsetting the balance.
    steps = fixed + [step for trail in closed_trails(network.graph.size, free) for step in trail]
    anywhere = min((step[0] for step in steps), default=next(iter(network.stops), 0))
    start, end = _loose_ends(network, workloads) or (anywhere, anywhere)
    walk = _Exits(network.graph.size, steps, both_ways=False).circuit(start)
    nodes = [start, *(there for _, there, _ in walk)]
    if len(walk) != len(steps) or [here for here, _, _ in walk] != nodes[:-1] or nodes[-1] != end:
        raise mechkit.ContractError(
            "the workloads form no closed walk: they are disconnected, or odd at a vertex"
        )
    walk = with_fewest_u_turns(network, walk)
    return Tour([start, *(there for _, there, _ in walk)], [edge for _, _, edge in walk])


def _loose_ends(network: Network, workloads: Sequence[int]) -> tuple[int, ...]:
    if not network.open_ends:
        return ()
    degree = sum(
        ends.count(network.open_ends[0]) * uses
        for ends, uses in zip(network.graph.ends, workloads, strict=True)
    )
    return network.open_ends if degree % 2 else ()


def circuit(size: int, steps: list[Step]) -> list[Step]:
    """Order directed steps, which must be connected and balanced, into one closed walk."""
    return _Exits(size, steps, both_ways=False).circuit(steps[0][0])


def closed_trails(size: int, steps: list[Step]) -> list[list[Step]]:
    """Turn and order undirected steps, which must meet each vertex in pairs, into closed trails."""
    exits = _Exits(size, steps, both_ways=True)
    return [trail for vertex in range(size) if (trail := exits.circuit(vertex))]


def orient_for_balance(network: Network, workloads: Sequence[int]) -> tuple[list[Step], list[Step]]:
    """Return the traversals whose direction is settled, in and out equally often at each vertex, and the others."""
    workloads, surplus = list(workloads), [0] * network.graph.size
    for vertex, owed in zip(_loose_ends(network, workloads), (1, -1), strict=False):
        surplus[vertex] += owed  # as if a one-way edge led back from the end to the start
    fixed: list[Step] = []
    for edge, (u, v) in enumerate(network.graph.ends):
        if network.edges[edge].directed:
            fixed += [(u, v, edge)] * workloads[edge]
            surplus[v] += workloads[edge]
            surplus[u] -= workloads[edge]
    used = [edge for edge in network.two_way if workloads[edge]]
    ends = [network.graph.ends[edge] for edge in used]
    flow = [0] * (2 * len(used))
    if any(surplus):
        arcs = Graph(network.graph.size, [*ends, *((v, u) for u, v in ends)])
        # Any orientation would do. The tie rule picks one without needless cycles, the same on each backend.
        costs = Bids((0,) * len(used)).tie_broken
        try:
            flow = network.backend.min_cost_flow(
                arcs, costs * 2, [workloads[edge] for edge in used] * 2, surplus
            )
        except mechkit.InfeasibleError:
            raise mechkit.ContractError(
                "the workloads form no closed walk: one-way edges are out of balance"
            ) from None
    free: list[Step] = []
    for at, (edge, (u, v)) in enumerate(zip(used, ends, strict=True)):
        net = flow[at] - flow[at + len(used)]
        fixed += [(u, v, edge) if net > 0 else (v, u, edge)] * abs(net)
        free += [(u, v, edge)] * (workloads[edge] - abs(net))
    return fixed, free


class _Exits:
    """The traversals not yet made, by the vertex that they leave."""

    def __init__(self, size: int, steps: list[Step], both_ways: bool) -> None:
        self._made = [False] * len(steps)
        self._exits: list[list[tuple[int, Step]]] = [[] for _ in range(size)]
        for number, (u, v, edge) in reversed(list(enumerate(steps))):
            self._exits[u].append((number, (u, v, edge)))
            if both_ways:
                self._exits[v].append((number, (v, u, edge)))

    def circuit(self, here: int) -> list[Step]:
        """Hierholzer's algorithm: walk until stuck, then back up and splice in what was passed by."""
        trail: list[Step] = []
        finished: list[Step] = []
        while self._exits[here] or trail:
            if not self._exits[here]:
                finished.append(trail.pop())
                here = finished[-1][0]
                continue
            number, step = self._exits[here].pop()
            if not self._made[number]:
                self._made[number] = True
                trail.append(step)
                here = step[1]
        return finished[::-1]
