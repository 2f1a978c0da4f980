"""`--lots`: each lot is paid as if it were the whole input."""

import csv
import json
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import attrs
import jsonschema
import pandas as pd
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import mechkit
from mechkit import Agent, Auction, InputError
from mechkit_lots import by_bidder, by_lot, seed_of
from tests.support import ROOT, SAMPLE

DAY = ROOT / "examples" / "day_ahead" / "offers.csv"
SCHEMA = json.loads((ROOT / "mechkit" / "outcome.schema.json").read_text(encoding="utf-8"))
HOURS = """hour,name,price,capacity,load
1,a,20,50,80
2,a,22,50,40
1,b,40,50,80
2,b,42,50,40
1,c,60,50,80
2,c,62,50,40
"""
# In hour 1, a keeps 50 up to b's 40 and 30 up to c's 60. In hour 2, b would take all of its 40 at 42.
PAID = {"1/a": 20 * 40 + 30 * 60, "2/a": 40 * 42, "1/b": 30 * 60, "2/b": 0, "1/c": 0, "2/c": 0}
BY_HOUR = {"lots": "hour", "settings": {"demand": "load"}}
LOT_NAMES = ["1", "01", "a/b", "a", '"a', "x y", "é", "<b>"]


@mechkit.first_stage
def best_pair(problem, bids):
    """The best buyer and the best seller trade, if the buyer bids no less."""
    buyers, sellers = (
        [at for at, each in enumerate(problem["side"]) if each == side] for side in ("buy", "sell")
    )
    if not (buyers and sellers):
        return set()
    buyer, seller = max(buyers, key=bids.__getitem__), min(sellers, key=bids.__getitem__)
    return {buyer, seller} if bids[buyer] >= bids[seller] else set()


@mechkit.first_stage
def first_row(problem, bids):
    return {0} if bids[0] >= 3 else set()


ONE_TRADE = mechkit.compose(best_pair, two_sided=True)
COIN = mechkit.lottery(["second-price", mechkit.compose(first_row, selling=True)], name="coin")
SCORED = mechkit.scored("second-price", {name: by for by, name in enumerate(["a", "b/c", "c", "d"], 1)})
RUNS = {
    "selling": ("second-price", {}),
    "floor": ("second-price", {"reserve": 3}),
    "first price": ("first-price", {}),
    "units by owner": ("second-price", {"settings": {"units": "load"}, "by_owner": True}),
    "buying": ("merit-order", {"settings": {"demand": "load"}}),
    "ceiling": ("merit-order", {"settings": {"demand": "load"}, "reserve": 7}),
    "uniform": (
        "merit-order",
        {"settings": {"demand": "load"}, "reserve": 7, "payment_rule": "uniform-price"},
    ),
    "by owner": ("merit-order", {"settings": {"demand": "load"}, "reserve": 7, "by_owner": True}),
    "lottery": (COIN, {"seed": 5}),
    "scores": (SCORED, {}),
    "last accepted": ("merit-order", {"settings": {"demand": "load"}, "payment_rule": "last-accepted"}),
    "two sides": (ONE_TRADE, {}),
    "mcafee": ("mcafee", {}),
    "double vcg": ("double-vcg", {"columns": {"quantity": "capacity"}}),
}


@st.composite
def tables(draw):
    rows = []
    for lot in draw(st.lists(st.sampled_from(LOT_NAMES), min_size=2, max_size=4, unique=True)):
        load = draw(st.integers(1, 2))
        for name in draw(st.lists(st.sampled_from(["a", "b/c", "c", "d"]), min_size=2, unique=True)):
            row = {"lot": lot, "name": name, "owner": draw(st.sampled_from(["north", "south"])), "load": load}
            row |= {"bid": draw(st.integers(0, 6)), "capacity": draw(st.integers(1, 3))}
            rows.append(row | {"side": draw(st.sampled_from(["buy", "sell"]))})
    return pd.DataFrame(draw(st.permutations(rows)))


@pytest.mark.parametrize("case", RUNS)
def test_each_lot_is_paid_as_if_it_ran_alone(case):
    mechanism, options = RUNS[case]
    totals = set()

    @seed(1)
    @settings(max_examples=25, deadline=None, database=None)
    @given(tables())
    def check(table):
        table = table.drop(columns=[] if mechanism in (ONE_TRADE, "mcafee", "double-vcg") else "side")
        table = table.drop(columns=[] if mechanism in ("merit-order", "double-vcg") else "capacity")
        if mechanism in ("merit-order", "mcafee", "double-vcg"):
            table = table.assign(bid=table.bid - 2)
        if "side" in table:
            table = table.assign(bid=table.bid + 4 * (table.side == "buy"))  # so that many pairs can trade
        outcome = mechkit.run(mechanism, table, lots="lot", **options)
        assert [award.agent.bid for award in outcome.awards] == list(table.bid)
        shares, paid = by_lot(outcome), 0
        assert list(shares) == list(table.lot.unique())
        for lot, share in shares.items():
            rows, own = table[table.lot == lot], dict(options)
            own["settings"] = dict.fromkeys(options.get("settings", ()), int(rows.load.iloc[0]))
            if "seed" in own:
                own["seed"] = seed_of(own["seed"], lot)
            alone = mechkit.run(mechanism, rows, **own)
            assert _figures(share) == _figures(alone)
            paid += alone.total_payment
        assert (
            outcome.total_payment == paid == sum(each.total_payment for each in by_bidder(outcome).values())
        )
        totals.add(paid)

    check()
    assert len(totals) > 3


def _figures(outcome):
    awards = [(each.workload, each.payment, each.expected_payment, each.curve) for each in outcome.awards]
    return awards, [each.payment for each in outcome.owners or ()], outcome.cost, outcome.budget_surplus


@pytest.fixture
def hours(file):
    return file(HOURS, "hours.csv")


def test_payments_and_totals_match_the_closed_form(hours):
    outcome = mechkit.run("merit-order", hours, **BY_HOUR)
    assert list(outcome.payments.items()) == list(PAID.items())
    assert {lot: each.total_payment for lot, each in by_lot(outcome).items()} == {"1": 4400, "2": 1680}
    assert {name: each.total_payment for name, each in by_bidder(outcome).items()} == {
        "a": 4280,
        "b": 1800,
        "c": 0,
    }
    assert (outcome.total_payment, outcome.cost) == (6080, 3080)


def test_the_summary_has_each_lot_and_each_bidder(hours, cli):
    shown = " ".join(
        cli("run", "merit-order", hours, "--lots", "hour", "--set", "demand=load").stdout.split()
    )
    assert "lot 2 workload 40, cost 880, payments 1680" in shown
    assert "bidder a workload 90, cost 1880, payments 4280" in shown


@pytest.mark.parametrize("kind", [dict, mechkit.Columns])
def test_an_auction_may_hold_the_column(kind):
    problem = kind({"lot": [1, 2, 1, 2]})
    outcome = mechkit.run("second-price", Auction(problem, {"a": 9, "b": 5, "c": 7, "d": 6}), lots="lot")
    assert dict(outcome.payments) == {"1/a": 7, "2/b": 0, "1/c": 0, "2/d": 5}


class Halves(mechkit.ProblemType):
    """A splitter as a third party would write it: the first agent is one auction, and the others are another."""

    name, problem = "halves", range
    options = (mechkit.Option("halves", is_flag=True, affects="run"),)

    def split(self, read, options, settings, seed):
        agents = read(options).auction.agents
        halves = [
            mechkit.Subauction(
                name, mechkit.Reading(Auction(None, agents[rows])), range(3)[rows], settings, seed
            )
            for name, rows in (("A", slice(1)), ("B", slice(1, 3)))
        ]
        return mechkit.Split(range(3), halves, "half")


def test_any_type_may_split_and_rival_offers_stay_in_their_auction():
    mechkit.register(Halves())
    agents = [Agent("x", 8, owner="g", rivals={"f": 9}), Agent("y", 5, owner="f"), Agent("z", 4, owner="g")]
    auction = Auction({"lot": ["A", "B", "B"]}, agents)
    outcome = mechkit.run("second-price", auction, halves=True, by_owner=True)
    assert {each.owner: each.payment for each in outcome.owners} == {"A/f": 8, "A/g": 0, "B/f": 4, "B/g": 0}
    assert outcome.auction.agents[0].rivals[0].owner == "A/g"
    with pytest.raises(InputError, match="'x' has rival offers"):
        mechkit.run("second-price", auction, lots="lot")


def test_ids_cannot_collide():
    table = {"lot": ["a/b", "a", "a"], "name": ["c", "b/c", "d"], "bid": [1, 3, 2]}
    outcome = mechkit.run("second-price", table, lots="lot")
    assert dict(outcome.payments) == {'"a/b"/c': 0, "a/b/c": 2, "a/d": 0}
    assert "lot 'a/b'" in outcome.explain('"a/b"/c')


def test_a_bidder_in_several_lots_gets_no_warning_but_one_with_two_rows_in_a_lot_does(caplog):
    table = {"lot": [1, 1, 2, 2, 2], "plant": ["a", "b", "a", "a", "b"], "bid": [5, 4, 9, 8, 3]}
    assert mechkit.run("second-price", table, lots="lot").total_payment == 4 + 8
    assert [text[:31] for text in caplog.messages if "several" in text] == ["lot '2': some owners hold sever"]
    assert mechkit.run("second-price", table, lots="lot", by_owner=True).total_payment == 4 + 3


def test_notices_from_many_lots_are_few(caplog):
    table = {"lot": [*range(50)] * 2, "name": [f"n{at}" for at in range(100)], "bid": [9] * 50 + [1] * 50}
    mechkit.run("second-price", table, lots="lot", reserve=2)
    floors = [text for text in caplog.messages if "below the reserve" in text]
    assert [text[:7] for text in floors] == ["lot '0'", "lot '1'", "lot '2'"]
    assert any("47 more lots" in text for text in caplog.messages)


def test_withdrawn_offers_leave_their_lot_only(file):
    path = file(HOURS.replace("2,a,22", "2,a,no bid").replace("1,c,60", "1,c,99"), "hours.csv")
    outcome = mechkit.run("merit-order", path, reserve=70, drop_above_reserve=True, **BY_HOUR)
    assert dict(outcome.payments) == {"1/a": 20 * 40 + 30 * 70, "1/b": 30 * 70, "2/b": 40 * 62, "2/c": 0}
    assert outcome.auction.problem.lots == ("1", "1", "2", "2")


def test_a_reserve_column_and_where_work():
    table = {
        "lot": [1, 1, 2, 2, 3],
        "name": list("ababa"),
        "bid": [9, 2, 9, 2, 9],
        "reserve": [5, 5, 1, 1, 4],
    }
    outcome = mechkit.run("second-price", table, lots="lot", where="lot!=3")
    assert dict(outcome.payments) == {"1/a": 5, "1/b": 0, "2/a": 2, "2/b": 0}


def test_pricing_nobody_or_a_few(hours):
    assert mechkit.run("merit-order", hours, payments=False, **BY_HOUR).total_payment is None
    outcome = mechkit.run("merit-order", hours, agents=["2/a"], **BY_HOUR)
    assert (dict(outcome.payments), outcome.total_payment) == ({"2/a": 1680}, None)
    assert "lot 2" in str(outcome)


def test_lots_draw_apart_and_the_means_add_up():
    table = {"lot": [at // 2 for at in range(60)], "name": ["a", "b"] * 30, "bid": [4, 8] * 30}
    outcome = mechkit.run(COIN, table, lots="lot", seed=7)
    assert {each.total_payment for each in by_lot(outcome).values()} == {3, 4}
    assert (outcome.seed, outcome.expected_cost, outcome.expected_total_payment) == (7, 30 * 6, 30 * 3.5)
    assert seed_of(7, "0") == 28270905895562  # published draws depend on it


@pytest.mark.parametrize("options", [{}, {"by_owner": True}, {"payments": False}])
def test_a_saved_outcome_loads_as_it_was(options, tmp_path):
    paths = [tmp_path / f"day.{ending}" for ending in ("json", "csv", "html", "xlsx")]
    outcome = mechkit.run("merit-order", DAY, output=paths, **BY_HOUR, **options)
    document = json.loads(paths[0].read_text(encoding="utf-8"))
    jsonschema.validate(document, SCHEMA)
    assert (len(document["lots"]), len(document["bidders"])) == (24, 6)
    assert document["lots"][18].get("total_payment") == by_lot(outcome)["18"].total_payment
    loaded = mechkit.load(paths[0])
    assert (str(loaded), loaded.auction) == (str(outcome), outcome.auction)
    with paths[1].open(encoding="utf-8-sig") as stream:
        assert {row["lot"] for row in csv.DictReader(stream)} == set(map(str, range(24)))
    assert "<h2>Bidders</h2>" in paths[2].read_text(encoding="utf-8")
    assert len(pd.read_excel(paths[3], sheet_name="Lots")) == 24
    assert outcome.plot().get_xlabel() == "hour"


def test_two_sides_are_added_up_apart(tmp_path):
    table = {
        "lot": [1, 1, 2, 2],
        "name": list("abab"),
        "side": ["buy", "sell", "sell", "buy"],
        "bid": [9, 4, 2, 3],
    }
    outcome = mechkit.run(ONE_TRADE, table, lots="lot", output=tmp_path / "o.json")
    document = json.loads((tmp_path / "o.json").read_text(encoding="utf-8"))
    jsonschema.validate(document, SCHEMA)
    assert [(each["gains_from_trade"], each["budget_surplus"]) for each in document["lots"]] == [
        (5, -5),
        (1, -1),
    ]
    assert document["bidders"][0] == {
        "bidder": "a",
        "offers": 2,
        "bought": 1,
        "paid": 4,
        "sold": 1,
        "received": 3,
    }
    assert outcome.budget_surplus == mechkit.load(tmp_path / "o.json").budget_surplus == -6


def test_the_report_escapes_names(tmp_path):
    table = {"lot": ["<i>x"], "name": ["<u>y"], "bid": [1]}
    mechkit.run("second-price", table, lots="lot", output=tmp_path / "o.html")
    page = (tmp_path / "o.html").read_text(encoding="utf-8")
    assert ("<i>x" in page, "<u>y" in page, "&lt;i&gt;x" in page) == (False, False, True)


def test_explanations_and_curves_are_those_of_the_lot(hours, cli):
    outcome = mechkit.run("merit-order", hours, **BY_HOUR)
    alone = mechkit.run("merit-order", hours, where="hour=2", settings={"demand": 40})
    assert outcome.explain("2/a").endswith(alone.explain("a"))
    assert outcome.curve("2/b") == alone.curve("b")
    assert (
        "= 1680"
        in cli("explain", "merit-order", hours, "2/a", "--lots", "hour", "--set", "demand=load").stdout
    )
    with pytest.raises(InputError, match="A name begins with its lot, as in '1/a'"):
        outcome.explain("z")


def test_workers_change_nothing():
    expected = mechkit.run("merit-order", DAY, **BY_HOUR)
    assert mechkit.run("merit-order", DAY, jobs=2, **BY_HOUR) == expected
    batches = []

    class Counting(ThreadPoolExecutor):
        def submit(self, function, token, numbers, payload):
            batches.extend(numbers)
            return super().submit(function, token, numbers, payload)

    with Counting(2) as executor:
        assert mechkit.run("merit-order", DAY, executor=executor, **BY_HOUR) == expected
    assert sorted(batches) == list(range(24))


def test_compare_takes_lots():
    table = {"lot": [1, 1, 2, 2], "name": list("abab"), "bid": [100, 80, 30, 20], "n": [1] * 4}
    rows = mechkit.compare(table, "second-price", "first-price", lots="lot", settings={"units": "n"})
    assert [(row.payment, row.ratio) for row in rows] == [(100, 1), (130, 1)]


def test_compare_gives_each_mechanism_its_own_columns_and_refuses_any_bad_lot(file):
    path, options = (
        file(HOURS.replace("capacity", "offered"), "hours.csv"),
        {"columns": {"capacity": "offered"}},
    )
    rows = mechkit.compare(path, "lowest-bid", "merit-order", **BY_HOUR, **options)
    assert [row.payment for row in rows] == [40 + 42, 6080]
    with pytest.raises(InputError, match=r"lot '2': merit-order: row 2 .* above its reserve"):
        mechkit.compare(file(HOURS.replace("2,a,22", "2,a,99")), "merit-order", reserve=70, **BY_HOUR)


def test_an_estimate_is_no_bidder_under_any_heading():
    table = {"lot": [1, 1, 1], "who": ["a", "Engineer's estimate", "b"], "bid": [5, 6, 9]}
    outcome = mechkit.run("lowest-bid", table, lots="lot", columns={"id": "who"})
    assert dict(outcome.payments) == {"1/a": 9, "1/b": 0}


def test_a_row_without_a_lot_is_refused_where_no_column_names_the_bidders(file):
    with pytest.raises(InputError, match=r"row 2 .*: hour is missing"):
        mechkit.run("second-price", file("hour,unit,price\n1,a,5\n,b,7\n2,a,3\n"), lots="hour")


@attrs.frozen
class Shelf:
    sizes: tuple[int, ...]


class Shelves(mechkit.ProblemType):
    name, problem = "shelf", Shelf

    def from_columns(self, columns, options):
        return Shelf(columns["size"])

    def without(self, problem, agents):
        return Shelf(tuple(size for at, size in enumerate(problem.sizes) if at not in agents))


@mechkit.first_stage
def best_for_its_size(shelf: Shelf, bids):
    return {max(range(len(bids)), key=lambda agent: bids[agent] / shelf.sizes[agent])}


def test_another_type_of_problem_is_split_by_its_own_without():
    mechkit.register(Shelves())
    mechanism = mechkit.compose(
        best_for_its_size, selling=True, assemble=lambda shelf, allocation: sum(shelf.sizes)
    )
    table = {"lot": [1, 2, 1, 2], "name": list("aabb"), "bid": [9, 9, 4, 4], "size": [2, 6, 3, 2]}
    outcome = mechkit.run(mechanism, table, lots="lot")
    assert dict(outcome.payments) == {"1/a": Fraction(8, 3), "2/a": 0, "1/b": 0, "2/b": 3}
    assert outcome.solution == {"1": 5, "2": 8}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "2,b,42,50,40",
            "2,b,42,50,41",
            r"lot '2': .* one load for the whole lot, but row 2 .* has 40 and row 4 .* has 41",
        ),
        ("2,b,42,50,40", "2,b,42,50,", r"lot '2': row 4 .*: load is missing"),
        ("2,b,42,50,40", ",b,42,50,40", r"row 4 .*: hour is missing"),
        ("2,b,42,50,40", "2,a,42,50,40", r"lot '2': row 4 .*: the id 'a' is already taken by row 2"),
        (",40\n", ",400\n", "lot '2': the demand of 400 exceeds"),
    ],
)
def test_a_fault_is_named_with_its_lot(old, new, message, file):
    with pytest.raises(InputError, match=message):
        mechkit.run("merit-order", file(HOURS.replace(old, new), "hours.csv"), **BY_HOUR)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_stage_that_fails_in_one_lot_is_named(jobs):
    mechanism = mechkit.compose(mechkit.first_stage(lambda problem, bids: [1 // problem["n"][0]], name="one"))
    with pytest.raises(mechkit.ContractError, match=r"lot 'y': .*ZeroDivisionError"):
        mechkit.run(mechanism, {"lot": ["x", "y"], "bid": [1, 1], "n": [1, 0]}, lots="lot", jobs=jobs)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run second-price FILE --lots huor", "Did you mean 'hour'"),
        ("run second-price FILE --lots hour --lots load", "takes one column"),
        ("run second-price FILE --lots=", "unknown column for --lots"),
        ("run second-price FILE --lots price", "'price' holds the bids"),
        ("run merit-order FILE --lots hour --set demand=price", "demand must be a number"),
        ("run second-price FILE --lots hour --checkpoint KEPT", "does not work with --lots"),
        ("run second-price FILE --lots hour --bids FILE", "does not work with --bids"),
        ("run mcpp NETWORK --lots u", "A network is one auction"),
        ("audit second-price FILE --lots hour", "Choose one of the auctions with --where"),
        ("audit second-price --lots hour", "does not work with --lots"),
    ],
)
def test_what_cannot_work_is_refused_by_name(arguments, message, hours, cli, tmp_path):
    places = {"FILE": hours, "NETWORK": SAMPLE, "KEPT": tmp_path / "kept"}
    result = cli(*(places.get(word, word) for word in arguments.split()))
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


def test_lots_are_never_ignored(hours):
    with pytest.raises(InputError, match="--lots is empty"):
        mechkit.run("second-price", hours, lots="")
    with pytest.raises(InputError, match="lots is an option of a run"):
        mechkit.read(hours, lots="hour")
    with pytest.raises(InputError, match="does not work with --lots"):
        mechkit.simulate("second-price", lambda rng: Auction(None, [1, 2]), lots="hour")
    with pytest.raises(InputError, match="unknown column for --lots"):
        mechkit.run("second-price", Auction(None, [1, 2]), lots="hour")
    with pytest.raises(InputError, match="joins the lots of an earlier run"):
        mechkit.run("second-price", mechkit.run("merit-order", hours, **BY_HOUR).auction)


def test_the_guide_shows_what_its_commands_print(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "lots.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(?:sh|text)\n(.*?)^```", page, re.S | re.M)
    assert len(blocks) == 6
    for command, shown in zip(blocks[::2], blocks[1::2], strict=True):
        assert set(shown.splitlines()) <= set(cli(*command.split()[1:]).stdout.splitlines())
    audit = cli("audit", "merit-order", DAY, "--where", "hour=13", "--set", "demand=480", "--budget", "1")
    assert audit.exit_code == 0, audit.output


def test_only_the_column_that_a_setting_names_counts_as_used(file):
    path = file("hour,bidder,bid,wanted,spare\n1,a,3,1,1\n1,b,4,1,1\n2,a,5,1,1\n2,b,6,1,1\n")
    seen = []
    mechkit.register(mechkit.TableCheck("seeing", lambda use: seen.append(set(use.passed_over)), ""))
    mechkit.run("lowest-bid", path, lots="hour", settings={"units": "wanted"})
    assert seen == [{"spare"}, {"spare"}]
