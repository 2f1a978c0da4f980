import dataclasses
import json
import shlex

import pytest

import mechkit
from mechkit import Auction
from tests.support import ROOT, SAMPLE


@dataclasses.dataclass
class Shelf:
    sizes: tuple[int, ...]


def dearest(problem, bids):
    return {max(range(len(bids)), key=bids.__getitem__)}


@pytest.mark.parametrize("problem", [None, {"a": [1, 2.5]}, {1: (2, {3})}, Shelf((1, 2))])
def test_a_witness_that_is_no_graph_is_saved_and_read_back(problem, tmp_path):
    stage = mechkit.first_stage(dearest, takes=type(problem))
    mechanism = mechkit.compose(
        stage, generator=lambda rng, size: Auction(problem, rng.sample(range(99), size))
    )
    mechkit.audit(mechanism, budget=0.5, timed=False).save_witness(tmp_path / "w.json")
    again = mechkit.audit(mechanism, tmp_path / "w.json", timed=False)
    assert again.findings["monotone"].witness.auction.problem == problem


def test_checks_that_met_nothing_are_marked_vacuous():
    idle = mechkit.compose(mechkit.first_stage(lambda problem, bids: {}))
    report = mechkit.audit(idle, Auction(None, [1, 2]))
    assert (report.passed, report.verdict) == (False, "inconclusive")
    assert {finding.status for finding in report.findings.values()} == {"vacuous", "skipped"}
    assert "VACUOUS" in str(report)
    assert "INCONCLUSIVE: it met no telling case" in str(report)


def test_a_seed_repeats_an_audit_and_a_larger_budget_does_more():
    one, same, more = (mechkit.audit("gtsp", budget=budget, timed=False) for budget in (0.2, 0.2, 0.6))
    assert one.findings == same.findings
    assert more.agents > one.agents


def test_a_fault_at_a_rivals_exact_bid_is_found():
    @mechkit.first_stage
    def rewards_a_tie(problem, bids):
        return [int(list(bids).count(bid) > 1) for bid in bids]

    fault = mechkit.audit(mechkit.compose(rewards_a_tie), Auction(None, [1234567, 7654321])).witness.fault
    assert fault.workloads == (0, 1)


def test_a_file_is_audited(cli):
    result = cli("audit", "rpp", SAMPLE, "--ignore-directions", "--agents", "back-lane,wharf", "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["passed"], document["agents"]) == (0, True, 2)


def test_a_replay_keeps_the_input_options(cli, file):
    rows = "u,v,price,directed\na,b,1,1\na,b,1,1\nb,a,1,1\nx,y,1,0\n"
    found = cli("audit", "mixed1", file(rows), "--bid", "price", "--largest-component", "--json")
    replayed = cli(*shlex.split(json.loads(found.stdout)["replay"])[1:])
    assert (found.exit_code, replayed.exit_code) == (1, 1)


def test_the_example_without_a_graph_passes(cli):
    result = cli("audit", "standby", "--plugin", ROOT / "examples" / "standby.py", "--budget", 1)
    assert result.exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["gtsp", "--budget", "0"], "positive number"),
        (["gtsp", "--probe", "1"], "need a FILE"),
        (["mcpp", SAMPLE, "--probe", "1/0"], "divides by zero"),
        (["mcpp", SAMPLE, "--save-witness", SAMPLE], "it is an input"),
        (["gtsp", "--plugin", "absent.py"], "no such Python file"),
        (["gtsp", "--block", "gtsp"], "Not loaded: 'gtsp'"),
        (["gtsp", "--block", "gtps"], "Did you mean 'gtsp'"),
    ],
)
def test_bad_usage(cli, arguments, complaint):
    result = cli("audit", *arguments)
    assert result.exit_code == 2
    assert complaint in result.stderr


def test_a_mechanism_without_a_generator_says_what_to_do():
    with pytest.raises(mechkit.InputError, match="pass generator="):
        mechkit.audit(mechkit.compose(mechkit.first_stage(dearest)))


def few_bids(rng, size):
    return Auction(None, rng.sample(range(1, 99), size))


def test_one_fault_is_one_finding_that_shows_both_profiles_their_winners_and_the_curve():
    report = mechkit.audit(mechkit.compose(mechkit.first_stage(dearest), generator=few_bids), budget=0.3)
    (failure,) = report.failures
    witness = failure.witness
    for bid, (bids, workloads) in zip(witness.fault.bids, witness.profiles, strict=True):
        assert bids[witness.position] == bid
        assert {at for at, work in enumerate(workloads) if work} == dearest(None, bids)
    assert witness.curve.workloads == (0, 1)
    for text in (str(report), report._repr_html_()):
        assert text.count("Winners when it bids") == 2
        assert "Its workload curve" in text
    assert "<svg" in report._repr_html_()


def test_selling_is_advised_only_where_it_would_pass():
    def median(problem, bids):
        return {sorted(range(len(bids)), key=bids.__getitem__)[len(bids) // 2]}

    for rule, is_advised in ((dearest, True), (median, False)):
        report = mechkit.audit(mechkit.compose(mechkit.first_stage(rule), generator=few_bids), budget=0.3)
        assert not report.passed
        assert ("selling=True" in str(report)) == is_advised


def test_a_pass_says_how_many_auctions_it_rests_on():
    mechanism = mechkit.compose(mechkit.first_stage(dearest), generator=few_bids, selling=True)
    report = mechkit.audit(mechanism, budget=0.3)
    assert 0 < report.broad_auctions < report.auctions
    assert f"No violation was found in {report.auctions} auctions, and nothing is known of any" in str(report)


def test_names_stay_text_in_the_notebook_view():
    report = mechkit.audit(
        mechkit.compose(mechkit.first_stage(dearest)), Auction(None, {"<i>": 1, "<i>b": 2})
    )
    assert "&lt;i&gt;" in report._repr_html_()
    assert "<i>" not in report._repr_html_()
