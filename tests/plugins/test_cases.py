"""Stored networks, with values from an independent implementation."""

import json

import pytest

import mechkit
from tests.brute_force import assert_walk, goals
from tests.support import BACKENDS, MECHANISMS, auction_of, cases, limit, shared, workload_at


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("case", cases("small.jsonl"))
def test_small_case(case, backend):
    auction = auction_of(case["edges"])
    for reserve, surpluses in ((None, case["surplus"]), (case["reserve"], case["surplus_with_reserve"])):
        outcome = mechkit.run(case["mechanism"], auction, backend=backend, reserve=reserve)
        assert outcome.cost == case["cost"]
        assert list(outcome.workloads.values()) == case["workloads"]
        assert list(outcome.surpluses.values()) == list(map(limit, surpluses))
        assert [award.monopolist for award in outcome.awards] == [value is None for value in case["surplus"]]
        assert_walk(outcome, **goals(case["mechanism"], auction.problem))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("case", cases("ties.jsonl"))
def test_workload_never_rises_among_ties(case, backend):
    auction = auction_of(case["edges"])
    workloads = [workload_at("mcpp", auction, case["row"] - 1, bid, backend=backend) for bid in case["bids"]]
    assert workloads == sorted(workloads, reverse=True)


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("city", ["piedmont", "manhattan", "rome", "chicago", "sydney"])
@pytest.mark.slow
def test_real_network(city, mechanism):
    expected = json.loads(shared(f"networks/{city}.{mechanism}.json").read_text())
    outcome = mechkit.run(mechanism, shared(f"networks/{city}.{mechanism}.csv"), agents=expected["surplus"])
    assert outcome.cost == expected["cost"]
    assert dict(outcome.surpluses) == {row: limit(value) for row, value in expected["surplus"].items()}
