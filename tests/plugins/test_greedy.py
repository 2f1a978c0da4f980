"""Greedy rules against the generic oracles, and against critical values found by brute force."""

import pickle
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Auction, ContractError, Domain, InputError
from mechkit_greedy import greedy

seeded = settings(derandomize=True, deadline=None, max_examples=100)
BIDS = st.sampled_from([0, 1, 1, 2, 3, 4, 6, Fraction(1, 2), Fraction(7, 4)])


def everything(sets):
    return set().union(*sets)


def newly_covered(sets, uncovered, agent):
    return len(sets[agent] & uncovered)


def cover(sets, uncovered, agent):
    return uncovered - sets[agent]


def cover_in_place(sets, uncovered, agent):
    uncovered -= sets[agent]
    return uncovered


def room(sets, capacity=4):
    return capacity


def size_if_it_fits(sets, left, agent):
    size = Fraction(sum(sets[agent]), 3)
    return size if size <= left else 0


def pack(sets, left, agent):
    return left - Fraction(sum(sets[agent]), 3)


def erratic(sets, order, agent):
    """Return a weight that rises, falls, vanishes and returns, and that depends on the order of the winners."""
    return Random(f"{sorted(sets[agent])}{order}").choice([0, 0, 0, 1, 2, 3, Fraction(2, 3)])


COVER, KNAPSACK = (everything, newly_covered, cover), (room, size_if_it_fits, pack)
ERRATIC = (lambda sets: (), erratic, lambda sets, order, agent: (*order, agent))
RULES = {
    "cover": (COVER, False, False),
    "lazy cover": (COVER, True, False),
    "lazy cover in place": ((everything, newly_covered, cover_in_place), True, False),
    "cover in place, selling": ((everything, newly_covered, cover_in_place), False, True),
    "lazy knapsack, selling": (KNAPSACK, True, True),
    "lazy knapsack": (KNAPSACK, True, False),
    "erratic": (ERRATIC, False, False),
    "erratic, selling": (ERRATIC, False, True),
}
SETS = [{1, 2}, {1}, {2}, {2, 3}, {3}]
SMALL = Auction(SETS, [5, 2, 4, 7, 3])


@st.composite
def auctions(draw, bids=BIDS):
    sets = draw(st.lists(st.frozensets(st.integers(0, 4), max_size=3), min_size=1, max_size=6))
    return Auction(sets, [draw(bids) for _ in sets])


def random_cover(rng, size):
    sets = [set(rng.sample(range(5), rng.randint(1, 3))) for _ in range(size)]
    return Auction(sets, [rng.randint(0, 9) for _ in sets])


def winners(functions, problem, bids, selling):
    start, weight, add = functions
    state, taken = start(problem), []
    while True:
        weights = {agent: weight(problem, state, agent) for agent in range(len(bids)) if agent not in taken}
        ranks = [
            (Fraction(bids[agent]) / each * (-1 if selling else 1), agent)
            for agent, each in weights.items()
            if each
        ]
        if not ranks:
            return taken
        taken.append(min(ranks)[1])
        state = add(problem, state, taken[-1])


def critical_value(functions, problem, bids, selling, agent):
    """Bisect on the plain rule, and round to the only simple fraction that is so near."""

    def is_below(bid):
        return (
            agent in winners(functions, problem, [*bids[:agent], bid, *bids[agent + 1 :]], selling)
        ) != selling

    low, high = Fraction(0), Fraction(1024)
    if is_below(high):
        return UNBOUNDED
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if is_below(middle) else (low, middle)
    return low.limit_denominator(1000)


def assert_as_generic(mechanism, auction, **options):
    fast = mechkit.run(mechanism, auction, **options)
    slow = mechkit.run(mechanism, auction, oracles=["generic"], **options)
    assert dict(fast.payments) == dict(slow.payments)
    for agent in auction.agents:
        assert list(fast.curve(agent.id).steps()) == list(slow.curve(agent.id).steps())
    return fast


@pytest.mark.parametrize("rule", RULES)
@settings(seeded, max_examples=40)
@given(auction=auctions())
def test_winners_and_losers_have_the_critical_values_of_brute_force(rule, auction):
    functions, lazy, selling = RULES[rule]
    outcome = mechkit.run(greedy(*functions, lazy, selling=selling), auction)
    bids = [agent.bid for agent in auction.agents]
    taken = winners(functions, auction.problem, bids, selling)
    for agent, each in enumerate(auction.agents):
        price = critical_value(functions, auction.problem, bids, selling, agent)
        assert outcome.workloads[each.id] == (agent in taken)
        assert outcome.payments[each.id] == (price if agent in taken else 0)
        ends = [high for _, high, _ in outcome.curve(each.id).steps()]
        assert ends[:-1] == ([] if price in (0, UNBOUNDED) else [price])


@pytest.mark.parametrize("rule", RULES)
@settings(seeded, max_examples=20)
@given(auction=auctions(), has_reserve=st.booleans())
def test_curves_and_payments_are_the_generic_oracles(rule, auction, has_reserve):
    functions, lazy, selling = RULES[rule]
    reserve = (2 if selling else 6) if has_reserve else None
    assert_as_generic(greedy(*functions, lazy, selling=selling), auction, reserve=reserve)


@pytest.mark.parametrize("selling", [False, True])
@pytest.mark.parametrize("domain", [Domain(step=1), Domain(low=1, high=4), Domain(low=1, high=4, step=1)])
@settings(seeded, max_examples=25)
@given(auction=auctions(st.integers(1, 4)))
def test_a_limited_domain_gives_the_generic_prices(domain, selling, auction):
    assert_as_generic(greedy(*ERRATIC, selling=selling, domain=domain), auction)


@mechkit.first_stage(minimises_cost=True)
def best_of_two(sets, bids, sign=1):
    return {min(range(len(bids))[:2], key=lambda agent: sign * bids[agent])}


@mechkit.create_instance
def still_uncovered(sets, solution):
    covered = everything(each for each, work in zip(sets, solution.workloads, strict=True) if work)
    return [each - covered for each in sets]


@pytest.mark.parametrize("rule", ["lazy cover", "erratic", "erratic, selling"])
@settings(seeded, max_examples=25)
@given(auction=auctions())
def test_as_a_second_stage(rule, auction):
    functions, lazy, selling = RULES[rule]
    mechanism = greedy(*functions, lazy, after=(best_of_two, still_uncovered), selling=selling)
    assert_as_generic(mechanism, auction, settings={"sign": -1 if selling else 1})


def test_a_long_lazy_run_pays_as_the_plain_one():
    rng = Random(0)
    sets = [set(rng.sample(range(150), 2)) for _ in range(130)]
    auction = Auction(sets, [rng.randint(1, 9) for _ in sets])
    lazy, plain = (mechkit.run(greedy(*COVER, lazy), auction, reserve=50, jobs=1) for lazy in (True, False))
    assert sum(lazy.workloads.values()) > 64  # so that not every step has a saved heap
    assert dict(lazy.payments) == dict(plain.payments)


def test_a_near_tie_is_settled_exactly():
    huge = 10**30
    one = greedy(lambda _: 1, lambda _, left, agent: left * (huge + agent), lambda *_: 0, lazy=True)
    assert list(mechkit.run(one, Auction(None, [1, 1])).payments.values()) == [0, Fraction(huge + 1, huge)]


def test_it_is_not_stable_and_no_stage_may_follow():
    assert [winners(COVER, SETS[:2], [bid, 2], False) for bid in (3, 5)] == [[0], [1, 0]]
    with pytest.raises(InputError, match="not stable"):
        greedy(*COVER, after=(greedy(*COVER), still_uncovered))


def test_operators_pay_as_with_the_generic_oracles():
    rule, other = greedy(*COVER, lazy=True), greedy(*KNAPSACK, name="other")
    for combined in (
        mechkit.scored(rule, [1, 2, 1, 3, 1]),
        mechkit.sum_of([rule, other]),
        mechkit.lottery([rule, other]),
    ):
        assert assert_as_generic(combined, SMALL, reserve=20, seed=1).total_payment > 0


def test_settings_reach_the_oracle_and_the_workers():
    rule = pickle.loads(pickle.dumps(greedy(*KNAPSACK, lazy=True, selling=True)))
    tight = assert_as_generic(rule, SMALL, settings={"capacity": 2})
    assert dict(tight.payments) != dict(mechkit.run(rule, SMALL).payments)
    assert dict(tight.payments) == dict(mechkit.run(rule, SMALL, settings={"capacity": 2}, jobs=2).payments)


def test_start_draws_the_same_lots_in_every_side_run():
    rule = greedy(lambda sets, rng: (rng.random(),), *ERRATIC[1:])
    totals = {assert_as_generic(rule, SMALL, seed=seed, reserve=30).total_payment for seed in range(4)}
    assert len(totals) > 1


@pytest.mark.parametrize("rule", ["lazy cover", "lazy knapsack, selling"])
def test_the_audit_passes(rule):
    functions, lazy, selling = RULES[rule]
    report = mechkit.audit(
        greedy(*functions, lazy, selling=selling, generator=random_cover), budget=1, timed=False
    )
    assert report.passed
    assert "greedy-side-runs" in str(report)


@pytest.mark.parametrize(
    ("weight", "selling"),
    [
        (lambda _, steps, agent: 1 + steps, False),
        (lambda _, steps, agent: 9 - steps, True),
        (lambda _, steps, agent: int(agent == 0 or steps > 0), False),
    ],
)
def test_a_broken_promise_stops_the_run(weight, selling):
    with pytest.raises(ContractError, match="lazy=True promises"):
        mechkit.run(
            greedy(lambda _: 0, weight, lambda _, steps, agent: steps + 1, True, selling=selling), SMALL
        )


def test_changing_a_shared_state_stops_the_run():
    shared = everything(SETS)
    with pytest.raises(ContractError, match="start must return a new state"):
        mechkit.run(greedy(lambda _: shared, newly_covered, cover_in_place), SMALL)


@pytest.mark.parametrize("value", [-1, None, float("nan"), UNBOUNDED])
def test_a_bad_weight_names_the_agent(value):
    with pytest.raises(ContractError, match=r"weight must return .* position 0"):
        mechkit.run(greedy(everything, lambda *_: value, cover), SMALL)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"two_sided": True}, "two_sided"), ({"domain": Domain(low=-1)}, "from 0"), ({"lazzy": 1}, "no option")],
)
def test_unfit_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        greedy(*COVER, **options)


def test_the_side_cannot_be_changed_afterwards():
    with pytest.raises(InputError, match="built with selling=False"):
        mechkit.run(mechkit.compose(greedy(*COVER), selling=True), SMALL)


@pytest.mark.parametrize("value", [True, np.True_, np.int64(2), 0.1])
def test_a_weight_may_be_any_kind_of_number(value):
    one = greedy(lambda _: 1, lambda _, left, agent: value if left else 0, lambda *_: 0, lazy=True)
    assert mechkit.run(one, {"a": 1, "b": 3}).payments["a"] == 3
