import json
from fractions import Fraction

import pytest

import mechkit
from tests.brute_force import goals, optimum
from tests.support import SAMPLE, auction_of


def test_rows_hold_what_run_gives_and_the_ratio_to_the_optimum():
    names, terms = ["gtsp", "double-tree", "gtsp-exact"], {"reserve": 20, "ignore_directions": True}
    comparison = mechkit.compare(SAMPLE, names, **terms)
    assert [row.mechanism for row in comparison] == names
    for row in comparison:
        outcome = mechkit.run(row.mechanism, SAMPLE, **terms)
        best = optimum(outcome.auction, **goals("gtsp", outcome.auction.problem))
        assert (row.cost, row.ratio, row.payment) == (
            outcome.cost,
            outcome.cost / best,
            outcome.total_payment,
        )
        assert (row.overpayment, row.monopolists) == (outcome.overpayment, len(outcome.monopolists))
    assert list(comparison.to_pandas()["cost"]) == [float(row.cost) for row in comparison]


def test_the_optimum_of_another_problem_does_not_count():
    comparison = mechkit.compare(SAMPLE, "gtsp", "mst", "rpp-exact", ignore_directions=True)
    assert [row.ratio for row in comparison] == [None, 1, 1]
    assert "A ratio needs the optimum" in str(comparison)


def test_a_given_optimum_counts_and_a_wrong_one_is_pointed_out():
    assert mechkit.compare(SAMPLE, "mcpp", optimum=60)["mcpp"].ratio == Fraction(6, 5)
    assert "mcpp costs less than the optimum of 80" in str(mechkit.compare(SAMPLE, "mcpp", optimum=80))


def test_a_tour_that_costs_nothing_has_ratio_one():
    assert mechkit.compare(auction_of([(0, 1, 0)]), "gtsp", "gtsp-exact")["gtsp"].ratio == 1


def test_the_table_marks_what_is_unbounded_or_not_truthful(cli):
    result = cli("compare", SAMPLE, "mcpp", "frederickson", "--optimum", 72)
    assert result.exit_code == 0
    assert [line.split() for line in result.stdout.splitlines()[:3]] == [
        ["mechanism", "cost", "ratio", "proven", "payment", "overpayment", "monopolists"],
        ["mcpp", "72", "1.0000", "2", "unbounded", "6", "2"],
        ["frederickson", "72", "1.0000", "5/3", "-", "-", "-"],
    ]


def test_a_notice_comes_once(cli):
    result = cli("compare", SAMPLE, "gtsp", "rpp", "cpp", "--ignore-directions")
    assert result.stderr.count("treating 3 one-way edges as two-way") == 1


def test_a_failure_keeps_the_other_rows(cli):
    result = cli("compare", SAMPLE, "mcpp", "mcpp-exact", "--time-limit", "1e-9", "--json")
    approximate, exact = json.loads(result.stdout)["mechanisms"]
    assert result.exit_code == 2
    assert (approximate["cost"], approximate["total_payment"], "ratio" in approximate) == (72, None, False)
    assert set(exact) == {"mechanism", "error"}
    assert "no tour was proved optimal" in exact["error"]
    assert "'mcpp-exact' gave no result" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mcpp gtsp", "gtsp: this mechanism needs an undirected network"),
        ("mcpp mccp", "Did you mean 'mcpp'"),
        ("mcpp mcpp", "'mcpp' comes twice"),
        ("mcpp rpp --optimum 3 --ignore-directions", "--optimum is for one problem"),
        ("mcpp --optimum many", "the optimum is not a number"),
        ("mcpp --time-limit 3", "unknown setting"),
        ("mcpp --reserve 1", "above its reserve"),
        ("mcpp --pay-obliged", "Pass --reserve"),
        ("mcpp --jobs 0", "--jobs must be"),
        ("", "Missing argument"),
    ],
)
def test_bad_input_gives_no_table(arguments, message, cli):
    result = cli("compare", SAMPLE, *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_swapped_arguments_are_pointed_out(cli):
    assert "takes the file first" in cli("compare", "mcpp", SAMPLE).stderr


def test_a_comparison_is_a_small_collection():
    comparison = mechkit.compare(SAMPLE, (name for name in ["mcpp", "mixed1"]))
    assert len(comparison) == 2
    with pytest.raises(KeyError, match="Did you mean 'mcpp'"):
        comparison["mcp"]
