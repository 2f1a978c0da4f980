"""The check of withdrawals, against real runs on tables in which an owner has written "no bid"."""

import logging
import re
from itertools import combinations
from random import Random

import pandas as pd
import pytest

import mechkit
from mechkit_tours import random_network
from tests.support import ROOT

PLANNED = {"plan_by": "length", "reserve": 3, "reserve_per": "length", "pay_obliged": True}


@pytest.fixture(autouse=True)
def quiet(caplog):
    caplog.set_level(logging.ERROR, "mechkit")


def town(seed, **shares):
    """A network, and a table of offers in which no firm has more than six."""
    rng = Random(seed)
    network = random_network(rng, 9, **shares).problem
    streets = pd.DataFrame(
        {"id": f"s{at}", "u": each.u, "v": each.v, "directed": each.directed, "required": each.required}
        | {"length": rng.randint(2, 5)}
        for at, each in enumerate(network.edges)
    )
    firms = [(street, "ABCD"[street.Index % 4]) for street in streets.itertuples()]
    firms += [(street, rng.choice("ABCD".replace(firm, ""))) for street, firm in rng.sample(firms, 3)]
    offers = pd.DataFrame(
        {"id": street.id, "owner": firm, "bid": street.length + rng.randint(0, 4)} for street, firm in firms
    )
    return streets, offers.groupby("owner").head(6)


def profit(run, offers, firm, withdrawn=(), sign=1):
    is_gone = (offers["owner"] == firm) & offers["id"].isin(withdrawn)
    try:
        outcome = run(offers.assign(bid=offers["bid"].astype(object).mask(is_gone, "no bid")))
    except mechkit.InputError:
        return None
    true = dict(offers[offers["owner"] == firm][["id", "bid"]].values)
    return sign * sum(
        paid.payment - sum(true[each] * outcome.workloads[each] for each in paid.agents)
        for paid in outcome.owners
        if paid.owner == firm
    )


def some_withdrawal_gains(run, offers, sign):
    for firm, own in offers.groupby("owner")["id"]:
        honest = profit(run, offers, firm, (), sign)
        for withdrawn in (each for size in range(len(own)) for each in combinations(own, size + 1)):
            if (after := profit(run, offers, firm, withdrawn, sign)) is not None and after > honest:
                return True
    return False


def agreed_status(report, run, offers, sign=1):
    finding = report.findings["withdrawals"]
    assert (finding.status == "failed") == some_withdrawal_gains(run, offers, sign)
    if finding.witness:
        text = finding.witness.fault.text
        firm, _, *withdrawn = re.findall("'(.*?)'", text)
        before, after = (profit(run, offers, firm, each, sign) for each in ((), withdrawn))
        assert re.findall(r"profit is ([-\w]+)", text) == [
            str(before),
            str(after).replace("inf", "unbounded"),
        ]
        assert finding.witness.fault.gain in (after - before, None)
    return finding.status


def audit(*arguments, **terms):
    return mechkit.audit(*arguments, by_owner=True, checks=lambda name: name == "withdrawals", **terms)


def status_in_a_town(name, seed, terms, **shares):
    streets, offers = town(seed, **shares)

    def run(table):
        return mechkit.run(name, streets, bids=table, by_owner=True, jobs=1, **terms)

    return agreed_status(audit(name, streets, bids=offers, **terms), run, offers)


def status_in_a_sale(seed, mechanism, **terms):
    rng = Random(seed)
    offers = pd.DataFrame(
        {"id": f"b{at}", "owner": "ABC"[at % 3], "bid": rng.randint(1, 9), "reserve": rng.randint(0, 5)}
        for at in range(7)
    )

    def run(table):
        return mechkit.run(mechanism, table, by_owner=True, jobs=1, **terms)

    return agreed_status(audit(mechanism, offers, **terms), run, offers, sign=-1)


@pytest.mark.parametrize(("seed", "status"), [(1, "passed"), (2, "failed"), (5, "failed")])
def test_it_fails_a_planned_tour_just_if_some_subset_gains(seed, status):
    assert status_in_a_town("gtsp", seed, PLANNED) == status


@pytest.mark.parametrize(("seed", "status"), [(0, "passed"), (1, "passed"), (5, "failed")])
def test_it_fails_a_sale_just_if_some_subset_gains(seed, status):
    assert status_in_a_sale(seed, "second-price", settings={"units": 3}) == status


def test_without_a_plan_or_a_reserve_a_withdrawal_is_only_a_high_bid():
    assert status_in_a_town("mst", 0, {}) == "passed"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_brute_force_where_streets_are_required_or_one_way(seed):
    assert status_in_a_town("rpp", seed, PLANNED, required=0.3, one_way=0.3) in ("passed", "failed")


def two_roads(long_road="Ash"):
    return pd.DataFrame(
        {
            "id": ["short", "long"],
            "u": "a",
            "v": "b",
            "length": [2, 5],
            "bid": [2, 5],
            "owner": ["Ash", long_road],
        }
    )


def test_the_whole_audit_fails_and_its_saved_witness_replays(cli, tmp_path):
    two_roads().to_csv(roads := tmp_path / "roads.csv", index=False)
    terms = ["--by-owner", "--plan-by", "length", "--reserve", 3, "--reserve-per", "length"]
    found = cli("audit", "gtsp", roads, *terms, "--save-witness", tmp_path / "witness.csv")
    replayed = cli(*found.stdout.partition("Replay: mechkit ")[2].split())
    for result in (found, replayed):
        assert "its profit is 8. If it writes 'no bid' for 'short', its profit is 20" in " ".join(
            result.stdout.split()
        )
        assert "1 check failed" in result.stdout


def test_a_withdrawal_that_leaves_a_monopolist_gains_without_bound():
    agents = [mechkit.Agent("short", 2, 6, "Ash"), mechkit.Agent("long", 5, None, "Ash")]
    network = mechkit.Network(["a", "b"], [mechkit.Edge(0, 1)] * 2)
    assert "profit is unbounded" in audit("mst", mechkit.Auction(network, agents)).witness.fault.text


def test_it_claims_nothing_where_nothing_can_be_withdrawn():
    path = two_roads().assign(u=["a", "b"], v=["b", "c"])
    for name in ("cpp", "mst"):  # each road is obliged, or else is the only way to a vertex
        assert audit(name, path, reserve=9).findings["withdrawals"].status == "vacuous"
    assert "withdrawals" not in audit("mst", two_roads("Birch"), reserve=9).findings
    assert audit("gtsp", two_roads(), reserve=9).findings["withdrawals"].status == "skipped"
    by_agent = mechkit.audit("mst", two_roads(), reserve=9)
    assert by_agent.passed
    assert "--by-owner" in by_agent.findings["withdrawals"].skipped


def test_the_gain_in_the_example_town_is_that_of_a_real_run():
    folder, terms = ROOT / "examples" / "tender", PLANNED | {"required": "swept=yes"}
    offers = pd.read_csv(folder / "offers.csv").sort_values("bid", kind="stable").groupby("id").head(1)

    def run(table):
        return mechkit.run("rpp", folder / "borough.geojson", bids=table, by_owner=True, **terms)

    fault = audit("rpp", folder / "borough.geojson", bids=offers, **terms).witness.fault
    before, after = profit(run, offers, "Cedar"), profit(run, offers, "Cedar", ["s2"])
    assert (round(before), round(after), fault.gain) == (1835, 2706, after - before)
