"""Payments by owner, against brute force."""

import csv
import json
import shlex
from fractions import Fraction
from itertools import product

import attrs
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Agent, Auction
from tests.brute_force import goals, optimum
from tests.support import networks

TOWN = """id,u,v,bid,owner
ab,a,b,2,Ash
bc,b,c,2,Ash
ac,a,c,7,Birch
cd,c,d,3,Birch
da,d,a,4,
bd,b,d,9,Cedar
de,d,e,1,Cedar
"""


def owned(auction, owners):
    return attrs.evolve(
        auction,
        agents=[
            attrs.evolve(agent, owner=owner) for agent, owner in zip(auction.agents, owners, strict=False)
        ],
    )


OWNERS = st.lists(st.sampled_from(["p", "q", "p", "r", None]), min_size=12, max_size=12)


@pytest.mark.parametrize(
    ("name", "problem"),
    [("cpp", "cpp"), ("rpp-exact", "rpp"), ("gtsp-exact", "gtsp"), ("mcpp-exact", "mcpp")],
)
@settings(max_examples=20)
@given(data=st.data(), owners=OWNERS, reserve=st.sampled_from([None, 9, 14]), pay_obliged=st.booleans())
def test_surplus_is_what_the_owners_bids_save(name, problem, data, owners, reserve, pay_obliged):
    auction = owned(data.draw(networks(problem, most_vertices=4, most_extra=3)), owners)
    pay_obliged = pay_obliged and reserve is not None
    outcome = mechkit.run(name, auction, by_owner=True, reserve=reserve, pay_obliged=pay_obliged)
    wanted = goals(problem, auction.problem)

    def paid_optimum(held, bid):
        bids = [bid if agent.id in held else agent.bid for agent in auction.agents]
        return optimum(auction.with_bids(bids), **wanted) - sum(
            bids[edge] for edge in wanted.get("edges", ())
        )

    for each in outcome.owners:
        high, higher = (paid_optimum(each.agents, reserve or bid) for bid in (10**4, 10**5))
        awards = [outcome.award(agent) for agent in each.agents]
        payment = high - paid_optimum((), 0) + sum(award.agent.bid * award.paid_workload for award in awards)
        payment += sum(reserve * award.obliged for award in awards if pay_obliged)
        assert each.payment == (payment if high == higher else UNBOUNDED)
        assert 0 <= each.at_reserve <= each.payment
    assert sorted(agent for each in outcome.owners for agent in each.agents) == sorted(outcome.workloads)
    assert outcome.total_payment == sum(each.payment for each in outcome.owners)


@pytest.mark.parametrize("name", ["mst", "double-tree", "cpp"])
def test_no_joint_lie_gains_where_one_would_edge_by_edge(name, file):
    auction = mechkit.read(file(TOWN))

    def profit(lie, by_owner):
        bids = [*map(Fraction, lie), *list(auction.bids)[2:]]
        outcome = mechkit.run(name, auction.with_bids(bids), reserve=10, by_owner=by_owner)
        paid = outcome.owners[0].payment if by_owner else outcome.payments["ab"] + outcome.payments["bc"]
        return paid - sum(2 * award.paid_workload for award in outcome.awards[:2])

    lies = list(product([0, 2, 3, 5, 10], repeat=2))
    assert max(profit(lie, True) for lie in lies) == profit((2, 2), True)
    assert max(profit(lie, False) for lie in lies) > profit((2, 2), False)


def test_a_plugin_that_knows_no_graph_can_declare_it():
    two = mechkit.first_stage(
        lambda problem, bids: set(sorted(range(4), key=bids.__getitem__)[:2]), minimises_cost=True
    )
    auction = Auction(
        None, [Agent("1", 1, owner="x"), Agent("2", 2, owner="x"), Agent("3", 5, owner="1"), Agent("4", 8)]
    )
    outcome = mechkit.run(mechkit.compose(two), auction, by_owner=True)
    assert [(each.owner, each.payment) for each in outcome.owners] == [("x", 13), ("1", 0), ("4", 0)]
    assert mechkit.run(mechkit.compose(two), auction, by_owner=True, agents="2").total_payment is None


def test_a_false_declaration_pays_nobody():
    liar = mechkit.first_stage(lambda problem, bids: {0 if bids[0] < 5 else 2}, minimises_cost=True)
    auction = Auction(None, [Agent("1", 4, owner="x"), Agent("2", 9, owner="x"), Agent("3", 1)])
    with pytest.raises(mechkit.ContractError, match="missed a cheaper solution"):
        mechkit.run(mechkit.compose(liar), auction, by_owner=True)


@pytest.mark.parametrize(
    ("name", "other"),
    [("gtsp", "gtsp-exact"), ("mcpp", "cpp"), ("rpp", "rpp-exact"), ("mcpp-switch", "mcpp-exact")],
)
def test_other_mechanisms_refuse_and_name_one_that_takes_it(cli, file, name, other):
    for command in (("run", name, file(TOWN)), ("compare", file(TOWN), "cpp", name)):
        result = cli(*command, "--by-owner", "--required", "id=ab")
        assert (result.exit_code, other in result.stderr.partition("These can:")[2]) == (2, True)


def test_every_view_shows_the_owners(cli, file, tmp_path):
    outputs = [word for ending in ("json", "csv", "xlsx") for word in ("-o", tmp_path / f"out.{ending}")]
    result = cli("run", "mst", file(TOWN), "--by-owner", "--reserve", 10, *outputs)
    # Without Ash, da and bd would do its work. Cedar's dead end is worth its reserve.
    expected = {"Ash": 13, "Birch": 4, "da": 0, "Cedar": 10}
    assert "27, to 3 owners" in result.stdout
    assert "competition 17, the reserve 10" in result.stdout
    assert "several edges" not in result.stderr
    assert {
        each["owner"]: each["payment"] for each in json.loads((tmp_path / "out.json").read_text())["owners"]
    } == expected
    rows = csv.DictReader((tmp_path / "out.csv").open())
    assert {
        row["owner"] or row["id"]: int(row["owner_payment"]) for row in rows if row["owner_payment"]
    } == expected
    assert {
        row[0]: row[3] for row in list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Owners"].values)[1:]
    } == expected
    assert f"{mechkit.load(tmp_path / 'out.json')}\n" == result.stdout
    for name in ("Ash", "bc"):
        assert "Payment: 4 + 9 = 13." in cli("explain", "mst", file(TOWN), name, "--by-owner").stdout
    assert "Payment: unbounded" in cli("explain", "mst", file(TOWN), "Cedar", "--by-owner").stdout
    assert "Did you mean 'Ash'" in cli("explain", "mst", file(TOWN), "Ahs", "--by-owner").stderr
    assert "1 owner: Cedar" in cli("run", "mst", file(TOWN), "--by-owner").stdout


@pytest.mark.parametrize("name", ["cpp", "mst", "shortest-path", "double-tree"])
def test_the_audit_finds_no_joint_lie(name):
    report = mechkit.audit(name, by_owner=True, budget=1, timed=False)
    assert (report.passed, report.findings["joint-lies"].telling > 200) == (True, True)


def test_the_audit_shows_a_small_joint_lie_for_gtsp(cli, tmp_path):
    found = cli("audit", "gtsp", "--by-owner", "--budget", 1, "--save-witness", tmp_path / "w.csv")
    replayed = cli(*shlex.split(found.stdout.partition("Replay: mechkit ")[2]))
    assert (found.exit_code, replayed.exit_code) == (1, 1)
    assert "joint-lies: take agent" in replayed.stdout
    assert len(mechkit.read(tmp_path / "w.csv").agents) <= 4


def test_an_audit_without_owners_has_tested_no_joint_lie(cli, file):
    result = cli("audit", "mst", file("u,v,bid\na,b,1\nb,c,2\nc,a,3\n"), "--by-owner")
    assert (result.exit_code, "no owner of several" in result.stdout) == (3, True)
