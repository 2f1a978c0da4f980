"""The cheapest tour as an integer program, with a column for each edge's workload.

Workloads form a tour if they are even at each vertex, connected, and able to balance the one-way edges. Parity and
balance are rows from the start. Connectivity takes too many, so its rows are added as solutions break them.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from mechkit import Network
from mechkit_exact.cuts import Demand
from mechkit_exact.highs import Program, proved

_MOST_RELAXED_ROUNDS = 100


def max_workload(network: Network) -> int:
    """Return a bound on each edge's workload that some optimal tour keeps to.

    Two of three traversals of a two-way edge can go. With one-way edges, a tour splits into a path and cycles, and
    a cycle can go unless some edge lies on it alone.
    """
    return 2 if len(network.two_way) == len(network.edges) else len(network.edges) + 1


def cheapest_tour(
    demand: Demand, costs: Sequence[int], caps: Mapping[int, int], seconds: float
) -> list[int] | None:
    """Return the workloads of a tour proved optimal among those within the `caps`, or None if there is no such tour."""
    if any(cap < demand.obliged[edge] for edge, cap in caps.items()):
        return None
    program = _formulate(demand, costs, caps, seconds)
    for _ in range(_MOST_RELAXED_ROUNDS):
        found = program.relaxed()
        if found is None or not _add_cuts(program, demand, found.values[: len(costs)]):
            break
    while found := program.whole():
        workloads = np.rint(found.values[: len(costs)])
        if not _add_cuts(program, demand, workloads):
            return proved(_without_strays(demand, workloads.astype(int).tolist()), costs, found)
    return None


def _formulate(demand: Demand, costs: Sequence[int], caps: Mapping[int, int], seconds: float) -> Program:
    network, program = demand.network, Program(seconds)
    upper = np.full(len(costs), max_workload(network))
    upper[list(caps)] = list(caps.values())
    around: list[list[int]] = [[] for _ in network.vertices]
    for edge, (u, v) in enumerate(network.graph.ends):
        if u == v:
            upper[edge] = demand.obliged[edge]
        else:
            around[u].append(edge)
            around[v].append(edge)
    program.add_columns(costs, demand.obliged, upper, whole=True)
    for vertex, edges in enumerate(around):
        odd = int(vertex in network.open_ends)
        least = demand.least_crossings(np.arange(len(around)) == vertex, demand.obliged[edges])
        pairs = program.add_columns([0], least // 2, upper[edges].sum() // 2 + least, whole=True)
        program.add_row([*edges, *pairs], [1] * len(edges) + [-2], odd, odd)
    if len(network.two_way) < len(network.edges):
        _add_balance(program, network)
    return program


def _add_balance(program: Program, network: Network) -> None:
    """Add the rows that balance each vertex. Directions may be fractions: even workloads then balance whole too."""
    outflow: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for index, edge in enumerate(network.edges):
        if edge.u == edge.v:
            continue
        signs = {index: 1}
        if not edge.directed:
            (backward,) = program.add_columns([0], 0, np.inf, whole=False)
            program.add_row([index, backward], [1, -1], 0)
            signs[backward] = -2
        outflow[edge.u] |= signs
        outflow[edge.v] |= {column: -sign for column, sign in signs.items()}
    owed = dict(zip(network.open_ends, (1, -1), strict=False))
    for vertex, row in outflow.items():
        program.add_row(list(row), list(row.values()), owed.get(vertex, 0), owed.get(vertex, 0))


def _add_cuts(program: Program, demand: Demand, workloads: NDArray[np.float64]) -> bool:
    cuts = list(demand.violated_cuts(workloads))
    for border, least in cuts:
        program.add_row(border.tolist(), 1, least)
    return bool(cuts)


def _without_strays(demand: Demand, workloads: list[int]) -> list[int]:
    """Return the workloads without the cycles apart from the tour, which a solver may add if they cost nothing."""
    graph = demand.network.graph
    part = demand.network.backend.components(
        graph.subgraph(edge for edge, uses in enumerate(workloads) if uses)
    )
    main = part[int(demand.needed.argmax())]
    return [uses if part[u] == main else 0 for (u, _), uses in zip(graph.ends, workloads, strict=True)]
