"""Reserves in proportion to a public column."""

import json
from fractions import Fraction

import networkx as nx
import pytest

import mechkit

STREETS = "id,u,v,Length\nab,a,b,10\nbc,b,c,20\nca,c,a,25\ncd,c,d,11.5\n"
BIDS = "id,bid,length\nab,12,10\nbc,22,20\nca,40,25\ncd,13,12\n"


def test_the_networks_own_column_sets_the_reserves_and_the_total_is_split(cli, file):
    result = cli(
        "run",
        "mst",
        file(STREETS),
        "--bids",
        file(BIDS, "b.csv"),
        "--reserve",
        3,
        "--reserve-per",
        "length",
        "--json",
    )
    document = json.loads(result.stdout)
    assert [(each["reserve"], each["payment"]) for each in document["agents"]] == [
        (30, 30),
        (60, 40),
        (75, 0),
        (34.5, 34.5),
    ]
    assert document["reserve_payment"] == 64.5
    assert "simulation" not in result.stderr


@pytest.mark.parametrize(
    ("name", "text"),
    [("n.csv", STREETS), ("n.gr", "p sp 2 2\na 1 2 10\na 2 1 10\n"), ("n.csv", 'u;v;length\na;b;"10,0"\n')],
)
def test_a_column_that_is_also_the_bid_gets_a_notice(cli, file, name, text):
    result = cli("run", "mst", file(text, name), "--reserve", 3, "--reserve-per", "length", "--json")
    assert (json.loads(result.stdout)["agents"][0]["reserve"], "simulation" in result.stderr) == (30, True)


def test_a_graphs_attribute_serves_and_an_own_reserve_stays():
    graph = nx.Graph([(1, 2, {"bid": 1, "km": 0.7}), (2, 3, {"bid": 1, "km": 4, "reserve": 5})])
    outcome = mechkit.run("mst", graph, reserve="2.5", reserve_per="km")
    assert list(outcome.payments.values()) == [Fraction("1.75"), 5]
    assert mechkit.compare(graph, "mst", reserve="2.5", reserve_per="km")["mst"].payment == Fraction("6.75")


@pytest.mark.parametrize(
    ("cell", "options", "complaint"),
    [
        ("", "--reserve 3 --reserve-per km", "row 2 (line 3): km, which --reserve-per needs, is missing"),
        ("far", "--reserve 3 --reserve-per km", "is not a number"),
        ("-1", "--reserve 3 --reserve-per km", "is negative"),
        ("0.1", "--reserve 3 --reserve-per km", "row 2 (line 3): the bid 2 is above its reserve 0.3"),
        ('"1,500"', "--reserve 3 --reserve-per km", "--decimal"),
        ("1", "--reserve 3 --reserve-per kms", "Did you mean 'km'"),
        ("1", "--reserve-per km", "needs --reserve"),
    ],
)
def test_bad_input_is_refused_with_its_place(cli, file, cell, options, complaint):
    result = cli("run", "mst", file(f"u,v,bid,km\na,b,1,4\nb,c,2,{cell}\n"), *options.split())
    assert (result.exit_code, complaint in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize("name", ["gtsp", "cpp"])
def test_the_reserves_part_is_what_moves_with_the_reserve(name):
    auction = mechkit.generate.bids(mechkit.generate.streets(40, seed=2), high=20)
    at, above = (
        mechkit.run(name, auction, reserve=each, pay_obliged=True)
        for each in (Fraction("24.5"), Fraction("24.6"))
    )
    assert 0 < at.reserve_payment == (above.total_payment - at.total_payment) * 245 < at.total_payment
