"""From a plan and its award to the work orders."""

import csv
import json
from fractions import Fraction

import pytest

import mechkit
from mechkit_routes import orders, routes

TOWN = """id,name,u,v,length,directed,lot
ab,High Street,a,b,1,1,east
bc,High Street,b,c,2,0,east
ca,Mill Lane,c,a,4,0,west
"""
BIDS = {"Ash": {"east": 10, "west": 12}, "../Birch": {"east": 15, "west": 13}}


@pytest.fixture
def tender(file, tmp_path):
    routes(file(TOWN), lots="lot", depot="a", output=tmp_path / "tender")
    return tmp_path / "tender"


def awarded(tender, change=lambda row: row, **options):
    """Fill in the published form for each firm, award the lots, and return the award's file."""
    blank = list(csv.DictReader((tender / "form.csv").read_text().splitlines()))
    rows = [change(row | {"owner": firm, "bid": BIDS[firm][row["lot"]]}) for firm in BIDS for row in blank]
    with (tender / "returned.csv").open("w", newline="") as stream:
        writer = csv.DictWriter(stream, blank[0])
        writer.writeheader()
        writer.writerows(filter(None, rows))
    mechkit.run("lowest-bid", tender / "returned.csv", lots="lot", output=tender / "award.json", **options)
    return tender / "award.json"


def summary(found):
    return {order.firm: ([route.lot for route in order.routes], order.payment) for order in found}


def test_an_order_has_the_lots_the_payment_and_the_streets(cli, tender, tmp_path):
    result = cli("orders", tender / "routes.json", awarded(tender), "-o", tmp_path / "orders")
    assert result.stdout.split()[3:] == ["Ash", "east,", "west", "28"]
    text = " ".join((tmp_path / "orders" / "order-Ash.txt").read_text().split())
    assert "Lots: east, west Payment: 28," in text
    assert "1 High Street served 3 c 3 Mill Lane only driven 4 a" in text
    assert "1 High Street only driven 3 c 3 Mill Lane served 4 a" in text
    assert (tmp_path / "orders" / "lot-east.csv").read_text() == (tender / "lot-east.csv").read_text()


def test_an_award_within_limits_is_paid_by_firm(tender, tmp_path):
    award = awarded(tender, lambda row: row | {"max_lots": 1} if row["owner"] == "Ash" else row, reserve=20)
    found = orders(tender / "routes.json", award, output=tmp_path / "orders")
    # The award costs 23. Without Ash it would cost 28, and without Birch 10 and the reserve.
    assert summary(found) == {"Ash": (["east"], 15), "../Birch": (["west"], 20)}
    assert sorted(path.name for path in (tmp_path / "orders").glob("order*")) == [
        "order-Ash.txt",
        "order-Birch.txt",
    ]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda row: row | {"lot": row["lot"].replace("west", "north")}, {}, "the plan lacks: 'north'"),
        (lambda row: row["owner"] == "Ash" and row, {}, "no finite payment"),
        (lambda row: row, {"payments": False}, "no finite payment"),
        (lambda row: row, {"settings": {"units": 2}, "reserve": 20}, "once and whole"),
    ],
)
def test_an_award_that_does_not_fit_is_refused(change, options, message, tender, tmp_path):
    award = awarded(tender, change, **options)
    with pytest.raises(mechkit.InputError, match=message):
        orders(tender / "routes.json", award, output=tmp_path / "orders")
    assert not (tmp_path / "orders").exists()


@pytest.mark.parametrize(("length", "fits"), [("7", True), ("7,01", True), ("8", False), ("70", False)])
def test_the_lengths_that_were_bid_for_must_be_the_plans(length, fits, tender):
    award = awarded(tender, lambda row: row | {"length": length})
    if fits:
        assert summary(orders(tender / "routes.json", award)) == {"Ash": (["east", "west"], 28)}
    else:
        with pytest.raises(mechkit.InputError, match=f"length {length}, but the plan's has 7"):
            orders(tender / "routes.json", award)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda plan: plan["lots"][0].update(length=6), "do not match"),
        (lambda plan: plan["lots"][0]["tour"]["nodes"].reverse(), "has been changed"),
        (lambda plan: plan["streets"].pop(), "damaged"),
        (lambda plan: plan.update(format=1), "not the routes.json"),
    ],
)
def test_a_changed_plan_is_refused(change, message, tender):
    change(plan := json.loads((tender / "routes.json").read_text()))
    (tender / "routes.json").write_text(json.dumps(plan))
    with pytest.raises(mechkit.InputError, match=message):
        orders(tender / "routes.json", awarded(tender))


@pytest.mark.parametrize("most", ["", 1])
@pytest.mark.parametrize(
    ("west", "options"),
    [({"bid": "no bid"}, {}), ({"bid": 21}, {"drop_above_reserve": True}), ({}, {"where": "lot!=west"})],
)
def test_a_lot_that_nobody_won_is_named(west, options, most, tender, caplog):
    def change(row):
        return row | {"max_lots": most} | (west if row["lot"] == "west" else {})

    found = orders(tender / "routes.json", awarded(tender, change, reserve=20, **options))
    assert summary(found) == {"Ash": (["east"], 15)}
    assert "nobody serves them: 'west'" in caplog.text


@pytest.mark.parametrize(
    ("per", "cell", "total"),
    [("length", "7.01", 14), ("length_served", "4.01", 7)],
)
def test_a_sole_firm_cannot_raise_the_figure_that_sets_its_reserve(per, cell, total, tender):
    terms = {"reserve": Fraction(11, 3), "reserve_per": per, "precision": 7}
    (honest,) = orders(
        tender / "routes.json", awarded(tender, lambda row: row["owner"] == "Ash" and row, **terms)
    )
    assert round(honest.payment, 5) == round(terms["reserve"] * total, 5)
    award = awarded(tender, lambda row: row["owner"] == "Ash" and row | {per: cell}, **terms)
    with pytest.raises(mechkit.InputError, match="lot 'east' was awarded under a reserve of"):
        orders(tender / "routes.json", award)


def test_a_reserve_from_an_unmarked_table_is_not_paid_unseen(tender, caplog):
    rows = {"lot": ["east"] * 2, "owner": ["Ash", "Nobody"], "bid": [10, "no bid"], "reserve": [9999] * 2}
    with pytest.raises(mechkit.InputError, match="reserve of 9999, but the terms and the plan give 20"):
        orders(tender / "routes.json", mechkit.run("lowest-bid", rows, lots="lot", reserve=20))
    orders(tender / "routes.json", mechkit.run("lowest-bid", rows, lots="lot"))
    assert "check that no firm wrote them" in caplog.text
