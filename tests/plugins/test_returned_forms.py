"""Forms that firms return: several at once, against the map, and priced by the metre."""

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
        ("1,100,B,5\n2,200,C,6\n2,200,,6", r"b.csv: row 3 \(line 4\): owner is missing"),
        ("1,100,Ash ,5", r"b.csv, row 1 \(line 2\): a bid of 'Ash' for lot '1' is already in a.csv, row 1"),
        ("1,100,B,5\n2,200,B,six", r"b.csv, row 2 \(line 3\): the bid"),
        ("1,100,B,5\n2,200,B,", r"b.csv, row 2 \(line 3\): the bid"),
        ("1,100,B,£5\n2,200,B,£6", "several currencies"),
        ('1,100,B,"1,250"\n2,200,B,6', "b.csv: row 1 .* could be 1250 or 1.250"),
        (
            "1,100,B,5\n2,260,B,6",
            r"'length' of lot '2': a.csv, row 2 \(line 3\) has 200, and b.csv.* has 260",
        ),
        ("1,100,B,5\n2,200.4,B,6", "--reserve-per needs a public column, but the forms disagree"),
        ("1,100,B,5", "only a.csv, row 2 .* states the 'length' of lot '2'"),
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


def test_a_form_or_a_bid_cannot_come_twice():
    text = "id,owner,bid\na,Ash,1\nb,Ash,2\n"
    with pytest.raises(InputError, match="given twice"):
        by_street(write("a.csv", text), "./a.csv")
    with pytest.raises(InputError, match=r"b\.csv, row 1 .* is already in a\.csv, row 1"):
        by_street("a.csv", write("b.csv", text))
