"""Values of numpy, pandas, polars and pyarrow mean what their holders take them to mean."""

from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import mechkit
from mechkit import Auction, ContractError, InputError


def sorted_series(index_of):
    @mechkit.first_stage
    def cheapest(problem, bids):
        table = pd.DataFrame({"bid": list(map(float, bids))}, index_of(problem)).sort_values(
            "bid", kind="stable"
        )
        return pd.Series([1, 0, 0], table.index)

    return mechkit.compose(cheapest)


NAMED = pd.DataFrame({"size": [1, 1, 1]}, index=["c", "a", "b"])


@pytest.mark.parametrize(
    ("problem", "index_of"),
    [
        (None, lambda problem: None),
        (NAMED, lambda problem: problem.index),
        (NAMED, lambda problem: None),
        (NAMED.set_axis([10, 30, 20]), lambda problem: problem.index),
        ({"plant": ["c", "a", "b"]}, lambda problem: pd.Index(problem["plant"], name="plant")),
    ],
)
def test_a_series_of_workloads_goes_by_its_index(problem, index_of):
    outcome = mechkit.run(sorted_series(index_of), Auction(problem, [9, 3, 5]), reserve=100)
    assert list(outcome.payments.values()) == [0, 5, 0]


@pytest.mark.parametrize(
    ("problem", "index"), [(None, ["c", "a", "b"]), (None, [0, 0, 1]), (NAMED.set_axis([2, 0, 1]), [2, 0, 1])]
)
def test_a_series_whose_index_does_not_tell_the_agents_is_refused(problem, index):
    with pytest.raises(ContractError, match="index of its Series"):
        mechkit.run(sorted_series(lambda problem: index), Auction(problem, [9, 3, 5]))


def test_a_solvers_nearly_whole_workloads_count_as_whole():
    rng = np.random.default_rng(22)
    supply, bids = rng.uniform(1, 100, (3, 12)).round(2), rng.uniform(100, 9000, 12).round(2)
    enough = LinearConstraint(supply, lb=(supply.sum(1) * 0.45).round(2))

    def payments(tidy):
        def cover(problem, bids):
            options = {"integrality": 1, "bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}
            return tidy(milp(list(map(float, bids)), constraints=enough, **options).x)

        stage = mechkit.first_stage(cover, minimises_cost=True)
        return list(mechkit.run(mechkit.compose(stage), Auction(None, bids), jobs=1).payments.values())

    assert payments(lambda x: x) == payments(lambda x: x.round().astype(int))


@pytest.mark.parametrize(("workload", "whole"), [(1 - 1e-6, 1), (-1e-7, 0), (0.999, None)])
def test_only_a_solvers_tolerance_is_rounded_away(workload, whole):
    stage = mechkit.first_stage(lambda problem, bids: [workload, 1])
    if whole is None:
        with pytest.raises(ContractError, match="not a natural number"):
            stage(None, mechkit.Bids.of([1, 2]))
    else:
        assert stage(None, mechkit.Bids.of([1, 2])).workloads[0] == whole


def plants():
    return {"name": ["a", "b"], "bid": np.array([10, 12345.67], "f4"), "capacity": np.array([50.1, 60], "f4")}


@pytest.mark.parametrize(
    "table_of",
    [
        dict,
        pd.DataFrame,
        lambda columns: pd.DataFrame(columns).convert_dtypes(),
        lambda columns: {name: pd.Series(cells) for name, cells in columns.items()},
        lambda columns: pd.DataFrame(columns).groupby("name").agg({"bid": ["max"], "capacity": ["max"]}),
        pl.DataFrame,
        pl.LazyFrame,
        lambda columns: pl.DataFrame(columns).to_dict(),
        pa.table,
        pa.record_batch,
    ],
)
def test_every_kind_of_table_keeps_the_decimals_of_a_float32(table_of):
    outcome = mechkit.run("merit-order", table_of(plants()), settings={"demand": np.float32(50.1)})
    assert dict(outcome.payments) == {"a": Fraction("50.1") * Fraction("12345.67"), "b": 0}


def test_a_dataframe_as_the_problem_keeps_the_decimals_of_a_float32():
    auction = Auction(pd.DataFrame(plants()).to_dict("series"), [10, 20])
    assert mechkit.run("merit-order", auction, settings={"demand": 70}).workloads["1"] == Fraction("50.1")


@pytest.mark.parametrize("table_of", [pl.DataFrame, pa.table])
def test_a_network_and_its_bids_may_be_tables_of_polars_or_pyarrow(table_of):
    edges = table_of({"id": ["x", "y"], "u": [1, 1], "v": [2, 2]})
    assert mechkit.run("mst", edges, bids=table_of({"id": ["y", "x"], "bid": [5, 3]})).payments["x"] == 5


@pytest.mark.parametrize(
    "column",
    [pd.array([1, None, 2], "Int64").tolist(), pl.Series([1, None, 2]), pa.array([1, None, 2], "f4")],
)
def test_a_missing_value_is_an_empty_cell(column):
    assert mechkit.read({"bid": [1, 2, 3], "size": column}).problem["size"] == (1, None, 2)


def test_series_that_are_not_aligned_are_no_table():
    bids = pd.Series([7, 10])
    with pytest.raises(InputError, match="different indexes"):
        mechkit.read({"name": pd.Series(["a", "b"]), "bid": bids.sort_values(ascending=False)})


def test_a_float32_series_keeps_its_decimals_as_bids_and_as_scores():
    bids = pd.Series([12345.67, 20000], ["a", "b"], "float32")
    for source in bids, Auction(None, bids):
        assert mechkit.run("second-price", source).payments["b"] == Fraction("12345.67")
    scored = mechkit.scored("second-price", pd.Series([1.1, 1], ["a", "b"], "float32"))
    assert mechkit.run(scored, {"a": 10, "b": 7.7}).payments["a"] == 7


@pytest.mark.parametrize(
    ("index", "ids"),
    [([3, 1, 2], [3, 1, 2]), (list("cab"), list("cab")), (None, list("123")), (list("aab"), list("123"))],
)
def test_an_auction_keeps_the_ids_of_a_series(index, ids):
    auction = Auction(None, pd.Series([10, 7, 3], index))
    assert [(agent.id, agent.bid) for agent in auction.agents] == list(zip(ids, [10, 7, 3], strict=True))
    assert (auction.position(ids[0]), auction.position("2")) == (0, 1)


def test_numpy_integers_serve_as_options():
    bids, two = {"a": 10, "b": 7.004}, np.int64(2)
    assert mechkit.run("second-price", bids, precision=two, jobs=np.int64(1), seed=two).payments["a"] == 7
    assert mechkit.audit("second-price", bids, seed=two, budget=two).passed
    assert mechkit.simulate("second-price", [[3]] * 2, draws=two, seed=two).means == {"second-price": 3}


@pytest.mark.parametrize("flag", [[False, False], np.array([False, False]), "no"])
def test_a_list_or_a_text_is_no_flag(flag):
    with pytest.raises(InputError, match="selling must be True or False"):
        mechkit.compose("mst", selling=flag)
    with pytest.raises(InputError, match="by_owner must be True or False"):
        mechkit.run("second-price", {"a": 1}, by_owner=flag)


@pytest.mark.parametrize(
    "column_of",
    [
        lambda cells: pd.Series(cells, dtype="float32[pyarrow]"),
        lambda cells: pd.Series(cells, dtype="f4").astype("category"),
        lambda cells: pd.Index(cells, "f4"),
        lambda cells: pd.array(cells, "Float32"),
        lambda cells: pl.Series(cells, dtype=pl.Float32),
        lambda cells: pa.array(cells, pa.float32()),
    ],
)
def test_a_float32_is_the_same_in_every_column_and_every_role(column_of):
    bids, second = column_of([1000.1, 700.7]), Fraction("700.7")
    for source in {"bid": bids}, Auction(None, bids), Auction(None, [0, 0]).with_bids(bids):
        assert mechkit.run("second-price", source).total_payment == second
    assert mechkit.run(mechkit.myerson("second-price", bids), {"a": 700.7}).total_payment == second
    rates = {"rates": column_of([0.3, 0.2])}
    assert mechkit.run("positions", {"a": 10, "b": 7, "c": 4}, settings=rates).payments["a"] == Fraction(
        "1.5"
    )


@pytest.mark.parametrize("number", [np.float32(700.7), pa.scalar(700.7, pa.float32())])
def test_a_float32_alone_keeps_its_decimal(number):
    assert mechkit.Agent("a", number).bid == Fraction("700.7")
