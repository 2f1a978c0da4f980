"""Where two sides and negative bids meet the older features."""

import logging
from fractions import Fraction

import pytest

import mechkit
from mechkit.core.composition.curves import Curves
from mechkit.core.operators import chance
from mechkit.core.operators.scoring import Scored
from mechkit.core.oracles import prohibitive
from mechkit.core.values import within
from mechkit.core.values.side import Side
from tests.meeting.markets import check_seeds

EXERCISED = (
    *("two-sided buyers", "two-sided sellers", "selling buyers", "buying sellers", "negative payments"),
    *("optimal", "lotteries", "searched", "reserves", "scores", "steps"),
)


@pytest.fixture(autouse=True)
def _without_notices(caplog):
    caplog.set_level(logging.ERROR, "mechkit")


@pytest.mark.parametrize("first", [0, pytest.param(150, marks=pytest.mark.slow)])
def test_each_payment_is_the_integral_of_its_model(first, tmp_path):
    seen = check_seeds(range(first, first + 150), tmp_path)
    assert min(seen[what] for what in EXERCISED) >= 5, seen


PLANTED = {
    "a buyer is priced as a seller": (Curves, "_of_its_side", lambda self, agent: self),
    "an agent's side is ignored": (Side, "of", lambda self, agent: self),
    "a buyer's curve begins at 0": (within, "origin_of", lambda domain: Fraction(0)),
    "a negative score shuts a buyer out": (Scored, "_origin", Fraction(0)),
    "bids cancel in a prohibitive one": (prohibitive, "total_size", sum),
    "only the sellers' lots are drawn anew": (chance, "Composition", type(None)),
}


@pytest.mark.parametrize("fault", PLANTED)
def test_it_fails_with_a_fault_put_in(fault, monkeypatch, tmp_path):
    monkeypatch.setattr(*PLANTED[fault])
    with pytest.raises((AssertionError, mechkit.ContractError)):
        check_seeds(range(150), tmp_path)
