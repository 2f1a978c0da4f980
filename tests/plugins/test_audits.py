"""The bundled parts, under the checks that third parties get."""

import pytest

from mechkit.core.oracles import newton, two_solves
from mechkit.testing import check_mechanism, check_oracle, check_stage
from mechkit_gtsp import mst, tree_swaps
from mechkit_mcpp import in_out_degree, residual_paths
from mechkit_rpp import connector, path_swaps
from mechkit_tours import path_matching, warm_join
from tests.support import BACKENDS, MECHANISMS

pytestmark = pytest.mark.usefixtures("deep_search_only")


@pytest.mark.parametrize(
    ("stage", "within"), [(mst, None), (connector, None), (in_out_degree, None), (path_matching, "gtsp")]
)
def test_bundled_stage(stage, within):
    check_stage(stage, within)


@pytest.mark.parametrize(
    ("oracle", "within"),
    [
        (newton, "gtsp"),
        (two_solves, "gtsp"),
        (tree_swaps, "gtsp"),
        (path_swaps, "rpp"),
        (residual_paths, "mcpp"),
    ]
    + [(warm_join, mechanism) for mechanism in MECHANISMS],
)
@pytest.mark.slow
def test_bundled_oracle(oracle, within):
    check_oracle(oracle, within)


@pytest.mark.parametrize(
    "mechanism",
    ["cpp", "cpp-open", "gtsp-open", "rpp-open", "steiner-tsp", "double-tree", "mst", "shortest-path"],
)
@pytest.mark.slow
def test_further_mechanism(mechanism):
    check_mechanism(mechanism, budget=1)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.slow
def test_bundled_mechanism(mechanism, backend):
    check_mechanism(mechanism, backend=backend, budget=2)
