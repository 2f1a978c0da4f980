"""The five primitives and the three sensitivities, each handed to its solver."""

from collections.abc import Mapping, Sequence

import attrs

from mechkit import Changes, Forest, Graph, JoinThreshold
from mechkit_igraph.connector_changes import ConnectorChanges
from mechkit_igraph.engine import Vertices
from mechkit_igraph.flow_solver import FlowSolver
from mechkit_igraph.join_solver import JoinSolver
from mechkit_igraph.native import components, spanning_forest
from mechkit_igraph.paths import Paths


@attrs.frozen
class IgraphBackend:
    """The fast one, whose solvers keep their work from one agent to the next."""

    name: str = "igraph"
    compile_from: int = 200
    """The number of edges from which solvers are compiled. Below it, Python is done before compiled code has loaded."""

    def components(self, graph: Graph, strong: bool = False) -> list[int]:
        return components(graph.size, graph.ends, strong)

    def spanning_forest(self, graph: Graph, weights: Sequence[int]) -> list[int]:
        return spanning_forest(graph.size, graph.ends, weights)

    def nearest_sources(self, graph: Graph, weights: Sequence[int], sources: Sequence[int]) -> Forest:
        return Paths(graph, weights).forest(sources)

    def min_cost_flow(
        self, graph: Graph, costs: Sequence[int], capacities: Sequence[int], supplies: Sequence[int]
    ) -> list[int]:
        return FlowSolver(graph, costs, capacities, supplies, self.compile_from).units

    def min_join(self, graph: Graph, weights: Sequence[int], terminals: Sequence[int]) -> list[int]:
        return JoinSolver(graph, weights, terminals, self.compile_from).join() if len(terminals) else []

    def connector_changes(self, graph: Graph, weights: Sequence[int], group: Mapping[int, int]) -> Changes:
        return ConnectorChanges(graph, weights, group)

    def flow_changes(
        self, graph: Graph, costs: Sequence[int], capacities: Sequence[int], supplies: Sequence[int]
    ) -> Changes:
        return FlowSolver(graph, costs, capacities, supplies, self.compile_from)

    def join_thresholds(self, graph: Graph, weights: Sequence[int], terminals: Vertices) -> JoinThreshold:
        return JoinSolver(graph, weights, terminals, self.compile_from).threshold
