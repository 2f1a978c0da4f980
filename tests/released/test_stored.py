"""Files that a release wrote. The tests of `load` and of checkpoints open the other two in tests/stored."""

import shutil
from fractions import Fraction

import pytest

import mechkit
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"
BELOW_SEVEN_THIRDS = mechkit.compose(
    mechkit.first_stage(lambda problem, bids: [int(3 * bid < 7) for bid in bids], name="thirds")
)


@pytest.mark.parametrize(
    ("name", "problem"),
    [("problem-1.json", {"stocks": [2, 3], "demand": 1}), ("problem-literal-1.json", {1: (2, {3})})],
)
def test_a_problem_opens_whole(name, problem):
    agents = [mechkit.Agent("a", "1.000001", 9), mechkit.Agent("b", 5)]
    assert mechkit.read(STORED / name) == mechkit.Auction(problem, agents)


def test_a_searched_outcome_opens_whole():
    outcome = mechkit.load(STORED / "outcome-searched-1.json")
    assert dict(outcome.payments) == {"a": Fraction(7, 3), "b": 0}
    assert outcome.award("a").payment_error == Fraction(1, 10**18)


def test_a_searched_checkpoint_resumes(tmp_path, caplog):
    store = shutil.copy(STORED / "checkpoint-searched-1.jsonl", tmp_path)
    outcome = mechkit.run(BELOW_SEVEN_THIRDS, STORED / "problem-1.json", checkpoint=store)
    assert dict(outcome.payments) == {"a": Fraction(7, 3), "b": 0}
    assert "holds 1 agent" in caplog.text
