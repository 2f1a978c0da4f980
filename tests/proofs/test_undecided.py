"""Whatever cannot be followed must end in undecided, at the user's line, and never in proved."""

import contextlib
import copy
import json
import math
import random
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

import numpy as np
import pandas as pd
import pytest

import mechkit
from mechkit import Domain, Solution
from mechkit_proofs import prove
from tests.proofs.rules import bidders, cheapest, proof_of

# Each is true only if the first bid is 17, or nearly so, where the rule below has its fault.
HIDDEN = {
    "float": lambda bids: float(bids[0]) == 17,
    "float factor": lambda bids: bids[0] * 0.5 == 8.5,
    "math": lambda bids: math.sqrt(bids[0] + 8) == 5,
    "text": lambda bids: str(bids[0]) == "17",
    "format": lambda bids: f"{bids[0]}" == "17",
    "hash": lambda bids: bids[0] in {17},
    "dict": lambda bids: {17: True}.get(bids[0], False),
    "cache": lambda bids: lru_cache(lambda all_bids: all_bids[0] == 17)(bids),
    "product": lambda bids: bids[0] * (bids[1] + 1) == 17 * (bids[1] + 1),
    "power": lambda bids: bids[0] ** 2 == 289,
    "sum of quotients": lambda bids: 1 / (bids[0] + 1) + 1 / (bids[1] + 1) == Fraction(1, 18),
    "numerator": lambda bids: bids[0].numerator == 17,
    "Fraction": lambda bids: Fraction(bids[0]) == 17,
    "Fraction's method": lambda bids: Fraction.__eq__(bids[0], 17),
    "Decimal": lambda bids: Decimal(17) == bids[0],
    "json": lambda bids: json.dumps(bids.integers[0]) == "17",
    "numpy floats": lambda bids: np.array(bids, dtype=float)[0] == 17,
    "numpy integers": lambda bids: np.array(bids.integers)[0] == 17 * bids.denominator,
    "numpy factor": lambda bids: bids.integers[0] * np.int64(2) == 34 * bids.denominator,
    "pandas integers": lambda bids: (pd.Series(bids.integers) * 10**7).argmin() == 1,
    "integers": lambda bids: bids.integers[0] == 17,
    "denominator": lambda bids: bids.denominator == 17,
    "mixed units": lambda bids: bids.integers[0] == 17 * bids[1] + 17,
    "integer division": lambda bids: bids.integers[0] / bids.denominator == 17,
    "int's method": lambda bids: int.bit_length(bids.integers[0]) == 5,
    "index": lambda bids: range(100)[: bids.integers[0]][-1:] == range(16, 17),
    "floor without an end": lambda bids: math.floor(bids[0]) == 5000,
    "type": lambda bids: type(bids[0]) is Fraction and bids[0] == 17,
    "whole profile": lambda bids: bids == mechkit.Bids((17, 0)),
}


def plainly(test, bids):
    return test(bids)


def with_except(test, bids):
    try:
        return test(bids)
    except:  # noqa: E722
        return False


def with_suppress(test, bids):
    with contextlib.suppress(BaseException):
        return test(bids)
    return False


@pytest.mark.parametrize("call", [plainly, with_except, with_suppress])
@pytest.mark.parametrize("name", HIDDEN)
def test_what_cannot_be_followed_is_undecided_at_the_users_line(name, call):
    proof = proof_of(lambda problem, bids: {int(call(HIDDEN[name], bids))}, 2)
    assert proof.verdict == "undecided"
    assert f"{__file__}, line " in proof.doubt


@pytest.mark.parametrize(
    "test",
    [
        lambda bids: bids[0] == 17,
        lambda bids: bids[0] in [3.5, 17.0],
        lambda bids: isinstance(bids[0], Fraction) and math.isfinite(bids[0]) and bids[0] == 17,
        lambda bids: bids.integers[0] == 17 * bids.denominator,
        lambda bids: bids.cost([0.5, 0]) == Fraction(17, 2),
        lambda bids: bids.replace(1, bids[0] * 2).total([0, 1]) == 51,
        lambda bids: np.array(bids).dot([2, 0]) == 34,
        lambda bids: 1 / (bids[0] + 1) == Fraction(1, 18),
        lambda bids: round(min(bids[0], 20) + Fraction(1, 2)) == 18 and bids[0] <= 17,
        lambda bids: copy.deepcopy(bids)[0] == 17,
        lambda bids: divmod(36, bids[0] + 1) == (2, 0),
        lambda bids: divmod(min(bids[0], 20), 5) == (3, 2),
    ],
)
def test_the_same_fault_is_found_where_it_can_be_followed(test):
    proof = proof_of(lambda problem, bids: {int(test(bids))}, 2)
    assert proof.verdict == "refuted"
    assert {17, Fraction(7, 2)} & set(proof.witness.fault.bids)


@pytest.mark.parametrize("factor", [1, 10**30])
def test_a_number_added_to_the_integers_is_followed_only_if_it_merely_breaks_ties(factor):
    def rule(problem, bids):
        weights = [factor * bid + 3 * at for at, bid in enumerate(bids.integers)]
        return {cheapest(weights)}

    assert proof_of(rule).verdict == ("undecided" if factor == 1 else "proved")


def test_a_rule_that_keeps_a_bid_is_undecided():
    last = []

    def remembers(problem, bids):
        has_risen = bool(last) and bids[0] > last[-1] + 100
        last.append(bids[0])
        return {1 if has_risen else cheapest(bids)}

    assert "keeps a bid" in proof_of(remembers).doubt
    assert all(
        bid >= 0 and float(bid) < 1000 for bid in last
    )  # what it kept acts as a plain number afterwards


def test_a_solution_that_carries_a_bid_is_not_proved():
    first = mechkit.first_stage(lambda problem, bids: Solution(set(), bids[0]))
    instance = mechkit.create_instance(lambda problem, solution: solution.detail)
    second = mechkit.second_stage(lambda bid, bids: [0] if bid == 17 else [])
    assert prove(mechkit.compose(first, instance, second), bidders(2)).verdict == "undecided"


@pytest.mark.parametrize("draw", [random.random, np.random.random])
def test_a_rule_that_draws_from_a_global_generator_is_undecided(draw):
    assert "rng" in proof_of(lambda problem, bids: {cheapest(bids) if draw() > 1e-12 else 0}).doubt


def test_a_rule_that_changes_from_run_to_run_is_undecided():
    calls = []

    def alternates(problem, bids):
        calls.append(None)
        return {len(calls) % 2}

    assert "does not repeat" in proof_of(alternates).doubt


def test_a_loop_over_ever_higher_amounts_is_undecided_without_a_domain():
    def doubling(problem, bids):
        level = 1
        while level < bids[0]:
            level *= 2
        return [int(level <= 8)]

    assert "ever more amounts" in proof_of(doubling, 1).doubt
    assert proof_of(doubling, 1, domain=Domain(high=10**6)).verdict == "proved"


def test_workloads_that_vary_smoothly_are_undecided():
    def share(problem, bids):
        return [1 / (1 + bid) for bid in bids]

    assert "continuous" in proof_of(share, continuous=True).doubt
    assert proof_of(share, divisible=True).verdict == "undecided"


def test_a_rule_that_refuses_some_bids_is_undecided():
    def fussy(problem, bids):
        if bids[0] > 100:
            raise mechkit.InputError("too dear")
        return {cheapest(bids)}

    assert "too dear" in proof_of(fussy).doubt


@pytest.mark.parametrize("detail", [lambda: np.zeros(2), object])
def test_a_detail_that_cannot_be_compared_is_undecided(detail):
    first = mechkit.first_stage(lambda problem, bids: Solution(set(), detail()))
    instance = mechkit.create_instance(lambda problem, solution: None)
    whole = mechkit.compose(first, instance, mechkit.second_stage(lambda instance, bids: []))
    assert "== can compare" in prove(whole, bidders(2)).doubt


def test_rounding_to_the_domains_own_steps_changes_nothing():
    proof = proof_of(
        lambda problem, bids: {cheapest([round(bid, 2) for bid in bids])}, domain=Domain(step=0.01)
    )
    assert proof.verdict == "proved"
