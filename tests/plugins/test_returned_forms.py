"""Forms that firms return: several at once, against the map, and priced by the metre."""

import hashlib
import json
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import mechkit
from mechkit import InputError
from mechkit.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
HEAD = "lot,length,owner,bid\n"
ROADS = "id,u,v,length\na,s,m,100.25\nb,m,t,200\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text, encoding="utf-8"):
    Path(name).write_text(text, encoding=encoding)
    return name


def workbook(name, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(name)
    return name


def lot_forms():
    return [
        write("z.csv", HEAD + "1,1000.5,Ash,1.250\n2,2000,Ash,900.5\n"),
        write("b.csv", "Lot;Length;Firm;Price\n2;2000;Bärch;900,5\n1;1000,5;;1.100,25\n", "cp1252"),
        workbook(
            "c.xlsx",
            ["owner", "lot", "bid", "length"],
            ["Cedar", 1, 7.5, 1000.5],
            ["Cedar", 2, "no bid", 2000],
        ),
    ]


def paid(outcome):
    return {name: payment for name, payment in outcome.payments.items() if payment}


def by_lot(*forms, **options):
    return mechkit.run("lowest-bid", list(forms), lots="lot", **options)


def by_street(*forms, roads=ROADS):
    return mechkit.run("shortest-path", write("roads.csv", roads), bids=list(forms), start="s", end="t")


def test_forms_in_any_format_and_order_pay_and_tie_alike():
    for forms in permutations(lot_forms()):
        outcome = by_lot(*forms, reserve=2, reserve_per="length")
        assert paid(outcome) == {"1/Ash": Fraction("7.5"), "2/Ash": Fraction("900.5")}
        assert outcome.award("1/Ash").agent.bid == Fraction("1.25")
        assert outcome.award("1/Bärch").agent.bid == Fraction("1100.25")
        assert outcome.award("1/Bärch").agent.reserve == 2001


def test_street_forms_in_any_format_and_order_pay_and_tie_alike():
    forms = [
        write("z.csv", "id,owner,bid\na,Ash,1.250\nb,,9.5\n"),
        write("b.csv", "ID;Firm;Price\nb;Birch;9,5\na;Birch;1.100,25\n", "utf-16"),
        pd.DataFrame({"id": ["a", "b"], "owner": "Cedar", "bid": [7.5, "no bid"]}),
    ]
    for each in permutations(forms):
        outcome = by_street(*each)
        assert paid(outcome) == {"a": Fraction("7.5"), "b": Fraction("9.5")}
        assert [agent.owner for agent in outcome.auction.agents] == ["Ash", "Ash"]


@pytest.mark.parametrize(
    "words",
    [
        "run lowest-bid z.csv b.csv c.xlsx --lots lot",
        "explain lowest-bid z.csv b.csv c.xlsx 1/Ash --lots lot",
        "explain lowest-bid z.csv b.csv c.xlsx Ash --where lot=1",
    ],
)
def test_commands_take_several_forms(words):
    lot_forms()
    result = CliRunner().invoke(main, words.split())
    assert result.exit_code == 0, result.output
    assert "7.5" in result.stdout
    assert "b.csv: 'Firm' is empty in 1 row, taken to be of 'Bärch'" in result.stderr or "--where" in words


def test_the_buyers_estimate_on_a_form_of_its_own_is_no_bid():
    rows = {"Ash": 5, "Birch": 9, "Engineer's estimate": 6}
    forms = [write(f"{bid}.csv", f"{HEAD}1,100,{owner},{bid}\n") for owner, bid in rows.items()]
    assert paid(by_lot(*forms)) == {"1/Ash": 9}


def test_no_output_overwrites_a_form():
    forms = lot_forms()
    with pytest.raises(InputError, match="is an input"):
        by_lot(*forms, output=forms[1])


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ("1,100,,5\n2,200,,6", "b.csv: it does not say whose"),
        ("1,100,B,5\n2,200,C,6", "b.csv: a form is one firm's, but this names 'B', 'C'"),
        ("1,100,B,5\n1,100,B,6", r"b.csv, row 2 .* a bid of 'B' for lot '1' is already in b.csv, row 1"),
        ("1,100,Ash ,5", "b.csv: 'Ash ?' also has the form a.csv"),
        ("1,100,B,5\n2,200,B,six", r"b.csv, row 2 \(line 3\): the bid"),
        ("1,100,B,5\n2,200,B,", r"b.csv, row 2 \(line 3\): the bid is missing.* write 'no bid'"),
        ("1,100,B,£5\n2,200,B,£6", "several currencies"),
        ('1,100,B,"1,250"\n2,200,B,6', "b.csv: row 1 .* could be 1250 or 1.250"),
        (
            "1,100,B,5\n2,260,B,6",
            r"'length' of lot '2': a.csv, row 2 \(line 3\) has 200, and b.csv.* has 260",
        ),
        ("1,100,B,5\n2,200.4,B,6", "--reserve-per needs a public column, but the forms disagree"),
        ("1,100,B,5", "^lot '2': .* only a.csv, row 2 .* states the 'length' of lot '2'"),
    ],
)
def test_a_bad_form_is_refused_by_name(rows, error):
    forms = write("a.csv", HEAD + "1,100,Ash,€7.5\n2,200,Ash,€8\n"), write("b.csv", f"{HEAD}{rows}\n")
    with pytest.raises(InputError, match=error):
        by_lot(*forms, reserve=1, reserve_per="length")


@pytest.mark.parametrize("other", ["lot,reserve,owner,bid\n1,90,B,5\n", "lot,owner,bid\n1,B,5\n"])
def test_a_form_cannot_set_a_reserve(other):
    with pytest.raises(InputError, match="must not set a reserve"):
        by_lot(write("a.csv", "lot,reserve,owner,bid\n1,9,A,7\n"), write("b.csv", other))


@pytest.mark.parametrize(
    "text",
    [
        "lot,length,owner,bid,reserve\n1,100,A,7,9999\n",
        "lot,bid_is_for,owner,bid,reserve\n1,a round,A,7,9999\n1,a round,B,no bid,9999\n",
    ],
)
def test_the_only_form_cannot_set_a_reserve(text):
    with pytest.raises(InputError, match="must not set a reserve"):
        by_lot(write("a.csv", text), reserve=40)
    assert by_lot("a.csv", reserve=40, columns={"reserve": None}).total_payment == 40


def test_the_buyers_own_table_may_have_reserves():
    text = "lot,length,owner,bid,reserve\n1,100,A,7,30\n1,100,B,no bid,30\n"
    assert by_lot(write("a.csv", text)).total_payment == 30


def test_a_street_form_cannot_set_a_reserve_or_loosen_the_buyers():
    own = write("a.csv", "id,owner,bid,reserve\na,Ash,1,9999\nb,Ash,2,9999\n")
    other = write("b.csv", "id,owner,bid\na,Birch,3\n")
    with pytest.raises(InputError, match=r"a\.csv: a firm's form must not set a reserve"):
        by_street(own, other)
    alone = mechkit.run("shortest-path", "roads.csv", bids=own, start="s", end="t", reserve=40)
    assert alone.total_payment == 80


@pytest.mark.parametrize(("kind", "key"), [(by_lot, "lot"), (by_street, "id")])
def test_a_form_cannot_speak_for_a_rival(kind, key):
    own = write("a.csv", f"{key},owner,bid\na,Ash,1\n")
    forged = write("b.csv", f"{key},owner,bid,max_lots\na,Birch,3,\nb,Birch,3,\nb,Ash,no bid,0\n")
    with pytest.raises(InputError, match=r"b\.csv: a form is one firm's"):
        kind(own, forged)


def test_a_row_that_is_left_out_cannot_speak_for_a_rival():
    own = write("a.csv", "lot,owner,bid\n1,Ash,1\n")
    forged = write("b.csv", "lot,owner,bid,max_lots\n1,Birch,3,\nZ,Ash,no bid,0\n")
    with pytest.raises(InputError, match=r"b\.csv: a form is one firm's"):
        by_lot(own, forged, where="lot!=Z")


@pytest.mark.parametrize("heading", ["name", "id", "Bidder ID", "plant"])
@pytest.mark.parametrize("file", ["a.csv", "z.csv"])
def test_one_firms_extra_column_does_not_rename_the_rows(heading, file):
    extra = write(file, f"lot,owner,bid,{heading}\n1,Birch,9,Ash\n")
    assert paid(by_lot(write("m.csv", "lot,owner,bid\n1,Ash,5\n"), extra)) == {"1/Ash": 9}


@pytest.mark.parametrize("file", ["a.csv", "z.csv"])
def test_the_form_that_adds_sides_is_blamed(file):
    extra = write(file, "lot,owner,bid,side\n1,Birch,9,buy\n")
    with pytest.raises(InputError, match=f"^{file} has a column of sides, which m.csv lacks"):
        by_lot(write("m.csv", "lot,owner,bid\n1,Ash,5\n"), extra)


@pytest.mark.parametrize(("bid", "count"), [("1.200", 1), ("30", 0)])
def test_a_single_tiny_bid_gets_a_warning(bid, count):
    bids = {"Ash": bid, "Birch": 1100, "Cedar": 1300}
    forms = [write(f"{firm}.csv", f"{HEAD}1,9,{firm},{own}\n2,9,{firm},900\n") for firm, own in bids.items()]
    warnings = by_lot(*forms).warnings
    assert len(warnings) == count
    assert all(each.startswith("'Ash'") and "1.2 against 1100 for '1'" in each for each in warnings)


def test_a_form_or_a_bid_cannot_come_twice():
    text = "id,owner,bid\na,Ash,1\nb,Ash,2\n"
    with pytest.raises(InputError, match="given twice"):
        by_street(write("a.csv", text), "./a.csv")
    with pytest.raises(InputError, match=r"b\.csv: 'Ash' also has the form a\.csv"):
        by_street("a.csv", write("b.csv", text))


def test_last_seasons_form_is_refused_once_a_side_street_has_moved_its_ids():
    town = json.loads((EXAMPLES / "tender" / "borough.geojson").read_text())
    for feature in town["features"]:
        feature["properties"] = {}
    mechkit.run("cpp", write("town.geojson", json.dumps(town)), payments=False, output="streets.form.csv")
    form = pd.read_csv("streets.form.csv").assign(owner="Ash", bid=5)
    mechkit.run("cpp", "town.geojson", bids=form, payments=False)
    mechkit.run("cpp", "town.geojson", bids=form.round(), payments=False)

    corner = town["features"][0]["geometry"]["coordinates"][0]
    line = {"type": "LineString", "coordinates": [corner, [corner[0] - 0.001, corner[1]]]}
    town["features"].insert(0, {"type": "Feature", "properties": {}, "geometry": line})
    write("town.geojson", json.dumps(town))
    form.loc[len(form)] = {"id": len(form) + 1, "owner": "Ash", "bid": 5}
    # Every old id has moved. The vertices are numbered anew too, so the ends alone show only some of that.
    for columns, rows in (([], "17 rows"), (["u", "v"], "17 rows"), (["length"], "")):
        with pytest.raises(InputError, match=f"the form contradicts the map in {rows}"):
            mechkit.run("cpp", "town.geojson", bids=form.drop(columns=columns), payments=False)


@pytest.mark.parametrize(
    "row", ["s;m;100.25", "m;s;100,25", "s;m;100,3", "s;m;100", "s;m;1,00E+02", "s;m;100 m", ";;"]
)
def test_a_form_may_round_the_length_and_turn_a_two_way_street(row):
    form = write("a.csv", f"id;u;v;length;owner;bid\na;{row};Ash;5\nb;m;t;200;Ash;6\n")
    assert by_street(form).cost == 11


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("s,t,100.25", "runs from s to t on the form, but from s to m on the map"),
        ("s,m,100.26", "has the length 100.26 on the form, but 100.25 on the map"),
        ("s,m,101", "has the length 101 on the form"),
    ],
)
def test_a_contradiction_names_the_file_the_row_and_both_values(row, fault):
    forms = [
        write(f"{firm}.csv", f"id,u,v,length,owner,bid\nb,m,t,200,{firm},6\na,{cells},{firm},5\n")
        for firm, cells in (("Ash", "s,m,100.25"), ("Birch", row))
    ]
    with pytest.raises(InputError, match=rf"Birch.csv: .* row 2 \(line 3\): 'a' {fault}"):
        by_street(*forms)


def tender(kind, rates):
    head, items = (HEAD, "12") if kind is by_lot else ("id,length,owner,bid\n", "ab")
    forms = [
        write(f"{firm}.csv", f"{head}{items[0]},100,{firm},{rate}\n{items[1]},200,{firm},{2 * rate}\n")
        for firm, rate in rates.items()
    ]
    return kind(*forms)


@pytest.mark.parametrize("kind", [by_lot, by_street])
def test_a_firm_that_priced_by_the_metre_is_named_and_still_wins(kind, caplog):
    outcome = tender(kind, {"Ash": 2, "Birch": 200, "Cedar": 250})
    assert (outcome.cost, outcome.total_payment) == (6, 600)
    outcome.save("outcome.json")
    for text in (caplog.text, str(outcome), str(mechkit.load("outcome.json"))):
        assert "'Ash' has probably priced by the metre. On 2 of 2" in text
        assert "typically 1%: 2 against 200" in text


@pytest.mark.parametrize("kind", [by_lot, by_street])
@pytest.mark.parametrize(
    ("bids", "named"),
    [([60, 200, 250], ""), ([200, 250, 90000], ""), ([0, 200], ""), ([2, 3, 200, 250], "AB")],
)
def test_only_bids_far_below_the_usual_get_a_warning(kind, bids, named):
    outcome = tender(kind, dict(zip("ABCD", bids, strict=False)))
    assert "".join(warning[1] for warning in outcome.warnings) == named


def test_a_cheap_generator_has_not_priced_by_the_metre():
    rows = {"hour": [1, 1, 2, 2], "owner": ["wind", "gas"] * 2, "bid": [0.5, 50, -1, 60], "capacity": [5] * 4}
    assert not mechkit.run("merit-order", rows, lots="hour", settings={"demand": 4}).warnings


def test_the_json_records_the_terms_the_version_and_the_inputs(tmp_path):
    forms = [tmp_path / name for name in lot_forms()]
    by_lot(*forms, reserve=Fraction(7, 3), reserve_per="length", settings={"units": 1}, output="one.json")
    text = Path("one.json").read_text()
    document = json.loads(text)
    assert document["version"] == mechkit.__version__
    assert document["inputs"] == [
        {"name": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()} for path in sorted(forms)
    ]
    expected = {"reserve": "7/3", "reserve_per": "length", "lots": "lot", "settings": {"units": "1"}}
    assert {name: document["terms"][name] for name in expected} == expected
    mechkit.load("one.json").save("two.json")
    assert Path("two.json").read_text() == text


def test_the_json_names_tables_of_bids_without_their_folders(tmp_path):
    by_street(tmp_path / write("a.csv", "id,owner,bid\na,Ash,1\nb,Ash,2\n")).save("outcome.json")
    text = Path("outcome.json").read_text()
    assert tmp_path.name not in text
    assert json.loads(text)["terms"]["bids"] == ["a.csv"]
    assert [each["name"] for each in json.loads(text)["inputs"]] == ["a.csv", "roads.csv"]
