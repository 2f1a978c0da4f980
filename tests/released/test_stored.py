"""Files that a release wrote. The tests of `load` and of checkpoints open the other two in tests/stored."""

import re
import shutil
from fractions import Fraction

import pytest

import mechkit
from tests.support import ROOT, SAMPLE, capped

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


HIGHEST = mechkit.compose(
    mechkit.first_stage(lambda _, bids: {max(range(3), key=bids.__getitem__)}, name="highest"), selling=True
)
SUM = mechkit.sum_of({capped("x", 5): 1, capped("y", 8): 2})
RUNS = {
    "lottery": ("mcpp-lottery", SAMPLE, {"seed": 3, "reserve": 20}),
    "exact": ("mcpp-exact", SAMPLE, {"settings": {"time_limit": "50"}}),
    "sum": (SUM, mechkit.Auction(None, [1] * 6), {}),
    "selling": (HIGHEST, mechkit.Auction(None, [10, 7, 3]), {"reserve": 8}),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_checkpoint_without_the_mechanisms_digest_resumes(name, tmp_path, caplog):
    mechanism, source, options = RUNS[name]
    store = shutil.copy(STORED / f"checkpoint-{name}-1.jsonl", tmp_path)
    for has_to_be_checked in (name in ("lottery", "sum"), False):
        caplog.clear()
        resumed = mechkit.run(mechanism, source, checkpoint=store, **options)
        assert ("resuming" in caplog.text, "each curve is checked" in caplog.text) == (
            True,
            has_to_be_checked,
        )
        assert resumed == mechkit.run(mechanism, source, **options)


def test_such_a_checkpoint_is_refused_under_other_weights(tmp_path):
    store = shutil.copy(STORED / "checkpoint-sum-1.jsonl", tmp_path)
    with pytest.raises(mechkit.InputError, match="other thresholds"):
        mechkit.run(mechkit.sum_of({capped("x", 5): 2, capped("y", 8): 1}), RUNS["sum"][1], checkpoint=store)


def described_run(store):
    """It has all that a description holds: operators, weights, a draw, a side and a setting. Its stage is searched."""
    floats = mechkit.first_stage(
        lambda _, bids: {max(range(3), key=lambda at: float(bids[at]))}, name="floats"
    )
    drawn = mechkit.lottery(
        {mechkit.sum_of({mechkit.compose(floats, selling=True): 2, HIGHEST: 1}): "1/4", HIGHEST: "3/4"}
    )
    mechanism = mechkit.compose(drawn, name="described", variant=lambda own, problem, terms=None: own)
    settings = {"terms": {"rates": [1, Fraction(1, 3), 0.5], "closed": {"b", "a"}}}
    return mechkit.run(
        mechanism, mechkit.Auction(None, [10, 7, 3]), seed=1, settings=settings, checkpoint=store
    )


def test_a_checkpoint_with_the_mechanisms_digest_resumes(tmp_path, caplog):
    outcome = described_run(shutil.copy(STORED / "checkpoint-described-1.jsonl", tmp_path))
    assert outcome.expected_payments["1"] == Fraction(3 * 7 + 3 * 7, 4)
    assert ("holds 2 agents" in caplog.text, "each curve is checked" in caplog.text) == (True, False)


@pytest.mark.parametrize("name", ["lottery", "selling"])
def test_an_outcome_opens_whole_and_is_still_what_a_run_writes(name, tmp_path):
    mechanism, source, options = RUNS[name]
    stored = STORED / f"outcome-{name}-1.json"
    mechkit.load(stored).save(tmp_path / "again.json")
    mechkit.run(mechanism, source, output=tmp_path / "fresh.json", **options)
    # The stored files have no record of what the run was given.
    fresh = re.sub(r'(?ms)^ "version": .*?^ "inputs": \[.*?\],\n', "", (tmp_path / "fresh.json").read_text())
    assert (tmp_path / "again.json").read_text() == fresh == stored.read_text()
