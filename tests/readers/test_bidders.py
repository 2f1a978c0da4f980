"""A table of bidders is an auction for a mechanism that takes no network."""

import json
from fractions import Fraction

import pandas as pd
import pytest

import mechkit

PLANTS = "name,bid,capacity\nhydro,20,50.5\ncoal,25,30\ngas,35,40\noil,50,60\n"
FRAME = pd.DataFrame(
    {"name": ["hydro", "coal", "gas", "oil"], "bid": [20, 25, 35, 50], "capacity": [50.5, 30, 40, 60]}
)
PAYMENTS = {"hydro": 2217.5, "coal": 1192.5, "gas": 975, "oil": 0}


def test_every_form_of_one_table_gives_one_auction(file, tmp_path):
    FRAME.to_excel(tmp_path / "plants.xlsx", index=False)
    continental = "Bids, May\n\nName;Price (€);Capacity (MW)\n"
    continental += "hydro;20,00 €;50,5\ncoal;25;30\ngas;35;40\noil;50;60\nTotal;130;180,5\n"
    indexed = FRAME.set_index("name")
    for source in (
        file(PLANTS),
        file(continental, "other.csv"),
        tmp_path / "plants.xlsx",
        FRAME,
        indexed,
        indexed.rename_axis(None),
        indexed.rename_axis("station"),
        FRAME.to_dict("list"),
    ):
        assert mechkit.run("merit-order", source, settings={"demand": 100}).payments == PAYMENTS


@pytest.mark.parametrize("bids", [{"a": 3, "b": 0.1, "c": 7}, pd.Series({"a": 3, "b": 0.1, "c": 7})])
def test_bids_by_id_are_an_auction(bids):
    outcome = mechkit.run("second-price", bids, settings={"units": 2})
    assert dict(outcome.payments) == {"a": Fraction(1, 10), "b": 0, "c": Fraction(1, 10)}


def test_the_problem_is_the_public_columns_with_exact_numbers(file):
    auction = mechkit.read(file("id,bid,size,rate of use,zone\n007,3,2,0.1,north\n008,4,,-2,south\n"))
    assert auction.problem == {
        "id": ("007", "008"),
        "size": (2, None),
        "rate of use": (Fraction(1, 10), -2),
        "zone": ("north", "south"),
    }
    assert type(auction.problem["size"][0]) is int
    with pytest.raises(mechkit.InputError, match=r"unknown column 'bid'.*no column of the problem"):
        auction.problem["bid"]


@pytest.mark.parametrize(
    ("text", "ids", "owners"),
    [
        ("id,name,bid\n7,a,1\n9,a,2\n", ["7", "9"], [None, None]),
        ("bidder,bid\nA,1\nB,2\n", ["A", "B"], ["A", "B"]),
        ("bidder,bid\nA,1\nA,2\n", ["1", "2"], ["A", "A"]),
        ("buyer,value\nA,1\nA,2\n", ["1", "2"], ["A", "A"]),
        ("name,firm,cost\nx,A,1\ny,A,2\n", ["x", "y"], ["A", "A"]),
        ("bid\n1\n2\n", ["1", "2"], [None, None]),
    ],
)
def test_ids_come_from_ids_or_names_or_else_from_bidders_that_differ(file, text, ids, owners):
    agents = mechkit.read(file(text)).agents
    assert [(each.id, each.owner, each.bid) for each in agents] == list(zip(ids, owners, [1, 2], strict=True))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("name,bid\na,1\na,2\n", r"row 2 \(line 3\): the id 'a' is already taken"),
        ("name,bid\na,1\nb,\n", r"row 2 \(line 3\): the bid is missing"),
        ("name,bid\na,1\n,2\n", r"row 2 \(line 3\): name is missing"),
        ("name,cost,value\na,1,2\n", "'cost', 'value' could each be the bid"),
        ("name,size\na,1\n", "Nor is it a table of bidders: it has no column of bids"),
        ("name,bid\nShell,10\nBP,12\nTotal,11\n", r"row 3 \(line 4\): .* is not the sum of the other rows"),
        ("name,bid,size\nShell,10,5\nBP,30,5\nTotal,11,10\n", "its bid is not the sum"),
        ("name,bid\nShell,100\nTotal,101\n", "its bid is not the sum"),
        ("name,bid\nShell,10\nTotal,10\nBP,5\nTotal,12\n", r"row 4 .* is not the sum"),
        ("name,bid\n", "there are no bidders"),
    ],
)
def test_a_bad_table_is_refused(file, text, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.run("second-price", file(text))


def test_a_slip_in_a_column_of_numbers_is_named(file, caplog):
    assert mechkit.read(file("bid,size\n1,5\n2,5O\n3,7\n")).problem["size"] == ("5", "5O", "7")
    assert "row 2 (line 3): size is '5O', which is no number" in caplog.text


def test_rows_are_withdrawn_left_out_and_joined_as_a_networks_are(file):
    text = "name,bid,capacity,status\na,no bid,9,ok\nb,1,9,late\nc,2,1,ok\nd,99,9,ok\ne,3,2,ok\nf,5,9,ok\n"
    options = {"settings": {"demand": 2}, "reserve": 9, "drop_above_reserve": True, "where": "status=ok"}
    assert dict(mechkit.run("merit-order", file(text), **options).payments) == {"c": 3, "e": 5, "f": 0}
    plants, bids = file("name,capacity\nx,1\ny,1\n", "plants.csv"), file("id,bid\ny,2\nx,7\n", "bids.csv")
    assert mechkit.run("merit-order", plants, bids=bids, settings={"demand": 1}).payments["y"] == 7


def test_a_table_of_edges_is_still_a_network_unless_the_stage_asks_for_columns(file):
    path, seen = file("from,to,bid\n8,9,1\n9,10,2\n"), []
    for takes in (object, dict):
        stage = mechkit.first_stage(lambda problem, bids: seen.append(type(problem)) or {}, takes=takes)
        mechkit.run(mechkit.compose(stage), path, payments=False)
    assert seen == [mechkit.Network, mechkit.Columns]


def test_the_command_writes_every_table_and_explains(cli, file, tmp_path):
    arguments = ["merit-order", file(PLANTS), "--set", "demand=100", "--checkpoint", tmp_path / "progress"]
    outputs = [word for ending in ("csv", "tsv", "xlsx") for word in ("-o", tmp_path / f"out.{ending}")]
    document = json.loads(cli("run", *arguments, *outputs, "--json").stdout)
    assert {row["id"]: row["payment"] for row in document["agents"]} == PAYMENTS
    for frame in (pd.read_csv(tmp_path / "out.csv"), pd.read_excel(tmp_path / "out.xlsx")):
        assert dict(zip(frame["id"], frame["payment"], strict=True)) == PAYMENTS
    assert "20.5 x 35 + 9.5 x 50 = 1192.5" in cli("explain", *arguments[:4], "coal").stdout
    assert "other input or options" in cli("run", *arguments[:3], "demand=90", *arguments[4:]).stderr


def test_a_witness_is_a_smaller_table(file, tmp_path):
    @mechkit.first_stage
    def dearest_for_its_size(table, bids):
        return {max(range(len(bids)), key=lambda agent: bids[agent] / table["capacity"][agent])}

    report = mechkit.audit(mechkit.compose(dearest_for_its_size), file(PLANTS))
    report.save_witness(tmp_path / "witness.csv")
    assert len(report.witness.auction.agents) == 2
    assert not mechkit.audit(mechkit.compose(dearest_for_its_size), tmp_path / "witness.csv").passed


def test_the_plot_has_each_payment_and_each_curve():
    chart = mechkit.run("merit-order", FRAME, settings={"demand": 100}).plot()
    assert chart.collections[0].get_offsets().tolist() == [[20, 2217.5], [25, 1192.5], [35, 975], [50, 0]]
    assert [text.get_text() for text in chart.figure.axes[1].get_legend().get_texts()] == list(PAYMENTS)


def test_subtotals_that_add_up_are_skipped(file):
    table = file("name,bid\na,1\nb,2\nSubtotal,3\nc,4\nSubtotal,4\nGrand total,7\n")
    assert [agent.id for agent in mechkit.read(table).agents] == ["a", "b", "c"]
