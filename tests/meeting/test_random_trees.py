"""Where features meet: random trees of operators, on both sides, under random options."""

import logging

import attrs
import pytest

import mechkit
from mechkit.core.composition.algorithm import Composition
from mechkit.core.mechanisms import resolving
from mechkit.core.operators.operator import Operator
from mechkit.core.operators.switch import Switch
from mechkit.core.values import bidding
from mechkit.core.values.bidding import Bidding
from mechkit.core.values.terms import Terms
from mechkit.preparing import fitness
from mechkit.running import fingerprint
from tests.meeting.cases import check_seeds

EXERCISED = (
    "buying",
    "selling",
    "refused",
    "modelled",
    "winners",
    "winning owners",
    "lies",
    "divisible",
    "continuous",
    "highs",
    "lows",
    "steps",
    "scores",
    "priors",
    "plans",
    "rivals",
    "barred rivals",
    "barred owners",
    "withdrawals",
    "operators",
    "rules",
    "builders",
)


@pytest.fixture(autouse=True)
def _without_notices(caplog):
    caplog.set_level(logging.ERROR, "mechkit")


@pytest.mark.parametrize("first", [0, pytest.param(160, marks=pytest.mark.slow)])
def test_each_case_is_right_or_is_refused_for_the_reason_that_its_model_gives(first, tmp_path):
    seen = check_seeds(range(first, first + 160), tmp_path)
    assert min(seen[what] for what in (*EXERCISED, "checkpoints resumed", "checkpoints refused")) >= 5, seen


def forgetting_the_description(usual):
    return lambda *given: attrs.evolve(usual(*given), mechanism="")


def as_if_not_obliged(usual):
    return lambda agent, terms: usual(agent, attrs.evolve(terms, obliged=0))


def ignoring_low(usual):
    def bidding_of(*given):
        made = usual(*given)
        lowest = [buyer for buyer in made.barred if made.bids[buyer] == made.terms[buyer].domain.low]
        return attrs.evolve(made, bids=made.bids.replace_all(dict.fromkeys(lowest, 0)))

    return bidding_of


def of_the_drawn_part(usual):
    return property(lambda self: getattr(self, "picked", self.parts[0]).untruthful_payments)


PLANTED = {
    "a switch keeps a buyer's sign": (
        Switch,
        "factors",
        lambda usual: property(lambda self: self.weights or (-1, 1)),
    ),
    "a switch trusts its parts as declared": (Switch, "prepared", lambda usual: lambda self, roster: self),
    "a sum drops a part's payment rule": (Operator, "payment_rule", lambda usual: lambda self: None),
    "an unfit variant pays by owner": (fitness, "unfit_for_owners", lambda usual: lambda rule: ""),
    "a curve ignores the floor": (Terms, "applied_to", lambda usual: Terms.cut_at_the_rival),
    "an owner's barred bid is seen as 0": (bidding, "_bid_for_jointly", lambda usual: lambda auction: set()),
    "a barred rival is dropped from obliged work": (bidding, "_with_offers_that_count", as_if_not_obliged),
    "a barred buyer is priced as 0": (Bidding, "of", ignoring_low),
    "a whole that is optimal is paid by steps": (Composition, "_is_optimal_on_steps", lambda usual: False),
    "a lottery is asked for its drawn part": (Operator, "untruthful_payments", of_the_drawn_part),
    "a domain clamps the plan": (resolving, "ANY_BID", lambda usual: mechkit.Domain(low=2)),
    "a checkpoint ignores weights and settings": (fingerprint.Fingerprint, "of", forgetting_the_description),
}


@pytest.mark.parametrize(
    ("fault", "first"), list(zip(PLANTED, [9, 60, 10, 2, 15, 75, 155, 7, 8, 25, 80, 0], strict=True))
)
def test_it_fails_with_a_fault_put_back(fault, first, monkeypatch, tmp_path):
    """On one of the seeds above. The `first` to try only saves time."""
    holder, name, broken = PLANTED[fault]
    monkeypatch.setattr(holder, name, broken(getattr(holder, name)))
    with pytest.raises((AssertionError, mechkit.ContractError)):
        check_seeds([*range(first, 160), *range(first)], tmp_path)
