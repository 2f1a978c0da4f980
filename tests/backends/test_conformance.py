import pytest

import mechkit
from mechkit.testing import BackendConformance
from mechkit_igraph import IgraphBackend
from mechkit_networkx import NetworkxBackend


class TestIgraph(BackendConformance):
    backend = mechkit.backend("igraph")


class TestIgraphCompiled(BackendConformance):
    backend = IgraphBackend(compile_from=0)


class TestNetworkx(BackendConformance):
    backend = mechkit.backend("networkx")


class Rounding(NetworkxBackend):
    """Computes in doubles, as a careless wrapper of a native library would."""

    def spanning_forest(self, graph, weights):
        return super().spanning_forest(graph, list(map(float, weights)))

    def nearest_sources(self, graph, weights, sources):
        return super().nearest_sources(graph, list(map(float, weights)), sources)

    def min_cost_flow(self, graph, costs, capacities, supplies):
        return super().min_cost_flow(graph, [int(float(cost)) for cost in costs], capacities, supplies)

    def min_join(self, graph, weights, terminals):
        return super().min_join(graph, [int(float(weight)) for weight in weights], terminals)

    def components(self, graph, strong=False):
        return super().components(graph)


@pytest.mark.parametrize("check", [name for name in dir(BackendConformance) if name.startswith("test_")])
def test_each_check_catches_a_wrong_backend(check):
    suite = BackendConformance()
    suite.backend = Rounding()
    with pytest.raises(AssertionError, match="expected"):
        getattr(suite, check)()
