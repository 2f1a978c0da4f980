"""The checks that run only when a user asks for them."""

import runpy
import shlex

import pytest

import mechkit
from mechkit import Auction, InputError
from tests.support import ROOT

TRADERS = Auction({"side": ["buy", "buy", "sell", "sell"]}, [9, 7, 2, 4])
BUYERS = {"a": 10, "b": 7, "c": 3}
SELLERS = Auction(([6, 4, 5, 2], 20), [3, 4, 9, 8])
SHARE = runpy.run_path(str(ROOT / "examples/gallery/budget_feasible.py"))["mechanism"]


@mechkit.first_stage
def posted_price(problem, bids):
    return {agent for agent, bid in enumerate(bids) if bid <= 5}


@mechkit.first_stage
def knapsack(problem, bids):
    """The bids of the winners fit the budget, but their payments need not."""
    values, left = problem
    winners = set()
    for seller in sorted(range(len(bids)), key=lambda seller: bids[seller] / values[seller]):
        left -= bids[seller]
        if left < 0:
            break
        winners.add(seller)
    return winners


@pytest.mark.parametrize(
    ("mechanism", "source", "ask", "status"),
    [
        ("double-vcg", TRADERS, "budget-balance", "failed"),
        ("trade-reduction", TRADERS, "budget-balance", "passed"),
        (mechkit.compose(knapsack), SELLERS, "within-budget=20", "failed"),
        (SHARE, SELLERS, "within-budget=20", "passed"),
        ("double-vcg", TRADERS, "pair-lies", "failed"),
        ("second-price", BUYERS, "pair-lies", "passed"),
        ("second-price", BUYERS, "pair-lies-in-sum", "failed"),
        (mechkit.compose(posted_price), SELLERS, "pair-lies-in-sum", "passed"),
    ],
)
def test_each_check_tells_mechanisms_apart(mechanism, source, ask, status):
    name = ask.partition("=")[0]
    report = mechkit.audit(mechanism, source, checks=ask)
    assert report.verdict == report.findings[name].status == status
    if witness := report.findings[name].witness:
        again = mechkit.audit(
            mechanism, witness.auction, checks=ask, agents=[witness.agent], probes=witness.fault.bids
        )
        assert again.findings[name].status == "failed"


@pytest.mark.parametrize("seed", range(4))
def test_generated_auctions_show_a_side_payment(seed):
    report = mechkit.audit("second-price", checks="pair-lies-in-sum", seed=seed, timed=False)
    assert report.findings["pair-lies-in-sum"].status == "failed"


def test_none_runs_unless_it_is_asked_for():
    report = mechkit.audit("double-vcg", TRADERS)
    assert report.passed
    assert not {"budget-balance", "within-budget", "pair-lies", "pair-lies-in-sum"} & report.findings.keys()


@pytest.mark.parametrize(
    ("mechanism", "source", "ask", "doubt"),
    [
        ("second-price", BUYERS, "budget-balance", "does not apply"),
        ("second-price", BUYERS, "within-budget=5", "does not apply"),
        (mechkit.compose(posted_price), Auction(None, [3]), "pair-lies", "no telling case"),
    ],
)
def test_a_check_that_shows_nothing_is_no_pass(mechanism, source, ask, doubt):
    report = mechkit.audit(mechanism, source, checks=[ask])
    assert report.verdict == "inconclusive"
    assert doubt in report.doubt


@pytest.mark.parametrize(
    "options",
    [
        {"checks": "within-budget"},
        {"checks": "within-budget=much"},
        {"checks": "pair-lies=2"},
        {"checks": "monotone"},
        {"checks": "no-such-check"},
        {"checks": ["within-budget=1", "within-budget=2"]},
        {"checks": {"within-budget": 2}},
        {"checks": "within-budget=9", "pay_obliged": True, "reserve": 20},
    ],
)
def test_a_bad_request_is_refused(options):
    with pytest.raises(InputError, match="check"):
        mechkit.audit("lowest-bid", BUYERS, **options)


@pytest.mark.parametrize(
    ("mechanism", "ask"),
    [
        ("double-vcg", "budget-balance"),
        ("second-price", "pair-lies-in-sum"),
        ("lowest-bid", "within-budget=3"),
    ],
)
def test_the_printed_command_replays_the_witness(mechanism, ask, cli, tmp_path):
    found = cli(
        "audit", mechanism, "--checks", ask, "--budget", "1", "--save-witness", tmp_path / "witness.csv"
    )
    assert found.exit_code == 1
    again = cli(*shlex.split(found.stdout.partition("Replay: mechkit ")[2]))
    assert again.exit_code == 1
    assert f"{ask.partition('=')[0]}: take agent" in again.stdout
