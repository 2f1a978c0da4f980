"""Frederickson's EvenParity: after InOutDegree on an even multigraph, make it even again at no cost."""

from collections.abc import Sequence

from mechkit_mcpp.balancing import BalancingFlow
from mechkit_tours import closed_trails


def even_parity(program: BalancingFlow, flow: Sequence[int]) -> list[int]:
    """The extra traversals of each edge, from an optimal flow that may have left some vertices odd.

    The arcs with an odd number of added copies, and the edges with an odd number of copies not yet oriented,
    meet each vertex in pairs. Sending one unit round each of their closed trails keeps the balance: it adds a
    copy going with an arc, removes one going against it, and orients an edge. Both ways round are feasible, so
    in an optimal flow both cost nothing.
    """
    unoriented: dict[int, int] = {}
    steps = []
    for arc, (edge, paid) in enumerate(zip(program.edges, program.paid, strict=True)):
        if paid and flow[arc] % 2:
            steps.append((*program.arcs.ends[arc], arc))
        elif not paid and edge not in unoriented:
            unoriented[edge] = program.capacities[arc] - abs(flow[arc] - flow[arc + 1])
            if unoriented[edge] % 2:
                steps.append((*program.arcs.ends[arc], arc))

    extra = program.added(flow)
    for trail in closed_trails(program.arcs.size, steps):
        for here, there, arc in trail:
            if program.paid[arc]:
                extra[program.edges[arc]] += 1 if (here, there) == program.arcs.ends[arc] else -1
    return extra
