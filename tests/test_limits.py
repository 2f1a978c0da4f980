"""Every number obeys the one limit on digits, and what lies beyond a limit is named."""

import csv
import re
from decimal import Decimal
from fractions import Fraction
from random import Random

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mechkit
from mechkit import Agent, Auction, InputError
from mechkit.readers.tables.cells import defused, restored

PLANTS = "name,bid,capacity\nhydro,20,50.5\ncoal,25,30\ngas,35,40\noil,50,60\n"
BIDS = {"a": 10, "b": 7, "c": 3}

SOURCES = {
    "a bid": lambda number: mechkit.run("second-price", {"a": number, "b": 1}),
    "a column": lambda number: mechkit.read({"bid": [1, 2], "size": [number, 1]}),
    "a DataFrame": lambda number: mechkit.read(pd.DataFrame({"bid": [number, 1]}, dtype=object)),
    "a graph": lambda number: mechkit.read(nx.Graph([(0, 1, {"bid": number})])),
    "an agent": lambda number: Agent("a", number),
    "a rival": lambda number: Agent("a", 1, owner="A", rivals={"B": number}),
    "a reserve": lambda number: mechkit.run("second-price", BIDS, reserve=number),
    "a setting": lambda number: mechkit.run("second-price", BIDS, settings={"units": number}),
    "a list of settings": lambda number: mechkit.run("positions", BIDS, settings={"rates": [number]}),
    "a problem": lambda number: mechkit.run("merit-order", Auction({"capacity": [number], "demand": 1}, [1])),
    "a step": lambda number: mechkit.Domain(step=number),
    "a score": lambda number: mechkit.Score([(0, 0), (1, number)]),
    "a multiplier": lambda number: mechkit.sum_of({"mst": number}),
    "a ratio": lambda number: mechkit.compose("mst", ratio=number),
    "a probe": lambda number: mechkit.audit("second-price", BIDS, probes=[number]),
    "an optimum": lambda number: mechkit.compare(BIDS, "second-price", optimum=number),
}
VAST = {
    "text": "1e999999999",
    "tiny text": "1e-999999999",
    "digits": "9" * 5000,
    "integer": 10**5000,
    "fraction": Fraction(1, 10**5000),
    "decimal": Decimal("1e999999999"),
    "float": 1e200,
}


@pytest.mark.parametrize("number", VAST)
@pytest.mark.parametrize("source", SOURCES)
def test_a_vast_number_is_refused_wherever_it_comes_from(source, number):
    with pytest.raises(InputError, match="digits"):
        SOURCES[source](VAST[number])


@pytest.mark.parametrize("option", ["seed", "jobs", "precision"])
def test_a_vast_option_is_refused(option):
    with pytest.raises(InputError, match=f"{option} has more than 100 digits"):
        mechkit.run("second-price", BIDS, **{option: 10**5000})


@pytest.mark.parametrize("demand", ["1e999999999", "9" * 5000, "1e400"], ids=range(3))
def test_the_command_names_a_vast_setting(cli, file, demand):
    result = cli("run", "merit-order", file(PLANTS), "--set", f"demand={demand}")
    assert result.exit_code == 2
    assert "the setting demand has more than 100 digits" in result.stderr


@pytest.mark.parametrize("threshold", ["1e999999999", "9" * 400], ids=range(2))
def test_load_refuses_a_vast_threshold(threshold, tmp_path):
    mechkit.run("second-price", BIDS).save(path := tmp_path / "outcome.json")
    path.write_text(path.read_text().replace('"7"', f'"{threshold}"'))
    with pytest.raises(InputError, match="digits"):
        mechkit.load(path)


def test_load_takes_a_payment_that_is_longer_than_any_bid(tmp_path):
    table = {"bid": [1, 10**99], "capacity": [10**9] * 2}
    mechkit.run("merit-order", table, settings={"demand": 10**9}, output=tmp_path / "outcome.json")
    assert mechkit.load(tmp_path / "outcome.json").total_payment == 10**108


@pytest.mark.parametrize("prior", [stats.pareto(0.01), stats.uniform(0, 1e305), [1, 2, 10**400]])
def test_a_prior_that_overflows_is_refused(prior):
    with pytest.raises(InputError, match="more than 100 digits"):
        mechkit.run(mechkit.myerson("second-price", prior), BIDS)
    with pytest.raises(InputError, match="more than 100 digits"):
        mechkit.simulate("second-price", [prior] * 2, draws=50, jobs=1)


def test_too_many_draws_are_refused():
    with pytest.raises(InputError, match="1,000,000,000 draws are too many"):
        mechkit.simulate("second-price", [stats.uniform(0, 1)] * 2, draws=10**9)


@pytest.mark.parametrize(
    ("text", "demand", "complaint"),
    [
        ("name,bid,capacity\na,1,1e19\nb,2,1e19\nc,3,1e19\n", "1.5e19", "position 0 is too large"),
        (PLANTS.replace("coal", "c" * 140_000), 100, "line 3: a cell is longer than the limit of 131,072"),
        (PLANTS.replace("50.5", "n/a"), 100, r"capacity .* See 'row 1 \(line 2\)' in 'plants.csv'"),
    ],
    ids=["workload", "cell", "capacity"],
)
def test_the_error_names_its_true_cause_and_place(cli, file, text, demand, complaint):
    assert re.search(
        complaint, cli("run", "merit-order", file(text, "plants.csv"), "--set", f"demand={demand}").stderr
    )


@pytest.mark.parametrize("delimiter", ";\t,")
@pytest.mark.parametrize("name", ["x;=1+1;", "x\t@SUM(1)", 'x;"=1', "x\n-2+3"])
def test_a_name_is_no_formula_whatever_separates_the_cells(name, delimiter, tmp_path):
    path = tmp_path / "payments.csv"
    mechkit.run("second-price", Auction(None, [Agent("a", 3, owner=name), Agent("b", 2)]), output=path)
    with path.open(encoding="utf-8-sig", newline="") as stream:
        cells = [cell for row in csv.reader(stream, delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "@", "-", "+"))]


@given(st.text("a';\t\n\"=- 1", max_size=8))
def test_defusing_loses_no_text(text):
    assert restored(defused(text)) == text


@pytest.mark.slow
def test_the_default_audit_of_10000_bidders_tests_some_of_them():
    rng = Random(0)
    table = {"bid": [round(rng.uniform(1, 100), 4) for _ in range(10_000)], "capacity": [5] * 10_000}
    report = mechkit.audit("merit-order", table, settings={"demand": 20_000}, timed=False)
    assert report.passed
    assert report.findings["truthful"].telling
