"""Tables of markets: sides, declared columns, columns that are passed over, and columns without headings."""

import sys
from fractions import Fraction

import pandas as pd
import pytest

import mechkit
from tests.readers.test_tables import workbook
from tests.support import ROOT

MARKETS = ROOT / "tests" / "markets"


def cheapest(problem, bids):
    return {min(range(len(bids)), key=bids.__getitem__)}


def reading(*columns):
    return mechkit.compose(mechkit.first_stage(cheapest, columns=columns))


UNDECLARED = mechkit.compose(mechkit.first_stage(cheapest))


def table(heading, *cells):
    return {"bid": [10 * number + 3 for number in range(len(cells))], heading: list(cells)}


def sides(source, **options):
    return [agent.side for agent in mechkit.read(source, **options).agents]


def test_a_mechanism_has_the_columns_of_its_stages_and_parts():
    whole = mechkit.sum_of([reading("a"), reading("b", "a")], columns="c")
    assert set(whole.columns) == {"a", "b", "c"}
    assert mechkit.scored(reading("a"), 2).columns == ("a",)
    assert mechkit.lottery([reading(), reading("a")]).declares_columns
    assert not mechkit.lottery([UNDECLARED, reading("a")]).declares_columns
    varied = mechkit.compose(reading("a").first, variant=lambda own, problem: UNDECLARED)
    assert varied.adapted({}, {}).columns == ("a",)
    with pytest.raises(mechkit.InputError, match="columns takes the names"):
        reading(3)


def test_a_declaration_changes_neither_a_checkpoint_nor_a_stored_outcome(tmp_path):
    options = {"checkpoint": tmp_path / "progress"}
    for name, mechanism in (("before", UNDECLARED), ("after", reading("area"))):
        mechkit.run(mechanism, table("area", 2, 3), output=tmp_path / f"{name}.json", **options)
    before, after = (mechkit.load(tmp_path / f"{name}.json") for name in ("before", "after"))
    assert (before.payments, before.auction) == (after.payments, after.auction)


@pytest.mark.parametrize("heading", ["p_nom", "Volume", "MW", "OFFERED_CAPACITY_[MW]", "Qty", "Bid size"])
@pytest.mark.parametrize("is_read_first", [False, True])
def test_a_capacity_under_another_heading_must_be_named(heading, is_read_first):
    source = mechkit.read(table(heading, 2, 5, 5)) if is_read_first else table(heading, 2, 5, 5)
    options = {"settings": {"demand": 2}}
    with pytest.raises(mechkit.InputError, match=r"--column '?capacity=.*--column capacity=none"):
        mechkit.run("merit-order", source, **options)
    assert mechkit.run("merit-order", source, columns={"capacity": heading}, **options).cost == 6
    assert mechkit.run(reading("capacity"), source, columns={"capacity": None}).cost == 3


def test_without_a_capacity_each_seller_offers_one_unit():
    options = {"settings": {"demand": 2}, "columns": {"capacity": None}}
    assert mechkit.run("merit-order", table("volume", 2, 5, 5), **options).cost == 16


def test_lots_and_their_settings_use_their_columns(caplog):
    offers = table("hour", 1, 1, 2, 2) | {"volume": [1, 1, 2, 2]}
    assert (
        mechkit.run("merit-order", offers, lots="hour", settings={"demand": "volume"}, reserve=50).cost == 59
    )
    assert "does not read" not in caplog.text


def test_a_capacity_among_buyers_gets_only_a_notice(caplog):
    assert mechkit.run("second-price", table("capacity", 5, 2)).total_payment == 3
    assert "--column quantity=capacity" in caplog.text


def test_the_named_column_replaces_one_of_that_name():
    plants = table("Capacity (MW)", 1, 1, 1) | {"firm_mw": [2, 5, 5]}
    options = {"settings": {"demand": 2}}
    assert mechkit.run("merit-order", plants, columns={"capacity": "firm_mw"}, **options).cost == 6
    assert "Capacity (MW)" not in mechkit.read(plants, columns={"capacity": None}).problem


def test_an_unknown_word_for_the_capacity_gets_a_notice(caplog):
    mechkit.run("merit-order", table("Leistung", 2, 5), settings={"demand": 1})
    assert "If 'Leistung' gives it, pass --column capacity=COLUMN" in caplog.text


@pytest.mark.parametrize(
    ("columns", "complaint"),
    [
        ({"capacty": "area"}, "Did you mean 'capacity'"),
        ({"ownr": "area"}, "Did you mean 'owner'"),
        ({"capacity": "bid"}, "bid"),
        ({"capacity": "aera"}, "unknown column 'aera'"),
    ],
)
def test_a_wrong_name_is_refused(columns, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.run(reading("capacity"), table("area", 2, 3), columns=columns)


@pytest.mark.parametrize(("heading", "cells"), [("capacity", "5 7"), ("side", "buy sell")])
def test_a_table_of_bids_cannot_give_public_columns(file, heading, cells):
    one, other = cells.split()
    bids = file(f"id,bid,{heading}\nx,1,{one}\ny,2,{other}\n", "bids.csv")
    with pytest.raises(mechkit.InputError, match=f"takes the {heading} only from the main input"):
        mechkit.run(reading("capacity"), file("name,town\nx,Ely\ny,Rye\n"), bids=bids)


PASSED_OVER = [
    ("Lot No", [1, 1, 2], "--lots 'Lot No'"),
    ("delivery_hour", [1, 2, 2], "--lots delivery_hour"),
    ("Qty", [1, 4, 2], "a quantity"),
    ("floor_price", [2, 2, 2], "--column reserve=floor_price"),
    ("Yield (%)", [3.1, 3.2, 3.3], "--bid 'Yield (%)'"),
    ("pCTR", [0.1, 0.2, 0.3], "rate of clicks"),
    ("sign", ["+", "-", "+"], "negative bid"),
    ("Min output", [0, 5, 0], "a least output"),
    ("divisible", [True, False, True], "cannot be split"),
    ("flag", ["buy", "sell", "buy"], "--column side=flag"),
    ("side", [1, 2, 1], "--column side=side"),
]


@pytest.mark.parametrize(("heading", "cells", "advice"), PASSED_OVER)
def test_a_column_that_looks_as_if_it_mattered_gets_a_notice(heading, cells, advice, caplog):
    for mechanism in (UNDECLARED, reading(heading)):
        mechkit.run(mechanism, table(heading, *cells))
    assert "does not read" not in caplog.text
    mechkit.run(reading(), table(heading, *cells))
    assert f"does not read the column {heading!r}" in caplog.text
    assert advice in caplog.text


@pytest.mark.parametrize(
    ("heading", "cells", "options"),
    [
        ("hour", [1, 1, 1], {}),
        ("time", [1, 2, 3], {}),
        ("Bid Date", ["3 May", "3 May", "4 May"], {}),
        ("quantity", [1, 1, 1], {}),
        ("size", ["banner", "banner", "tile"], {}),
        ("p_min_pu", [0, 0, 0], {}),
        ("CO2 per MWh", [1, 2, 3], {}),
        ("hour", [1, 1, 2], {"where": "hour=1,2"}),
        ("volume", [5, 6, 7], {"reserve": 100, "reserve_per": "volume"}),
        ("bidfloor", [90, 90, 90], {"columns": {"reserve": "bidfloor"}}),
        ("flag", ["buy", "sell", "buy"], {"columns": {"side": None}}),
    ],
)
def test_other_columns_get_no_notice(heading, cells, options, caplog):
    mechkit.run(reading(), table(heading, *cells), **options)
    assert "does not read" not in caplog.text


def test_a_score_reads_its_column(caplog):
    mechkit.run(mechkit.scored(reading(), "quality"), table("quality", 2, 3))
    mechkit.run(mechkit.scored(reading(), "merit"), table("ctr", 2, 3), columns={"merit": "ctr"})
    assert "does not read" not in caplog.text


@pytest.mark.parametrize(
    ("heading", "buying", "selling"),
    [
        ("side", "buy", "sell"),
        ("Order Side", "BUY", "Sell"),
        ("B/S", "B", "S"),
        ("Buy/Sell", "purchase", "sale"),
        ("direction", "demand", "supply"),
        ("type", "bid", "ask"),
        ("Order type", "Bid", "Offer"),
        ("role", "buyer", "seller"),
        ("buying", True, False),
        ("is_sell", "no", "yes"),
    ],
)
def test_sides_are_found_under_usual_headings(heading, buying, selling, file):
    book = table(heading, buying, selling)
    for source in (book, pd.DataFrame(book), file(pd.DataFrame(book).to_csv(index=False))):
        assert sides(source) == ["buy", "sell"]
    assert sides(book, columns={"side": None}) == [None, None]
    assert sides(pd.DataFrame(book), where={heading: selling}) == ["sell"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("side", ("left", "right")),
        ("side", ("N", "S")),
        ("side", ("A", "B")),
        ("type", ("bid", "quote")),
        ("demand", (1, 0)),
    ],
)
def test_other_values_are_no_sides(heading, cells):
    auction = mechkit.read(table(heading, *cells))
    assert (auction.problem[heading], auction.agents[1].side) == (cells, None)


@pytest.mark.parametrize(("cell", "complaint"), [("", "is missing"), ("sel", "is 'sel'")])
def test_a_side_that_is_not_clear_names_its_row(cell, complaint, file):
    with pytest.raises(mechkit.InputError, match=rf"row 2 \(line 3\): side {complaint}.*side=none"):
        mechkit.read(file(f"bid,side\n1,buy\n2,{cell}\n"))


def test_two_columns_of_sides_must_agree():
    book = table("type", "buy", "sell") | {"direction": ["sell", "buy"]}
    with pytest.raises(mechkit.InputError, match="--column side=COLUMN"):
        mechkit.read(book)
    assert sides(book, columns={"side": "direction"}) == ["sell", "buy"]


def test_a_one_sided_mechanism_takes_one_side_of_a_book():
    book, options = MARKETS / "both_sides.csv", {"settings": {"demand": 60}}
    with pytest.raises(mechkit.InputError, match=r"--where.*two-sided"):
        mechkit.run("merit-order", book, **options)
    assert mechkit.run("merit-order", book, where="order_side=sell", **options).cost == 1350


ROWS = [["x", "Ash", "sell", "9", "4", "2"], ["y", "Elm", "sell", "8", "5", "3"]]
BY_NUMBER = {"id": 1, "owner": 2, "side": 3, "reserve": 4, "bid": 5, "capacity": 6}


@pytest.mark.parametrize(
    "unheaded", [{name} for name in BY_NUMBER] + [{"id", "side", "capacity"}, set(BY_NUMBER)]
)
def test_every_role_can_go_to_a_column_without_a_heading(unheaded, file):
    rows = [["" if name in unheaded else name for name in BY_NUMBER], *ROWS]
    columns = {name: BY_NUMBER[name] for name in unheaded}
    for source in (file("".join(",".join(row) + "\n" for row in rows)), file(workbook(rows), "t.xlsx")):
        auction = mechkit.read(source, columns=columns)
        assert auction.agents[1] == mechkit.Agent("y", 5, 8, "Elm", side="sell")
        assert auction.problem["capacity"] == (2, 3)


@pytest.mark.parametrize(
    ("text", "options", "bids"),
    [
        ("name,bid,bid\na,1,5\nb,2,6\n", {"bid": 3}, [5, 6]),
        ("ann,120,5\nbob,90,7\n", {"bid": 2}, [120, 90]),
        ("ann;1,5\nbob;2,5\n", {"bid": 2}, [1.5, 2.5]),
        ("120,5\n90,7\n", {"bid": 1}, [120, 90]),
        (",,bid\na,b,4\nb,c,6\n", {"ends": "1,2"}, [4, 6]),
        ("u,v,bid,\na,b,4,x\nb,c,6,y\n", {"where": "4=y"}, [6]),
    ],
)
def test_a_number_names_just_that_column(text, options, bids, file):
    assert [agent.bid for agent in mechkit.read(file(text), **options).agents] == bids


def test_a_table_of_bids_may_have_its_ids_without_a_heading(file):
    streets, bids = file(",u,v\n2,a,b\n1,b,c\n"), file(",bid\n1,5\n2,7\n", "bids.csv")
    assert [agent.bid for agent in mechkit.read(streets, bids=bids, columns={"id": 1}).agents] == [7, 5]


def test_the_advice_for_a_repeated_name_works():
    offers, options = MARKETS / "stepped_offers.csv", {"settings": {"demand": 100}}
    with pytest.raises(mechkit.InputError, match="--column id=none --column owner=name"):
        mechkit.run("merit-order", offers, **options)
    assert mechkit.run("merit-order", offers, columns=["id=none", "owner=name"], **options).cost == 3025


@pytest.mark.parametrize(
    "name", ["Engineer's Estimate", "ENGINEERS EST.", "Estimate", "Owner\u2019s estimate"]
)
@pytest.mark.parametrize("heading", ["Contractor", "name"])
def test_the_buyers_estimate_is_no_bidder(heading, name, caplog):
    outcome = mechkit.run(reading(), {heading: [name, "Ash", "Best Estimate Ltd"], "bid": [11, 10, 15]})
    assert dict(outcome.payments) == {"Ash": 15, "Best Estimate Ltd": 0}
    assert "left out 1 row with the buyer's own estimate" in caplog.text


def test_a_table_of_estimates_alone_stays_whole():
    assert len(mechkit.read({"owner": ["Estimate", "Estimate"], "bid": [1, 2]}).agents) == 2


def test_bidders_get_no_advice_about_edges(file):
    with pytest.raises(mechkit.InputError, match=r"no column looks like the bid.*--bid") as refusal:
        mechkit.run("second-price", file("bidder,Gebot\nAsh,3\nElm,4\n"))
    assert "edge" not in str(refusal.value)


def test_a_price_comes_before_a_cost_per_click():
    assert mechkit.read({"price": [3], "cpc": [4]}).agents[0].bid == 3


def test_a_negative_bid_reaches_a_bidder(file):
    agents = mechkit.read(file("name;bid\na;-1,5\nb;\u22122\nc;3\n")).agents
    assert [agent.bid for agent in agents] == [-1.5, -2, 3]


@pytest.mark.parametrize(
    ("name", "text", "bids", "place"),
    [
        ("t.csv", "u,v,bid\na,b,1\nb,c,-2\n", None, "row 2"),
        ("t.csv", "u,v,bid,reserve\na,b,1,-3\n", None, "row 1"),
        ("t.gr", "p sp 2 2\na 1 2 4\na 2 1 -4\n", None, "line 3"),
        ("t.csv", "id,u,v\ns,a,b\n", "id,owner,bid\ns,Ash,4\ns,Elm,-1\n", "row 2"),
    ],
)
def test_a_network_refuses_a_negative_amount(name, text, bids, place, file):
    with pytest.raises(mechkit.InputError, match=f"{place}.* is negative.*costs of at least 0"):
        mechkit.read(file(text, name), bids=bids and file(bids, "bids.csv"))


@pytest.mark.parametrize("name", ["bundles.txt", "bundles.csv", "bundles"])
def test_bids_on_bundles_are_refused_with_the_reason(name, file):
    with pytest.raises(mechkit.InputError, match=r"CATS.*one private number"):
        mechkit.read(file((MARKETS / "bundles.txt").read_text(), name))


def test_an_old_workbook_is_read_as_it_is_shown(caplog):
    agents = mechkit.read(MARKETS / "merged_cells.xls").agents
    expected = [("007", "Ash", Fraction(1, 10)), ("008", "Ash", 20), ("009", "Birch", 30.25)]
    assert [(agent.id, agent.owner, agent.bid) for agent in agents] == expected
    assert agents[0].attributes["date"].startswith("2024-05-03")
    assert "reading the sheet 'Bids'" in caplog.text
    assert "1 hidden row" in caplog.text
    with pytest.raises(mechkit.InputError, match="check holds the error #N/A"):
        mechkit.read(MARKETS / "merged_cells.xls", bid="check")


def test_an_old_workbook_needs_its_extra_and_all_its_bytes(file, monkeypatch):
    with pytest.raises(mechkit.InputError, match="cut short"):
        mechkit.read(file((MARKETS / "merged_cells.xls").read_bytes()[:1500], "cut.xls"))
    monkeypatch.setitem(sys.modules, "xlrd", None)
    with pytest.raises(mechkit.InputError, match="needs the extra 'excel'"):
        mechkit.read(MARKETS / "letting.xls")


@pytest.mark.parametrize(
    ("mechanism", "text", "said"),
    [
        ("double-vcg", "symbol,side,price\nA,buy,9\nA,sell,8\nF,buy,3\nF,sell,1\n", "--lots symbol"),
        ("lowest-bid", "he,price\n1,9\n1,8\n2,3\n2,1\n", "--lots he"),
        ("double-vcg", "side,price,Menge\nbuy,10,3\nsell,8,2\n", "--column quantity=COLUMN"),
        ("second-price", "name,bid,type\na,10,sell\nb,8,sell\n", "one of the buyers, but 'type' says 'sell'"),
        (
            "lowest-bid",
            "name,bid,role\na,10,Buyer\nb,8,Buyer\n",
            "one of the sellers, but 'role' says 'Buyer'",
        ),
        ("second-price", "name,bid,size\na,10,3\nb,8,2\n", "--column quantity=size"),
    ],
)
def test_a_column_that_could_change_the_money_is_never_passed_in_silence(mechanism, text, said, file, caplog):
    mechkit.run(mechanism, file(text))
    assert said in caplog.text


def test_contracts_may_be_the_quantity(file):
    with pytest.raises(mechkit.InputError, match="--column quantity=contracts"):
        mechkit.run("double-vcg", file("side,price,contracts\nbuy,10,3\nsell,8,2\n"))


def test_an_audit_minds_the_columns_as_a_run_does(file):
    with pytest.raises(mechkit.InputError, match="--column capacity=volume"):
        mechkit.audit("merit-order", file("bid,volume\n3,5\n4,5\n"), settings={"demand": 1})
