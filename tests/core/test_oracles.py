"""The generic oracles, on stages that know nothing of graphs."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Auction


def cheapest_of_menu(calls):
    @mechkit.first_stage(minimises_cost=True)
    def pick(menu, bids):
        calls.append(bids)
        return min(menu, key=bids.cost)

    return mechkit.compose(pick)


@pytest.mark.parametrize("steps", [1, 2, 5, 20, 60])
@pytest.mark.parametrize("growth", [lambda k: k, lambda k: 2**k], ids=["even", "geometric"])
def test_newton_needs_a_number_of_solves_linear_in_the_thresholds(steps, growth):
    wanted = [growth(k) for k in range(1, steps + 1)]
    menu, calls = [(steps - k, sum(wanted[:k])) for k in range(steps + 1)], []
    outcome = mechkit.run(cheapest_of_menu(calls), Auction(menu, [0, 1]), agents=["1"])
    assert list(outcome.award("1").curve.thresholds) == wanted
    assert len(calls) <= 2 * steps + 1


@given(
    menu=st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=9),
    bids=st.tuples(*[st.integers(0, 5)] * 3),
    oracle=st.sampled_from(["newton", "trace", "search"]),
)
def test_curve_is_the_lower_envelope_of_the_menu(menu, bids, oracle):
    curve = mechkit.run(cheapest_of_menu([]), Auction(menu, bids), oracles=[oracle], payments=False).curve(
        "1"
    )
    lines = [(row[0], row[1] * bids[1] + row[2] * bids[2]) for row in menu]
    crossings = {Fraction(d - b, a - c) for a, b in lines for c, d in lines if a > c and d > b}
    points = [0, *sorted(crossings), 1000]
    slopes = [
        min(lines, key=lambda line: line[0] * Fraction(p + q, 2) + line[1])[0] for p, q in pairwise(points)
    ]
    assert list(curve.thresholds) == [
        p for p, (a, b) in zip(points[1:], pairwise(slopes), strict=False) if a != b
    ]
    assert list(curve.workloads) == list(dict.fromkeys(slopes))


def test_search_says_how_precise_it_is():
    @mechkit.first_stage
    def below_root_two(problem, bids):
        return [3 * (bid * bid < 2) for bid in bids]

    award = mechkit.run(mechkit.compose(below_root_two), Auction(None, [1])).award("1")
    assert award.payment_error == Fraction(3, 10**18)
    assert (award.payment - award.payment_error) ** 2 < 18 < (award.payment + award.payment_error) ** 2


@pytest.mark.parametrize(("minimises_cost", "oracle"), [(True, "two-solves"), (False, "trace")])
def test_second_stage_threshold_is_the_second_price(minimises_cost, oracle):
    calls = []

    @mechkit.second_stage(minimises_cost=minimises_cost)
    def cheapest(among, bids):
        calls.append(bids)
        return {min(among, key=bids.__getitem__)}

    nothing = mechkit.first_stage(lambda problem, bids: {}, minimises_cost=True)
    mechanism = mechkit.compose(nothing, mechkit.create_instance(lambda problem, solution: problem), cheapest)
    outcome = mechkit.run(mechanism, Auction([0, 1], ["2.5", "4.125", "3"]))
    assert outcome.oracles == ("newton", oracle)
    assert dict(outcome.payments) == {"1": Fraction("4.125"), "2": 0, "3": 0}
    assert (
        not minimises_cost or len(calls) == 3
    )  # with the agent, without it, and one that tests repeatability
    assert mechkit.run(mechanism, Auction([2], [1, 1, 9])).payments["3"] == UNBOUNDED


@pytest.mark.parametrize(
    ("options", "function", "complaint"),
    [
        ({"minimises_cost": True}, lambda p, bids: [1, 0] if bids[0] < 9 else [2, 0], "missed a cheaper"),
        ({"minimises_cost": True, "max_workload": 1}, lambda p, bids: [2, 0], "exceeds its max_workload"),
        ({}, lambda p, bids: [1 + (bids[0] > 9), 0], "rises with the bid"),
        ({}, lambda p, bids: [0.5, 0], "not a natural number"),
        ({}, lambda p, bids: [0], "1 workload for 2 agents"),
        ({}, lambda p, bids: {-1}, "-1 is no agent"),
        ({}, lambda p, bids: None, "expected workloads"),
        ({}, lambda p, bids: 1 / 0, "first stage 'bad' failed with ZeroDivisionError.*test_oracles.py, line"),
    ],
)
def test_a_broken_promise_gives_an_error_and_no_payment(options, function, complaint):
    with pytest.raises(mechkit.ContractError, match=complaint):
        mechkit.run(
            mechkit.compose(mechkit.first_stage(function, name="bad", **options)), Auction(None, [1, 2])
        )


def test_an_oracle_serves_the_stage_and_not_its_name():
    def pick(problem, bids):
        return {0}

    stage, namesake = mechkit.first_stage(pick), mechkit.first_stage(lambda problem, bids: {0}, name="pick")
    oracle = mechkit.oracle(serves=stage)(lambda *given: None)
    assert oracle.serves(stage)
    assert not oracle.serves(namesake)
    with pytest.raises(mechkit.InputError, match="not their names"):
        mechkit.oracle(serves="pick")
