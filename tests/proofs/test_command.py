"""`mechkit prove`."""

import json
import sys

import pytest

RULES = """
import mechkit

@mechkit.first_stage
def runner_up(problem, bids):
    return {sorted(range(len(bids)), key=bids.__getitem__)[1]}

@mechkit.first_stage
def squares(problem, bids):
    return {min(range(len(bids)), key=lambda agent: bids[agent] * bids[agent])}
"""


@pytest.fixture
def bidders(file):
    return file("id,bid\nnorth,1\nsouth,2\nwe\x1b[2Jst,3\n", "bidders.csv")


@pytest.mark.parametrize(
    ("stage", "status", "words"),
    [("runner-up", 1, "<- only this bid differs"), ("squares", 3, "rules.py, line 10")],
)
def test_it_has_the_audits_exit_statuses(cli, file, bidders, stage, status, words):
    done = cli("prove", "--plugin", file(RULES, "rules.py"), "--first", stage, bidders)
    assert done.exit_code == status
    assert words in " ".join(done.stdout.split())
    assert "\x1b" not in done.stdout


def test_json_has_the_verdict_and_the_ratio(cli, bidders):
    done = cli("prove", "lowest-bid", bidders, "--set", "units=2", "--optimum", "lowest-bid", "--json")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["verdict"], document["ratio"]) == (0, "proved", "1")
    assert (
        document["cases"] >= 6
    )  # the orders of three bids, and from Python 3.13 some ties that a sort looks for
    assert [each["id"] for each in document["worst"]["bids"]][:2] == ["north", "south"]


def test_without_a_file_it_proves_generated_networks_on_networkx(cli):
    done = cli("prove", "mcpp", "--problems", "3")
    assert done.exit_code == 0
    assert done.stdout.startswith("Proof of mcpp (on networkx): 3 generated problems")


def test_a_missing_solver_names_the_extra(cli, bidders, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    done = cli("prove", "lowest-bid", bidders)
    assert done.exit_code == 2
    assert "mechkit-truthful[proof]" in done.stderr
