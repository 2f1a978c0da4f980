"""A stage's further parameters are settings."""

import sys
from fractions import Fraction
from functools import partial

import attrs
import pytest

import mechkit
from mechkit import Auction

BIDS = Auction(None, [1, 2, 3, 4])


def cheapest(problem, bids, count):
    return set(sorted(range(len(bids)), key=bids.__getitem__)[:count])


def test_a_setting_reaches_each_stage_that_has_it():
    stage = mechkit.first_stage(cheapest)
    for mechanism, price in ((mechkit.compose(stage), 3), (mechkit.sum_of([stage, stage]), 6)):
        assert mechanism.settings == ["count"]
        assert mechkit.run(mechanism, BIDS, settings={"count": "2"}).payments["1"] == price
    assert mechkit.audit(mechkit.compose(stage), BIDS, settings={"count": 2}).passed
    with pytest.raises(
        mechkit.InputError, match="'cheapest' needs the setting count: pass --set count=VALUE"
    ):
        mechkit.run(mechkit.compose(stage), BIDS)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"plain": "2.5"}, Fraction(5, 2)),
        ({"plain": 0.1}, Fraction(1, 10)),
        ({"plain": "1/3,2"}, [Fraction(1, 3), 2]),
        ({"plain": "north"}, "north"),
        ({"text": "007"}, "007"),
        ({"flag": "false"}, False),
        ({"rough": "0.1"}, 0.1),
        ({"several": "3"}, [3]),
    ],
)
def test_a_value_is_read_as_its_parameter_means_it(given, meant):
    seen = {}

    def stage(problem, bids, plain=None, text="", flag=True, rough: float = 0, several=()):
        seen.update(locals())
        return {}

    mechkit.run(mechkit.compose(mechkit.first_stage(stage)), BIDS, settings=given)
    (name,) = given
    assert (seen[name], type(seen[name])) == (meant, type(meant))


def test_a_variant_keeps_the_say_over_its_own_setting():
    def variant(own, problem, count=1):
        return attrs.evolve(own, first=mechkit.first_stage(partial(cheapest, count=int(count) + 1)))

    mechanism = mechkit.compose(mechkit.first_stage(partial(cheapest, count=1)), variant=variant)
    assert mechkit.run(mechanism, BIDS, settings={"count": "2"}).payments["1"] == 4


DEFERRED = """
def cheapest(problem: OnlyForTypeCheckers, bids: Undefined, count: int, label: str, other: Undefined = 0):
    assert label == "7"
    return set(sorted(range(len(bids)), key=bids.__getitem__)[:count])

def variant(own: Undefined, problem: Undefined, unused: Undefined = 0) -> Undefined:
    return own
"""


def test_an_annotation_may_name_what_is_not_defined():
    """From Python 3.14 that needs no import from the future."""
    space = {}
    exec(DEFERRED if sys.version_info >= (3, 14) else f"from __future__ import annotations{DEFERRED}", space)
    mechanism = mechkit.compose(mechkit.first_stage(space["cheapest"]), variant=space["variant"])
    assert mechkit.run(mechanism, BIDS, settings={"count": "2", "label": "7"}).total_payment == 6
