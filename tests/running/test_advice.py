"""What a run says about the commonest slips in a new stage."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import mechkit
from mechkit.running import plan
from mechkit.text import readable

BIDS = {"a": 3, "b": 9, "c": 5}


def run(function, bids=BIDS, **options):
    return mechkit.run(mechkit.compose(mechkit.first_stage(function)), bids, **options)


@pytest.mark.parametrize("function", [np.log, np.sqrt, np.isfinite])
def test_numpy_on_fractions_is_told_to_take_floats(function):
    with pytest.raises(mechkit.ContractError, match=r"np.array\(bids, dtype=float\)"):
        run(lambda problem, bids: {int(np.argmin(function(np.array(bids))))})


def test_an_array_of_all_positions_gets_advice_about_sets_and_none_about_the_side():
    with pytest.raises(mechkit.ContractError, match="To name the chosen agents, return a set") as refusal:
        run(lambda problem, bids: np.argsort(np.array(bids, dtype=float)))
    assert "selling=True" not in str(refusal.value)


def test_positions_that_pass_for_monotone_workloads_get_a_notice(caplog):
    run(lambda problem, bids: np.arange(3), reserve=10)
    assert "return a set" in caplog.text


def test_a_loop_hears_once_that_a_stage_cannot_be_traced(caplog):
    for _ in range(3):
        run(lambda problem, bids: {int(np.argmin(np.array(bids, dtype=float)))})
    assert caplog.text.count("found by search") == 1


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (7 + Fraction(1, 2**130), "about 7"),
        (Fraction(10**129 + 1), "about 1.0000000e+129"),
        (Fraction(1, 3 * 10**100), "about 3.3333333e-101"),
        (Fraction(10**30 + 1), str(10**30 + 1)),
    ],
)
def test_a_long_amount_is_rounded_for_people(amount, text):
    assert readable(amount) == text


def test_a_summary_has_no_payment_of_130_digits():
    weight = 1 + Fraction(1, 2**130)
    outcome = run(lambda problem, bids: {0} if bids[0] <= weight * bids[1] else {1})
    assert outcome.payments["a"] == 9 * weight
    assert max(map(len, str(outcome).split())) < 30


@pytest.mark.parametrize(
    ("seconds", "is_optimal", "is_told"), [(100, False, True), (1, False, False), (100, True, False)]
)
def test_a_plain_stage_that_will_take_minutes_is_pointed_to_the_builders(
    seconds, is_optimal, is_told, monkeypatch, caplog
):
    clock = itertools.count(0, seconds)
    monkeypatch.setattr(plan, "time", type("Clock", (), {"perf_counter": lambda: next(clock)}))
    stage = mechkit.first_stage(
        lambda problem, bids: set(sorted(range(3), key=bids.__getitem__)[:2]), minimises_cost=is_optimal
    )
    mechkit.run(mechkit.compose(stage), BIDS, jobs=1)
    assert caplog.text.count("mechkit_greedy.greedy") == is_told


def test_the_audit_of_a_rule_that_is_not_monotone_names_the_guide():
    second = mechkit.first_stage(lambda problem, bids: {sorted(range(3), key=bids.__getitem__)[1]})
    assert "not-monotone.md" in repr(mechkit.audit(mechkit.compose(second), BIDS, budget=1))
    assert "not-monotone.md" not in repr(mechkit.audit("first-price", BIDS, budget=1))
