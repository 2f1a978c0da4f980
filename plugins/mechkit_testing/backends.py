"""The conformance suite: every primitive against brute force on small multigraphs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product
from random import Random
from typing import Any

from mechkit import Backend, Graph, InfeasibleError

_TRIALS = 400
_OFFSETS = (0, 0, 2**53, 2**64, 2**200)
"""The offsets added to weights. Those that differ by one at these sizes defeat doubles and machine integers."""


class BackendConformance:
    """The tests that every backend must pass. Subclass this as `Test...`, and set `backend`."""

    backend: Backend

    def test_components(self) -> None:
        for _, graph, _ in _cases():
            for strong in (False, True):
                _expect(list(self.backend.components(graph, strong)), _labels(graph, strong), graph, strong)

    def test_spanning_forest_prefers_the_earlier_edge(self) -> None:
        for _, graph, weights in _cases():
            forest: list[int] = []
            for _, edge in sorted((weight, edge) for edge, weight in enumerate(weights)):
                if _labels(graph.subgraph([*forest, edge])) != _labels(graph.subgraph(forest)):
                    forest.append(edge)
            _expect(list(self.backend.spanning_forest(graph, weights)), sorted(forest), graph, weights)

    def test_nearest_sources(self) -> None:
        for rng, graph, weights in _cases():
            sources = rng.sample(range(graph.size), rng.randint(0, min(3, graph.size)))
            distance = dict.fromkeys(sources, 0)
            for _, ((u, v), weight) in product(range(graph.size), zip(graph.ends, weights, strict=True)):
                for near, far in ((u, v), (v, u)):
                    if near in distance:
                        through = distance[near] + weight
                        distance[far] = min(distance.get(far, through), through)
            forest, case = self.backend.nearest_sources(graph, weights, sources), (graph, weights, sources)
            _expect(
                {v: forest.distance[v] for v in range(graph.size) if forest.source[v] >= 0}, distance, *case
            )
            for vertex in distance:
                here, length = vertex, 0
                for _ in range(graph.size):
                    if (edge := forest.edge[here]) >= 0:
                        _expect(here in graph.ends[edge], True, *case)
                        here, length = sum(graph.ends[edge]) - here, length + weights[edge]
                _expect(
                    (here, here in sources, length), (forest.source[vertex], True, distance[vertex]), *case
                )

    def test_min_cost_flow(self) -> None:
        for rng, graph, costs in _cases(most_edges=6):
            capacities = [rng.randint(0, 2) for _ in costs]
            supplies = _net_outflow(
                graph, [rng.randint(0, 2 if rng.random() < 0.2 else top) for top in capacities]
            )
            flows = [
                list(flow)
                for flow in product(*(range(top + 1) for top in capacities))
                if _net_outflow(graph, flow) == supplies
            ]
            priced = [(sum(map(int.__mul__, costs, flow)), flow) for flow in flows]
            _expect_cheapest(self.backend.min_cost_flow, (graph, costs, capacities, supplies), priced)

    def test_min_join(self) -> None:
        for rng, graph, weights in _cases():
            terminals = _odd_vertices(graph, [edge for edge in range(len(weights)) if rng.random() < 0.5])
            if rng.random() < 0.2:
                terminals = sorted(rng.sample(range(graph.size), rng.randint(0, graph.size)))
            subsets = (
                subset
                for size in range(len(weights) + 1)
                for subset in combinations(range(len(weights)), size)
            )
            joins = [list(subset) for subset in subsets if _odd_vertices(graph, subset) == terminals]
            priced = [(sum(weights[edge] for edge in join), join) for join in joins]
            _expect_cheapest(self.backend.min_join, (graph, weights, terminals), priced)


def _cases(most_edges: int = 9) -> Iterator[tuple[Random, Graph, list[int]]]:
    rng = Random(0)
    for trial in range(_TRIALS):
        # Every other graph is crowded, so that it has rival solutions of nearly one cost.
        size, edges = (rng.randint(2, 3), 6) if trial % 2 else (rng.randint(1, 7), rng.randint(0, most_edges))
        offset, spread = rng.choice(_OFFSETS), rng.choice([1, 3, 100])
        ends = [(rng.randrange(size), rng.randrange(size)) for _ in range(edges)]
        yield (
            rng,
            Graph(size, ends),
            [offset * rng.choice([0, 1, 1, 1, 2]) + rng.randint(0, spread) for _ in ends],
        )


def _expect(found: object, wanted: object, *case: object) -> None:
    if found != wanted:
        raise AssertionError(f"got {found}, expected {wanted}, for {case}")


def _expect_cheapest(
    solve: Callable[..., list[int]], case: tuple[Any, ...], priced: list[tuple[int, list[int]]]
) -> None:
    least = min((cost for cost, _ in priced), default=None)
    optima = [solution for cost, solution in priced if cost == least]
    try:
        found = list(solve(*case))
    except InfeasibleError:
        _expect([], optima, *case)
        return
    if found not in optima:
        raise AssertionError(f"got {found}, expected one of {optima or 'none (InfeasibleError)'}, for {case}")
    _expect(list(solve(*case)), found, "a second call", *case)


def _labels(graph: Graph, strong: bool = False) -> list[int]:
    reach = {(vertex, vertex) for vertex in range(graph.size)} | set(graph.ends)
    if not strong:
        reach |= {(v, u) for u, v in graph.ends}
    for via, u, v in product(range(graph.size), repeat=3):
        if (u, via) in reach and (via, v) in reach:
            reach.add((u, v))
    return [min(u for u in range(graph.size) if {(u, v), (v, u)} <= reach) for v in range(graph.size)]


def _net_outflow(graph: Graph, flow: Sequence[int]) -> list[int]:
    net = [0] * graph.size
    for (u, v), units in zip(graph.ends, flow, strict=True):
        net[u] += units
        net[v] -= units
    return net


def _odd_vertices(graph: Graph, edges: Iterable[int]) -> list[int]:
    odd: set[int] = set()
    for edge in edges:
        for vertex in graph.ends[edge]:
            odd ^= {vertex}
    return sorted(odd)
