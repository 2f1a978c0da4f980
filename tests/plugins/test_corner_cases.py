import pytest

import mechkit
from mechkit import UNBOUNDED
from mechkit_tours import euler_tour
from tests.support import BACKENDS, auction_of


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    ("mechanism", "rows", "workloads", "payments"),
    [
        pytest.param("gtsp", [(0, 1, 5)], [2], [UNBOUNDED], id="one edge"),
        pytest.param("gtsp", [(0, 0, 5)], [0], [0], id="one loop"),
        pytest.param("gtsp", [(0, 1, 3), (1, 0, 5), (1, 1, 0)], [2, 0, 0], [10, 0, 0], id="parallel"),
        pytest.param("gtsp", [(0, 1, 0), (0, 1, 4)], [2, 0], [8, 0], id="zero bid"),
        pytest.param("rpp", [(0, 1, 5, 0, 1)], [2], [UNBOUNDED], id="one required edge"),
        pytest.param("rpp", [(0, 0, 5, 0, 1), (0, 1, 0)], [1, 0], [0, 0], id="required loop"),
        pytest.param("rpp", [(0, 1, 5, 0, 1), (0, 1, 2), (2, 3, 0)], [1, 1, 0], [0, 5, 0], id="island"),
        pytest.param(
            "rpp",
            [(0, 1, 1, 0, 1), (1, 0, 1, 0, 1), (2, 2, 1, 0, 1), (1, 2, 3), (0, 2, 7)],
            [1, 1, 1, 2, 0],
            [0, 0, 0, 14, 0],
            id="required cycles",
        ),
        pytest.param("mcpp", [(0, 0, 5, 1)], [1], [0], id="one-way loop"),
        pytest.param(
            "mcpp", [(0, 1, 1, 1), (0, 1, 1, 1), (1, 0, 2, 1)], [1, 1, 2], [0, 0, UNBOUNDED], id="arcs"
        ),
    ],
)
def test_tiny_network(mechanism, rows, workloads, payments, backend):
    outcome = mechkit.run(mechanism, auction_of(rows), backend=backend)
    assert list(outcome.workloads.values()) == workloads
    assert list(outcome.payments.values()) == payments


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_earlier_row_wins_a_tie_in_the_tree(backend):
    outcome = mechkit.run(
        mechkit.compose("mst"), auction_of([(0, 1, 1), (1, 2, 1), (2, 0, 1)]), backend=backend
    )
    assert dict(outcome.workloads) == {"1": 1, "2": 1, "3": 0}
    assert outcome.award("1").curve.thresholds == (1,)


@pytest.mark.parametrize(
    ("rows", "workloads"),
    [
        ([(0, 1, 1)], [1]),
        ([(0, 1, 1), (2, 3, 1)], [2, 2]),
        ([(0, 1, 1, 1), (0, 1, 1, 1)], [1, 1]),
        ([(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 2, 1), (1, 3, 1), (2, 3, 1)], [1] * 6),
    ],
)
def test_workloads_that_form_no_tour_are_refused(rows, workloads):
    with pytest.raises(mechkit.ContractError, match="no closed walk"):
        euler_tour(auction_of(rows).problem.on(mechkit.backend()), workloads)
