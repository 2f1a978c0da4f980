"""Tables of bids as clerks save them. Nothing that sets money is guessed, and no row is dropped in silence."""

import json
import shlex

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import mechkit
from tests.support import ROOT

ROADS = "id,u,v,length\nA,s,m,40\nB,m,t,50\nC,s,t,75\n"
ROUTE = {"start": "s", "end": "t"}


@pytest.fixture
def joined(file):
    return lambda table, **options: mechkit.read(file(ROADS), bids=file(table, "bids.csv"), **options)


def form(headings, *columns):
    return "\n".join(
        [f"id,{headings}", *(",".join(map(str, row)) for row in zip("ABC", *columns, strict=True)), ""]
    )


PRICES, SERIAL, LENGTHS, OTHERS = [2, 9, 4], [101, 102, 103], [40, 50, 75], [7, 1, 8]


@pytest.mark.parametrize(
    "label", ["Bid ID", "bid_no", "Bid #", "Quote Ref.", "OfferNumber", "Cost centre", "No. of bids"]
)
def test_a_serial_number_is_never_the_price(label, joined, file):
    assert list(joined(form(f"{label},Price", SERIAL, PRICES)).bids) == PRICES
    for read in (lambda: joined(form(label, SERIAL)), lambda: mechkit.read(file(f"u,v,{label}\na,b,101\n"))):
        with pytest.raises(mechkit.InputError, match="no column looks like the bid"):
            read()


@pytest.mark.parametrize("measure", ["length", "Length (m)", "Distance", "Shape_Length", "km"])
@pytest.mark.parametrize("price", ["Amount", "Total (EUR)", "Tender sum", "Lump sum £", "quote", "Fee"])
def test_in_a_table_of_bids_a_measure_is_never_the_price(measure, price, joined):
    assert list(joined(form(f"{measure},{price}", LENGTHS, PRICES)).bids) == PRICES
    with pytest.raises(mechkit.InputError, match="no column looks like the bid"):
        joined(form(measure, LENGTHS))
    assert list(joined(form(measure, LENGTHS), bid=measure).bids) == LENGTHS


@pytest.mark.parametrize(
    "table",
    [
        form("Price,Amount", PRICES, OTHERS),
        form("Offer,Total", PRICES, OTHERS),
        form("Bid,Amount", SERIAL, PRICES),
        form("bid,Offerte", LENGTHS, PRICES),
        form("bid,workload,obliged,Cost", OTHERS, [1] * 3, [1] * 3, PRICES),
    ],
)
def test_where_two_columns_could_be_the_price_it_asks(table, joined):
    with pytest.raises(mechkit.InputError, match="could each be the bid"):
        joined(table)


def test_an_amount_beside_a_networks_length_is_asked_about(file):
    with pytest.raises(mechkit.InputError, match="'length', 'Amount' could each be the bid"):
        mechkit.read(file("u,v,length,Amount\na,b,1,5\n"))


@pytest.mark.parametrize(
    ("headings", "is_named"),
    [
        ("bid,cost", False),
        ("bid,length", False),
        ("bid,Bid ID", False),
        ("bid,price", True),
        ("cost,total", True),
        ("weight,value", True),
    ],
)
def test_a_table_whose_result_was_right_keeps_it(headings, is_named, file, caplog):
    assert list(mechkit.read(file(f"u,v,{headings}\na,b,2,7\nb,c,9,1\n")).bids) == [2, 9]
    assert ("may hold prices too" in caplog.text) == is_named


@pytest.mark.parametrize(
    "headings", ["Qty,Unit price", "Length,Price per metre", "quantity,Rate", "name,Bid (€/m)"]
)
def test_unit_prices_are_not_added_up_in_silence(headings, joined, caplog):
    table = form(headings, [40, 50, 75], PRICES)
    with pytest.raises(mechkit.InputError, match="a price for each unit of"):
        joined(table)
    assert list(joined(table, bid=headings.split(",")[1]).bids) == PRICES
    assert "a price for each unit of" in caplog.text


def test_a_plain_price_beside_a_quantity_is_named(joined, caplog):
    assert list(joined(form("Quantity,Price", OTHERS, PRICES)).bids) == PRICES
    assert "each unit of 'Quantity'" in caplog.text


def test_a_list_that_was_only_partly_filled_in_is_named(joined, caplog):
    joined(form("bid,workload,obliged", [2, 50, 4], [1] * 3, [1] * 3))
    assert "the bid is still the network's 'length', as a run listed it: 'row 2" in caplog.text


@pytest.mark.parametrize(
    ("column", "values", "said"),
    [
        ("Status", ["ok", "Withdrawn", "ok"], "'Status!=Withdrawn'"),
        ("Remarks", ["", "bid rejected 3 May", ""], "'bid rejected 3 May' in row 2"),
        ("Result", ["responsive", "Non-Responsive", "responsive"], "Non-Responsive"),
        ("Valid?", ["yes", "no", "yes"], "'no' in row 2"),
        ("Disqualified", ["", "x", ""], "'x' in row 2"),
    ],
)
def test_a_status_is_named_and_the_advice_works(column, values, said, file, cli):
    arguments = ["run", "shortest-path", file(ROADS), "--start", "s", "--end", "t", "--json"]
    arguments += ["--bids", file(form(f"bid,{column}", [2, 1, 9], values), "bids.csv")]
    first = cli(*arguments)
    assert (said in first.stderr, json.loads(first.stdout)["cost"]) == (True, 3)
    again = cli(*arguments, "--where", first.stderr.partition("--where ")[2].splitlines()[0].strip("'"))
    assert (json.loads(again.stdout)["cost"], "every row counts" in again.stderr) == (9, False)


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("SENS_CIR", "1 -1 0"),
        ("code7", "0 -1 0"),
        ("FLOW", "F T B"),
        ("Richtung", "hin beide beide"),
        ("k", "FT B B"),
    ],
)
def test_direction_codes_are_named(column, values, file, caplog):
    rows = "".join(f"a,b,{bid},{value}\n" for bid, value in enumerate(values.split()))
    mechkit.read(file(f"u,v,bid,{column}\n{rows}"))
    assert f"--column directed={column}" in caplog.text


def test_columns_that_change_nothing_get_no_notice_of_their_own(file, caplog):
    mechkit.read(file("u,v,bid,layer,lit,status,name\na,b,1,-1,1,open,Late Lane\nb,c,5,1,0,open,Closed\n"))
    assert [record.message.partition(":")[0] for record in caplog.records] == ["columns taken"]


def test_blocks_between_cross_streets_can_be_read_as_such(cli):
    blocks = ROOT / "tests" / "forms" / "blocks_by_name.csv"
    assert "--column along=Street" in cli("run", "cpp", blocks).stderr
    outcome = mechkit.run("cpp", blocks, columns={"along": "Street"})
    assert (outcome.cost, "1st Ave & Main St" in outcome.tour.nodes) == (14 + 2 * (5 + 6 + 7), True)


TOWN = "u,v,bid,kind,ward\na,b,1,road,1\nb,c,oops,path,1\nb,c,3,lane,2\nc,a,4,road,\n"


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("kind=road", "14"),
        ("Kind=ROAD,lane", "134"),
        (["kind=road", "kind=lane"], "134"),
        (["kind!=path", "ward=1,2"], "13"),
        ({"kind": ["road", "lane"], "ward": ""}, "4"),
    ],
)
def test_where_keeps_rows_under_their_own_ids(where, ids, file):
    frame = pd.read_csv(file(TOWN), dtype=str)
    for source in (file(TOWN), frame):
        assert [agent.id for agent in mechkit.read(source, where=where).agents] == list(ids)


def test_where_serves_graphs_and_maps_too():
    graph = nx.Graph([("a", "b", {"bid": 1, "kind": "road"}), ("b", "c", {"bid": None, "kind": "path"})])
    assert mechkit.run("gtsp", graph, where="kind=road").cost == 2
    hamlet = mechkit.read(ROOT / "tests" / "inputs" / "hamlet.osm")
    first = hamlet.agents[0].attributes["osmid"]
    kept = mechkit.read(ROOT / "tests" / "inputs" / "hamlet.osm", where=f"osmid!={first}")
    assert kept.agents == tuple(agent for agent in hamlet.agents if agent.attributes["osmid"] != first)


@pytest.mark.parametrize(
    ("where", "complaint"),
    [
        ("knd=road", "Did you mean 'kind'"),
        ("kind=raod", "Its values are: 'lane', 'road'"),
        ("bid=1", "holds the bids"),
        ("kind", "takes ATTRIBUTE=VALUE"),
        (["kind=road", "kind!=road"], "no row meets all"),
    ],
)
def test_a_wrong_condition_is_refused(where, complaint, file):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.read(file("u,v,bid,kind\na,b,1,road\nb,c,2,lane\n"), where=where)


@pytest.mark.parametrize(
    "heading", ["Bidder", "Contractor", "supplier_name", "FIRM", "Vendor ID", "Name of tenderer"]
)
def test_who_bids_is_the_owner(heading, joined):
    assert [agent.owner for agent in joined(form(f"bid,{heading}", PRICES, "XXY")).agents] == list("XXY")


@pytest.mark.parametrize("mark", ['""""', "''", "〃", "Ditto", "do.", "same as above", "-do-"])
def test_a_ditto_mark_is_the_owner_above_even_if_that_row_is_left_out(mark, joined, caplog):
    table = form("bid,owner,lot", PRICES, ["X", "Y", mark], [1, 2, 1])
    assert [agent.owner for agent in joined(table, where="lot=1").agents] == ["X", "Y"]
    assert "ditto mark" in caplog.text
    with pytest.raises(mechkit.InputError, match="no owner stands above"):
        joined(form("bid,owner", PRICES, [mark, "X", "X"]))


@pytest.mark.parametrize(
    ("one", "other", "are_named"),
    [
        ("Birch & Co", "Birch and Company", True),
        ("ACME LTD", "Acme Limited", True),
        ("Müller GmbH", "Muller", True),
        ("Northern Sweepers", "Nothern Sweepers", True),
        ("Birch", "Brich", True),
        ("Birch", "Birch & Sons", True),
        ("Contractor 1", "Contractor 2", False),
        ("Contractor A", "Contractor B", False),
    ],
)
def test_near_twins_stay_two_owners_and_are_named(one, other, are_named, joined, caplog):
    assert len({agent.owner for agent in joined(form("bid,owner", PRICES, [one, other, one])).agents}) == 2
    assert ("nearly agree" in caplog.text) == are_named


def test_other_owners_than_the_one_taken_are_named(file, caplog):
    network = file("id,u,v,bid,owner,Contractor\nA,a,b,1,X,P\nB,b,c,2,X,Q\n")
    mechkit.read(network, bids=file("id,bid,owner\nA,1,X\nB,5,X2\n", "bids.csv"))
    assert "though 'Contractor' groups the rows in another way" in caplog.text
    assert "first 'X2' for 'X'" in caplog.text


ASIDES = [
    ",Grand total,15",
    "TOTAL,,15",
    "Sub-total Ash,,11",
    ",,15",
    "Prices exclude VAT",
    "Signed by the clerk,,",
    "Total,15",
]


@pytest.mark.parametrize("aside", [*ASIDES, "id,owner,bid", "Zwischensumme,,3\nZwischensumme,,4"])
def test_a_row_that_is_no_bid_is_skipped_and_quoted(aside, joined, caplog):
    assert list(joined(form("owner,bid", "XYZ", PRICES) + aside + "\n").bids) == PRICES
    assert f"'{next(filter(None, aside.split(',')))}" in caplog.text.partition("skipped")[2]


@pytest.mark.parametrize("aside", [*ASIDES[:-1], "u,v,bid"])
def test_so_is_one_in_a_table_of_edges(aside, file, caplog):
    auction = mechkit.read(file(f"u,v,bid\n-,,EUR\nTotal,b,2\nb,c,9\nc,a,4\n{aside}\n"))
    assert ([agent.id for agent in auction.agents], list(auction.bids)) == (["1", "2", "3"], PRICES)
    assert "skipped 2 rows" in caplog.text


@pytest.mark.parametrize("row", [",X,5", "A,X,5", "C"])
def test_a_row_that_may_be_a_bid_is_not_skipped(row, joined):
    with pytest.raises(mechkit.InputError, match="row 4"):
        joined(form("owner,bid", "XYZ", PRICES) + row + "\n")


@pytest.mark.parametrize(
    "cells",
    [["EUR 2", "9 eur", "€4"], ["2 kr", "SEK9", "4 kr."], ["US$2", "$9", "4 USD"], ["2 zł", "9", "4 PLN"]],
)
def test_currency_codes_read_as_signs_do(cells, joined):
    assert list(joined(form("bid", cells)).bids) == PRICES


@pytest.mark.parametrize(
    ("cells", "complaint"),
    [(["2 EUR", "9 USD", "4"], "several currencies"), (["2 KGS", 9, 4], "not a number")],
)
def test_other_letters_are_refused(cells, complaint, joined):
    with pytest.raises(mechkit.InputError, match=complaint):
        joined(form("bid", cells))


def test_one_workbook_can_hold_the_network_and_the_bids(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "tender.xlsx"
    for title, table in (
        ("Streets", ROADS),
        ("Round 1", form("bid", OTHERS)),
        ("Round 2", form("bid", PRICES)),
    ):
        sheet = book.create_sheet(title)
        for line in table.splitlines():
            sheet.append(line.split(","))
    sheet.append(["Opened in public"])
    sheet.merge_cells("A5:B5")
    book.save(path)
    assert list(mechkit.read(path, bids=path, sheet="Round 2").bids) == PRICES
    for sheet, complaint in ((None, "Name one with --sheet"), ("Round 3", "unknown sheet")):
        with pytest.raises(mechkit.InputError, match=complaint):
            mechkit.read(path, bids=path, sheet=sheet)


def test_bids_are_not_joined_by_the_wrong_numbers(file, caplog):
    network = file("id,link_id,u,v\n1,2,a,b\n2,1,b,c\n")
    with pytest.raises(mechkit.InputError, match="--column 'id=link_id'"):
        mechkit.read(network, bids=file("link_id,bid\n1,10\n2,20\n", "bids.csv"))
    network, bids = file("OBJECTID,u,v\n2,a,b\n1,b,c\n"), file("id,bid\n1,10\n2,20\n", "bids.csv")
    mechkit.read(network, bids=bids)
    assert "'OBJECTID' could be the id" in caplog.text
    assert list(mechkit.read(network, bids=bids, columns={"id": "OBJECTID"}).bids) == [20, 10]


def test_the_empty_form_cannot_be_run_until_it_is_filled_in(tmp_path):
    town, path = ROOT / "examples" / "tender" / "town.geojson", tmp_path / "streets.form.csv"
    mechkit.run("cpp", town, payments=False, output=path)
    with pytest.raises(mechkit.InputError, match="the bid is missing"):
        mechkit.read(town, bids=path)
    table = pd.read_csv(path)
    assert list(table) == ["id", "name", "u", "v", "length", "owner", "bid"]
    for column in ("bid", "Price", "Amount (EUR)"):
        assert set(mechkit.read(town, bids=table.assign(**{column: 7})).bids) == {7}
    with pytest.raises(mechkit.InputError, match="the bid is missing"):
        mechkit.read(town, bids=table.assign(Offerte=7))


@pytest.mark.parametrize("bids", [["2 +VAT"] * 3, ["2,-"] * 3, [""] * 3])
def test_an_estimate_never_stands_in_for_bids_that_cannot_be_read(bids, joined):
    with pytest.raises(mechkit.InputError, match="the bid is"):
        joined(form("bid,Estimated cost", [f'"{bid}"' for bid in bids], OTHERS))


@pytest.mark.parametrize("headings", ["Estimated cost,Tendered", "Weight,Tendered", "Total,Offerte"])
def test_an_unsure_heading_beside_other_numbers_is_asked_about(headings, joined):
    with pytest.raises(mechkit.InputError, match="could each be the bid"):
        joined(form(headings, OTHERS, PRICES))


@pytest.mark.parametrize("label", ["Bid Item", "Bid bond"])
def test_an_item_or_a_bond_is_no_bid(label, joined):
    assert list(joined(form(f"{label},Amount Tendered", OTHERS, PRICES)).bids) == PRICES


@pytest.mark.parametrize(
    "table",
    [
        *(
            form(heading, PRICES)
            for heading in (
                "Price per linear metre",
                "Price (per lin. ft)",
                "Price_m",
                "Bid (EUR/lm)",
                "Rate",
            )
        ),
        *(form(headings, OTHERS, PRICES) for headings in ("Metres,Unit price", "Units,Unit cost")),
        form("bid", PRICES).replace("\n", "\n,EUR/m\n", 1),
    ],
)
def test_a_price_for_each_metre_is_refused_however_it_is_spelt(table, joined):
    with pytest.raises(mechkit.InputError, match="a price for each unit of"):
        joined(table)


def test_the_advice_on_a_status_covers_every_value_and_is_given_until_it_is_followed(file, caplog):
    statuses = ["withdrawn", "rejected", "late", "Late bid", '"Withdrawn, see letter"', "valid"]
    network = file("u,v,bid,Status\n" + "".join(f"a,b,{bid},{each}\n" for bid, each in enumerate(statuses)))
    mechkit.read(network, where="Status!=withdraw")
    advice = shlex.split(caplog.text.partition("such rows out, pass ")[2].splitlines()[0])
    assert list(mechkit.read(network, where=advice[1::2]).bids) == [5]


@pytest.mark.parametrize(
    "row", ["a,,Total Paving,5", ",,Total Paving,5", "Oak Ave;High St;Ash;5", '"Oak Ave,High St,5",,,']
)
def test_a_damaged_edge_is_not_taken_for_a_total_or_a_note(row, file):
    with pytest.raises(mechkit.InputError, match="row 2"):
        mechkit.read(file(f"u,v,owner,bid\na,b,Ash,1\n{row}\nb,c,Ash,2\n"))


def test_a_column_of_several_currencies_is_named(joined, caplog):
    joined(form("bid,Currency", PRICES, ["EUR", "GBP", "EUR"]))
    assert "holds 'EUR', 'GBP', but all amounts count as one currency" in caplog.text


def test_plus_and_minus_can_be_named_as_directions(file):
    edges = mechkit.read(file("u,v,bid,k\na,b,1,+\na,b,2,-\na,b,3,0\n"), columns="directed=k").problem.edges
    assert [(edge.u, edge.directed) for edge in edges] == [(0, True), (1, True), (0, False)]
