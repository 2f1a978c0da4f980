"""The audit must be able to fail, and for the right reason."""

import shlex
from functools import cache

import pytest

import mechkit
from mechkit.testing import check_mechanism, check_oracle, check_stage
from tests.auditing import faults
from tests.support import rebid, workload_at

HYPOTHESES = ["a1-integral", "a1-monotone", "a1-stable", "a2-binary", "a2-monotone"]
FAULTS = {
    # name: (the check that must fail, checks that must not)
    "unstable": ("a1-stable", ["a1-integral", "a1-monotone", "a2-binary", "a2-monotone"]),
    "no_tie_rule": ("a1-stable", ["a1-integral", "a1-monotone", "a2-binary", "a2-monotone", "feasible"]),
    "fractional": ("a1-integral", ["a1-monotone", "a2-binary", "feasible"]),
    "rising_first": ("a1-monotone", ["a1-integral", "a2-binary", "a2-monotone"]),
    "crashing": ("runs", [*HYPOTHESES, "feasible"]),
    "edge_twice": ("a2-binary", ["a1-integral", "a1-monotone", "a1-stable"]),
    "rising_second": ("a2-monotone", ["a1-integral", "a1-monotone", "a1-stable", "a2-binary"]),
    "shortcuts": ("monotone", ["a1-integral", "feasible"]),
    "first_off": ("a1-oracle:one-unit-high", [*HYPOTHESES, "monotone", "a1-oracle:newton"]),
    "replacement_off": ("a1-oracle:wrong-replacement", [*HYPOTHESES, "monotone", "a1-oracle:newton"]),
    "second_off": ("a2-oracle:second-off", [*HYPOTHESES, "monotone", "a2-oracle:two-solves"]),
    "second_a_hair_off": ("a2-oracle:second-a-hair-off", [*HYPOTHESES, "monotone", "a2-oracle:two-solves"]),
    "pay_your_bid": ("truthful", [*HYPOTHESES, "monotone", "no-loss", "feasible"]),
    "entry_fee": ("no-loss", [*HYPOTHESES, "monotone", "truthful", "feasible"]),
    "narrow_window": ("a1-monotone", ["a1-integral", "a2-binary", "a2-monotone"]),
    "large_only": ("monotone", ["a1-integral", "a2-binary", "a2-monotone"]),
    "thirty_only": ("monotone", ["a1-integral", "a2-binary", "a2-monotone"]),
    "fractions_only": ("a1-monotone", ["a1-integral", "a2-binary", "a2-monotone"]),
    "by_denominator": ("a1-stable", ["a1-integral", "a2-binary", "a2-monotone"]),
    "in_floats": ("a1-oracle:newton", [*HYPOTHESES, "monotone"]),
    "no_join": ("feasible", [*HYPOTHESES, "monotone", "truthful"]),
}


@cache
def report_of(name):
    """A part of the default budget must be enough."""
    budget = 2 if name in ("thirty_only", "in_floats") else 1
    return mechkit.audit(getattr(faults, name), budget=budget, timed=False)


@pytest.mark.parametrize("name", FAULTS)
def test_planted_fault_is_caught_by_the_right_check(name):
    guilty, innocent = FAULTS[name]
    failed = {finding.check for finding in report_of(name).failures}
    assert guilty in failed
    assert not failed & set(innocent)


def test_a_witness_is_small_and_its_gain_is_real():
    witness = report_of("pay_your_bid").witness
    (cost, lie), utilities = witness.fault.bids, []
    for bid, workload in zip((cost, lie), witness.fault.workloads, strict=True):
        award = mechkit.run(faults.pay_your_bid, rebid(witness.auction, witness.position, bid)).award(
            witness.agent
        )
        assert award.workload == workload
        utilities.append(award.payment - cost * workload)
    assert utilities[1] - utilities[0] == witness.fault.gain > 0
    assert len(witness.auction.agents) <= 2


def test_shortcuts_really_give_more_work_for_a_higher_bid():
    witness = report_of("shortcuts").witness
    low, high = (
        workload_at(faults.shortcuts, witness.auction, witness.position, bid) for bid in witness.fault.bids
    )
    assert witness.fault.bids[0] < witness.fault.bids[1]
    assert low < high


def test_the_printed_commands_replay_the_violation(cli, tmp_path):
    # Only this mechanism is taken from the file, since the wrong oracles must not be registered.
    script = tmp_path / "my script.py"
    script.write_text("from tests.auditing.faults import pay_your_bid")
    for extra in ([], ["--save-witness", tmp_path / "the witness.csv"]):
        found = cli("audit", "pay-your-bid", "--plugin", script, "--budget", 2, *extra)
        replayed = cli(*shlex.split(found.stdout.partition("Replay: mechkit ")[2].splitlines()[0]))
        assert (found.exit_code, replayed.exit_code) == (1, 1)
        assert "truthful: take agent" in replayed.stdout
    assert "pay-your-bid: 1 of " in replayed.stdout


@pytest.mark.parametrize(
    ("check", "complaint"),
    [
        (lambda: check_stage(faults.path_tree), "a1-stable: take agent"),
        (lambda: check_stage(faults.dearest_join, within=faults.rising_second), "a2-monotone: take agent"),
        (
            lambda: check_oracle(faults.first_off.oracles[0], within="gtsp"),
            "a1-oracle:one-unit-high: take agent",
        ),
        (lambda: check_oracle(faults.first_off.oracles[0], within="rpp"), "nothing was checked"),
        (lambda: check_mechanism(faults.pay_your_bid), "truthful: take agent"),
        (lambda: check_stage(faults.like(faults.mst, "idle")(lambda network, bids: {})), "no telling case"),
    ],
)
def test_the_pytest_checks_fail_too(check, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check()
