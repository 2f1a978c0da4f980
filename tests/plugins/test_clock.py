"""Clock auctions, against the generic oracle and against every joint lie on a grid."""

import json
from fractions import Fraction
from itertools import product
from random import Random

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Auction, Domain
from mechkit_greedy import clock
from tests.support import ROOT, SAMPLE

AMOUNTS = st.sampled_from([0, 1, 1, 2, 3, Fraction(1, 2), Fraction(5, 2)])
BIDS = st.lists(AMOUNTS, min_size=1, max_size=5)
SEEDS = st.integers(0, 10**6)


def nobody(problem):
    return ()


def appended(problem, dropped, agent):
    return (*dropped, agent)


def arbitrary(seed, dropped, agent):
    """Return a weight that depends on the whole history, so that candidates come and go."""
    return Random(f"{seed} {dropped} {agent}").choice([0, 0, 0, 1, 1, 2, Fraction(1, 3)])


def while_too_many(agents, dropped, agent, keep=2):
    return int(agents - len(dropped) > keep)


def assert_as_generic(mechanism, auction, **options):
    outcome = mechkit.run(mechanism, auction, **options)
    generic = mechkit.run(mechanism, auction, oracles="generic", **options)
    assert "clock" in outcome.oracles
    assert "clock" not in generic.oracles
    assert outcome.payments == generic.payments
    for agent in outcome.workloads:
        assert outcome.curve(agent) == generic.curve(agent)


@settings(max_examples=150)
@given(SEEDS, BIDS, st.booleans(), st.sampled_from([None, 1, 3]))
def test_payments_and_curves_are_those_of_the_generic_oracle(seed, bids, selling, reserve):
    if reserve and not selling:
        bids = [min(bid, reserve) for bid in bids]
    mechanism = clock(nobody, arbitrary, appended, selling=selling)
    assert_as_generic(mechanism, Auction(seed, bids), reserve=reserve)


@settings(max_examples=150)
@given(SEEDS, BIDS, st.booleans(), st.sampled_from([Domain(1, 4), Domain(1, 4, 0.5), Domain(step=0.5)]))
def test_a_domain_is_priced_as_by_the_generic_oracle(seed, bids, selling, domain):
    mechanism = clock(nobody, arbitrary, appended, selling=selling, domain=domain)
    assert_as_generic(mechanism, Auction(seed, [bid + domain.low for bid in bids]))


@settings(max_examples=40)
@given(SEEDS, BIDS, st.booleans())
def test_scores_are_priced_as_by_the_generic_oracle(seed, bids, selling):
    mechanism = mechkit.scored(
        clock(nobody, arbitrary, appended, selling=selling), [1, 2, 3, 1, 2][: len(bids)]
    )
    outcome, generic = (mechkit.run(mechanism, Auction(seed, bids), oracles=each) for each in ((), "generic"))
    assert outcome.payments == generic.payments


def has_a_gaining_group(mechanism, problem, **options):
    """Return whether, at some true values on a grid, some agents can lie so that each of them gains."""
    profiles = list(product([0, 1, 2, 4], repeat=3))
    awards = {bids: mechkit.run(mechanism, Auction(problem, bids), **options).awards for bids in profiles}

    def utility(bids, agent, value):
        award = awards[bids][agent]
        return (award.payment - value * award.workload) * (-1 if mechanism.selling else 1)

    return any(
        all(
            utility(lie, agent, value) > utility(truth, agent, value)
            for agent, value in enumerate(truth)
            if lie[agent] != value
        )
        for truth, lie in product(profiles, profiles)
        if lie != truth
    )


@pytest.mark.parametrize("selling", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_no_group_can_lie_so_that_all_its_members_gain(seed, selling):
    mechanism = clock(nobody, arbitrary, appended, selling=selling)
    assert not has_a_gaining_group(mechanism, seed, reserve=1 if selling else 5)


def test_that_search_finds_such_a_group_under_vcg():
    pair_or_single = mechkit.first_stage(lambda problem, bids: min([{0, 1}, {2}], key=bids.total))
    assert has_a_gaining_group(mechkit.compose(pair_or_single), None)


def test_all_prices_come_from_one_run():
    calls = []

    def counted(agents, dropped, agent):
        calls.append((dropped, agent))
        return while_too_many(agents, dropped, agent, keep=5)

    outcome = mechkit.run(clock(nobody, counted, appended), Auction(8, range(1, 9)))
    assert list(outcome.payments.values()) == [6] * 5 + [0] * 3
    assert len(set(calls)) == 8 + 7 + 6 + 5
    assert (
        calls[len(set(calls)) :] == calls[:8]
    )  # the first state is weighed again, to see that it is unchanged


@pytest.mark.parametrize("selling", [False, True])
def test_the_earlier_position_wins_a_tie(selling):
    mechanism = clock(nobody, while_too_many, appended, selling=selling)
    outcome = mechkit.run(mechanism, Auction(3, [4, 4, 4]), settings={"keep": "1"})
    assert list(outcome.payments.values()) == [4, 0, 0]


def test_a_seller_that_is_never_a_candidate_is_a_monopolist():
    mechanism = clock(nobody, while_too_many, appended)
    assert mechkit.run(mechanism, Auction(2, [1, 2])).payments["1"] == UNBOUNDED
    assert mechkit.run(mechanism, Auction(2, [1, 2]), reserve=9).payments["1"] == 9


def test_the_rounds_are_saved_and_loaded(tmp_path):
    mechanism = clock(nobody, lambda problem, dropped, agent: 3 * (len(dropped) < 2), appended, selling=True)
    outcome = mechkit.run(mechanism, {"a": 5, "b": 1, "c": 9})
    assert outcome.solution == [
        {"dropped": 1, "bid": 1, "weight": 3, "clock": Fraction(1, 3)},
        {"dropped": 0, "bid": 5, "weight": 3, "clock": Fraction(5, 3)},
    ]
    outcome.save(tmp_path / "outcome.json")
    assert mechkit.load(tmp_path / "outcome.json").solution == outcome.solution


def until_two_are_dropped(problem, dropped, agent):
    return 3 * (len(dropped) < 2)


@pytest.mark.parametrize(
    "source", [{"a": 5, "b": 1, "c": 10}, Auction([1], [5, 1, 10]), mechkit.read(SAMPLE)]
)
def test_the_summary_and_the_json_name_who_left(source, tmp_path):
    outcome = mechkit.run(clock(nobody, until_two_are_dropped, appended), source)
    first, second = sorted(outcome.auction.agents, key=lambda agent: agent.bid)[:-3:-1]
    outcome.save(tmp_path / "outcome.json")
    document = json.loads((tmp_path / "outcome.json").read_text())
    jsonschema.validate(document, json.loads((ROOT / "mechkit/outcome.schema.json").read_text()))
    rounds = [
        (each["dropped"], Fraction(each.get("clock_exact", each["clock"]))) for each in document["rounds"]
    ]
    assert rounds == [(first.id, first.bid / 3), (second.id, second.bid / 3)]
    loaded = mechkit.load(tmp_path / "outcome.json")
    assert loaded.solution == outcome.solution
    for each in (outcome, loaded):
        assert f"2 rounds: {first.id} left at " in str(each)
        assert f", {second.id} left at " in str(each)


def test_many_rounds_are_shortened():
    keep_one = clock(nobody, lambda problem, dropped, agent: len(dropped) < 9, appended)
    shown = "9 rounds: 10 left at 100, 9 left at 90, 8 left at 80, ..., 3 left at 30, 2 left at 20"
    assert shown in str(mechkit.run(keep_one, Auction(None, range(10, 110, 10))))


@pytest.mark.parametrize("own", [[1], [{"dropped": 7, "clock": 1}], [{"dropped": 0, "clock": "noon"}]])
def test_another_solution_is_not_shown_as_rounds(own):
    mechanism = clock(nobody, while_too_many, appended, assemble=lambda problem, allocation: own)
    assert "round" not in str(mechkit.run(mechanism, Auction(1, [1, 2])))


def test_a_drop_may_change_its_state_in_place_unless_that_is_the_problem():
    def remove(problem, left, agent):
        left.remove(agent)
        return left

    def too_many(problem, left, agent):
        return len(left) > 2

    mechanism = clock(lambda problem: list(problem), too_many, remove)
    auction = Auction([0, 1, 2, 3], [3, 9, 1, 5])
    assert list(mechkit.run(mechanism, auction).payments.values()) == [5, 0, 5, 0]
    assert_as_generic(mechanism, auction)
    assert auction.problem == [0, 1, 2, 3]
    with pytest.raises(mechkit.ContractError, match="start must return a new state"):
        mechkit.run(clock(lambda problem: problem, too_many, remove), auction)


def test_a_state_may_hold_the_problems_own_objects():
    mechanism = clock(
        lambda plants: set(plants),
        lambda plants, left, agent: plants[agent] in left and len(left) > 1,
        lambda plants, left, agent: left - {plants[agent]},
    )
    outcome = mechkit.run(mechanism, Auction([object(), object(), object()], [3, 5, 8]), reserve=100)
    assert list(outcome.payments.values()) == [5, 0, 0]


@pytest.mark.parametrize("selling", [False, True])
def test_the_audit_passes(selling):
    def uneven(agents, dropped, agent):
        return while_too_many(agents, dropped, agent) * (1 + (agent + len(dropped)) % 3)

    report = mechkit.audit(clock(nobody, uneven, appended, selling=selling), Auction(5, [3, 1, 0, 3, 2]))
    assert report.passed
    assert report.findings["a1-oracle:clock"].status == "passed"


def test_a_losers_bid_can_change_the_winners_so_no_second_stage_may_follow():
    def first_drop_decides(problem, dropped, agent):
        return int(
            agent in {(): (0, 1), (0,): (1,), (1,): (0, 2)}.get(dropped, {(1, 2): (0,)}.get(dropped, ()))
        )

    mechanism = clock(nobody, first_drop_decides, appended)
    winners = [list(mechkit.run(mechanism, Auction(None, [bid, 5, 4])).workloads.values()) for bid in (1, 9)]
    assert winners == [[0, 0, 0], [0, 0, 1]]
    link, second = (
        mechkit.create_instance(lambda problem, solution: None),
        mechkit.second_stage(lambda _, bids: []),
    )
    with pytest.raises(mechkit.InputError, match="not stable"):
        mechkit.compose(mechanism, link, second)


@pytest.mark.parametrize("weight", [-1, None, float("nan")])
def test_a_weight_that_is_no_number_from_zero_stops_the_run(weight):
    with pytest.raises(mechkit.ContractError, match="weight"):
        mechkit.run(clock(nobody, lambda problem, dropped, agent: weight, appended), Auction(None, [1, 2]))


@settings(max_examples=40)
@given(SEEDS, BIDS, st.booleans())
def test_as_a_second_stage_it_pays_the_same(seed, bids, selling):
    alone = clock(nobody, arbitrary, appended, selling=selling)
    idle = mechkit.first_stage(lambda problem, bids: set())
    link = mechkit.create_instance(lambda problem, solution: problem)
    composed = mechkit.compose(idle, link, mechkit.second_stage(alone.first.function), selling=selling)
    assert (
        mechkit.run(composed, Auction(seed, bids)).payments
        == mechkit.run(alone, Auction(seed, bids)).payments
    )


def test_a_clock_for_sellers_refuses_buyers():
    with pytest.raises(mechkit.InputError, match="another side"):
        mechkit.run(
            mechkit.compose(clock(nobody, while_too_many, appended), selling=True), Auction(3, [1, 2, 3])
        )


def test_a_drop_that_changes_the_problem_gives_no_curve():
    def remove(left, state, agent):
        left.remove(agent)

    mechanism = clock(nobody, lambda left, state, agent: int(len(left) > 1), remove)
    with pytest.raises(mechkit.ContractError, match="second run"):
        mechkit.run(mechanism, Auction([0, 1, 2], [1, 2, 3])).curve("2")
