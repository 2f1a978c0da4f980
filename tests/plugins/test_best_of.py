"""The best of a pool, against VCG by brute force and against the tracing oracle."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Agent, Auction, Bids, Solution
from mechkit_greedy import best_of

AMOUNTS = st.sampled_from([0, 1, 1, 2, 3, Fraction(1, 2), Fraction(5, 2)])
BIDS = st.lists(AMOUNTS, min_size=4, max_size=4)


def pools(workloads):
    return st.lists(st.lists(st.sampled_from(workloads), min_size=4, max_size=4), min_size=1, max_size=5)


def listed(pool):
    return pool


def total(bids, workloads):
    return sum(bid * workload for bid, workload in zip(bids, workloads, strict=True))


@settings(max_examples=80)
@given(pools([0, 0, 1, 2, Fraction(1, 2)]), BIDS, st.booleans())
def test_it_picks_the_first_of_the_best_and_pays_as_vcg(pool, bids, selling):
    mechanism, auction = best_of(listed, selling=selling, divisible=True), Auction(pool, bids)
    outcome = mechkit.run(mechanism, auction)
    chosen = (max if selling else min)(pool, key=lambda each: total(bids, each))
    assert list(outcome.workloads.values()) == chosen
    for agent, award in enumerate(outcome.awards):
        others = [*bids[:agent], 0, *bids[agent + 1 :]]
        rivals = [total(others, each) for each in pool if selling or not each[agent]]
        without = max(rivals) if selling else min(rivals, default=UNBOUNDED)
        assert award.payment == without - total(others, chosen)
    assert mechkit.run(mechanism, auction, oracles=["trace"]).payments == outcome.payments


@given(pools([0, 1]), BIDS, AMOUNTS, st.booleans())
def test_it_is_stable(pool, bids, other_bid, selling):
    stage = best_of(listed, selling=selling).first
    before, after = (stage(pool, Bids.of([bid, *bids[1:]])) for bid in (bids[0], other_bid))
    assert before == after or before.workloads[0] != after.workloads[0]


@pytest.mark.parametrize(
    "solution",
    [{0, 2}, [1, 0, 1], {0: 1, 2: 1}, np.array([1, 0, 1]), pd.Series({2: 1, 0: 1}), Solution({0, 2})],
)
def test_a_plain_list_may_hold_any_form_of_solution(solution):
    outcome = mechkit.run(best_of([{1}, solution]), {"a": 1, "b": 9, "c": 3})
    assert dict(outcome.payments) == {"a": 6, "b": 0, "c": 8}


def test_the_pool_is_made_once_in_a_run_and_follows_the_problem_and_the_settings():
    calls = []

    def singles(sellers, most=9):
        calls.append(most)
        return ({seller} for seller in sellers[:most])

    mechanism, auction = best_of(singles), Auction([0, 1, 2], [7, 5, 2])
    outcome = mechkit.run(mechanism, auction)
    assert (outcome.payments["3"], outcome.curve("1").thresholds, calls) == (5, (2,), [9])
    assert mechkit.run(mechanism, auction, settings={"most": "2"}).payments["2"] == 7
    auction.problem.remove(1)
    assert mechkit.run(mechanism, auction).payments["3"] == 7


def test_it_pays_by_owner():
    agents = [Agent("a", 1, owner="firm"), Agent("b", 2, owner="firm"), Agent("c", 10)]
    outcome = mechkit.run(best_of([{0, 1}, {2}]), Auction(None, agents), by_owner=True)
    assert outcome.total_payment == 10  # paid one by one, the two would get 8 and 9


@settings(max_examples=60)
@given(pools([0, 0, 1, 2]), BIDS, st.lists(st.sampled_from("xyz"), min_size=4, max_size=4), st.booleans())
def test_owners_are_paid_as_vcg(pool, bids, owners, selling):
    agents = [Agent(at, bid, owner=owner) for at, (bid, owner) in enumerate(zip(bids, owners, strict=True))]
    outcome = mechkit.run(best_of(listed, selling=selling), Auction(pool, agents), by_owner=True)
    chosen = (max if selling else min)(pool, key=lambda each: total(bids, each))
    expected = {}
    for owner in owners:
        own = [at for at in range(4) if owners[at] == owner]
        others = [0 if at in own else bid for at, bid in enumerate(bids)]
        rivals = [total(others, each) for each in pool if selling or not any(each[at] for at in own)]
        without = max(rivals) if selling else min(rivals, default=UNBOUNDED)
        expected[owner] = without - total(others, chosen)
    assert {each.owner: each.payment for each in outcome.owners} == expected


def test_a_second_stage_may_follow_and_gets_the_detail():
    @mechkit.create_instance
    def helpers(problem, solution):
        return solution.detail

    @mechkit.second_stage
    def cheapest(helpers, bids):
        return [min(helpers, key=bids.__getitem__)]

    mechanism = mechkit.compose(
        best_of([Solution({0}, (0, 2)), Solution({1}, (2, 3))]).first, helpers, cheapest
    )
    auction = Auction(None, [1, 5, 3, 1])
    assert mechkit.run(mechanism, auction).payments["1"] == 5 + 3
    assert mechkit.audit(mechanism, auction).passed


def test_an_empty_pool_is_refused():
    with pytest.raises(mechkit.InputError, match=r"pool .* is empty"):
        mechkit.run(best_of(listed), Auction([], [1, 2]))
