"""A type of problem that a plugin brings, through every command."""

import json
import math
from fractions import Fraction

import attrs
import numpy as np
import pytest

import mechkit
from mechkit import tables
from tests.support import SAMPLE

CARRIERS = "name,bid,load,owner\na,3,2.5,X\nb,5,4,Y\nc,9,1,Z\nd,7,6,W\n"
SCRIPT = """
from fractions import Fraction
import attrs
import mechkit

@attrs.frozen
class Depot:
    least: Fraction
    loads: tuple[Fraction, ...]

class Depots(mechkit.ProblemType):
    "A parcel for a carrier that can lift it."
    name, problem, noun = "depot", Depot, "carrier"
    options = (mechkit.Option("parcel", "The parcel's weight.", default=1),)

    def from_columns(self, columns, options):
        return Depot(mechkit.exact_number(options["parcel"], "--parcel"), tuple(map(Fraction, columns["load"])))

    def without(self, problem, agents):
        return Depot(problem.least, tuple(load for at, load in enumerate(problem.loads) if at not in agents))

    def label(self, problem, agent):
        return f"lifts {float(problem.loads[agent]):g}"

    def columns(self, problem):
        return {"lifts": problem.loads}

    def summary(self, outcome):
        yield "Parcel", outcome.auction.problem.least

    def named(self, solution, auction, mechanism):
        return {"carrier": auction.agents[solution].id}

def able(depot):
    return [agent for agent, load in enumerate(depot.loads) if load >= depot.least]

def winner(depot, allocation):
    return list(allocation.workloads).index(1)

@mechkit.first_stage(minimises_cost=True)
def cheapest_able(depot: Depot, bids):
    return {min(able(depot), key=bids.__getitem__)}

@mechkit.first_stage
def dearest_able(depot: Depot, bids):
    return {max(able(depot), key=bids.__getitem__)}

depots = Depots()
carry = mechkit.compose(cheapest_able, name="carry", assemble=winner)
waste = mechkit.compose(dearest_able, name="waste", assemble=winner)
"""


@pytest.fixture
def plugin():
    names = {"__name__": "a_script"}
    exec(SCRIPT, names)
    mechkit.register(names["depots"], names["carry"])
    return names


@pytest.mark.parametrize(("parcel", "paid"), [(None, {"a": 5}), ("3.5", {"b": 7}), (5, {"d": math.inf})])
def test_its_option_reaches_the_problem_from_any_table(parcel, paid, plugin, file):
    columns = {"name": list("abcd"), "bid": [3, 5, 9, 7], "load": [2.5, 4, 1, 6]}
    for source in (file(CARRIERS), columns, mechkit.read(columns)):
        outcome = mechkit.run("carry", source, parcel=parcel)
        assert {name: payment for name, payment in outcome.payments.items() if payment} == paid


def test_its_option_picks_the_type_where_no_mechanism_does(plugin, file):
    assert isinstance(mechkit.read(file(CARRIERS)).problem, mechkit.Columns)
    assert mechkit.read(file(CARRIERS), parcel=3).problem.least == 3


def test_it_works_with_the_older_options(plugin, file):
    offers = file("id,owner,bid\na,X,no bid\nb,Y,5\nb,V,6\nc,Z,9\nd,W,7\n", "offers.csv")
    assert mechkit.run("carry", file(CARRIERS), bids=offers).payments["b"] == 6
    assert mechkit.run("carry", file(CARRIERS), where="name!=b").payments["a"] == 7
    assert mechkit.run("carry", file(CARRIERS), reserve=4, drop_above_reserve=True).total_payment == 4
    assert (
        mechkit.run("carry", file(CARRIERS), reserve=9, reserve_per="load", by_owner=True).total_payment == 5
    )
    assert mechkit.compare(file(CARRIERS), "carry", parcel=3)["carry"].payment == 7


def test_workers_need_not_know_the_type(plugin, file):
    def simulated(jobs):
        return mechkit.simulate("carry", (file(CARRIERS), [1, 4, 8]), draws=20, parcel=3, jobs=jobs).payments[
            "carry"
        ]

    assert list(simulated(2)) == list(simulated(1))


def test_it_is_saved_loaded_and_shown(plugin, file, tmp_path):
    outcome = mechkit.run(
        "carry", file(CARRIERS), parcel="7/3", output=[tmp_path / "o.json", tmp_path / "o.csv"]
    )
    loaded = mechkit.load(tmp_path / "o.json")
    assert loaded.auction.problem == plugin["Depot"](Fraction(7, 3), (Fraction(5, 2), 4, 1, 6))
    assert (loaded.solution, str(loaded)) == ({"carrier": "a"}, str(outcome))
    assert "Parcel        7/3" in str(outcome)
    assert "+1 for b (lifts 4)" in outcome.explain("a")
    assert (tmp_path / "o.csv").read_text().startswith("id,lifts,")


def test_a_saved_problem_names_the_type_that_it_lacks(plugin, file, tmp_path):
    mechkit.run("carry", file(CARRIERS), output=tmp_path / "o.json")
    mechkit.registry.loader.registry.cache_clear()
    with pytest.raises(mechkit.InputError, match="unknown problem type 'depot'"):
        mechkit.load(tmp_path / "o.json")


def test_a_checkpoint_knows_its_options(plugin, file, tmp_path, caplog):
    for _ in range(2):
        mechkit.run("carry", file(CARRIERS), parcel=2, checkpoint=tmp_path / "kept")
    assert "resuming" in caplog.text
    with pytest.raises(mechkit.InputError, match="other input or options"):
        mechkit.run("carry", file(CARRIERS), parcel="1.5", checkpoint=tmp_path / "kept")


def test_the_command_has_its_flag_and_replays_its_witness(cli, file, tmp_path):
    script = ("--plugin", file(SCRIPT, "depots.py"))
    assert "The parcel's weight." in cli("run", *script, "--help").stdout
    assert "Parcel        3" in cli("run", "carry", file(CARRIERS), "--parcel", 3, *script).stdout
    saving = ("--save-witness", tmp_path / "w.json", "--json", "--budget", 1)
    replay = json.loads(cli("audit", "waste", file(CARRIERS), "--parcel=2", *script, *saving).stdout)[
        "replay"
    ]
    assert json.loads((tmp_path / "w.json").read_text())["problem_type"] == "depot"
    assert cli(*replay.split()[1:]).exit_code == 1


def test_no_option_of_another_type_is_ignored_in_silence(plugin, file, caplog):
    with pytest.raises(mechkit.InputError, match="--parcel is for depots"):
        mechkit.run("mcpp", SAMPLE, parcel=2)
    with pytest.raises(mechkit.InputError, match="--start is for networks"):
        mechkit.run("carry", file(CARRIERS), start="a")
    with pytest.raises(mechkit.InputError, match="need a FILE: --parcel"):
        mechkit.audit("second-price", parcel=2)
    with pytest.raises(mechkit.InputError, match="an option of a run"):
        mechkit.read(SAMPLE, largest_component=True)
    mechkit.run("carry", file(CARRIERS), snap=3, largest_component=True)
    assert "--snap has no effect" in caplog.text
    assert "--largest-component has no effect" in caplog.text


@pytest.mark.parametrize(
    ("member", "broken", "complaint"),
    [
        ("from_columns", lambda *_: 1 / 0, "problem type 'depot' failed with ZeroDivisionError"),
        ("pricing_order", lambda *_: [], "must return the same winners"),
        ("columns", lambda _, problem: {"payment": problem.loads}, "have a column 'payment' already"),
        ("columns", lambda *_: {"lifts": [1]}, "a cell for each agent"),
    ],
)
def test_a_faulty_member_is_named(member, broken, complaint, plugin, file, tmp_path):
    setattr(plugin["Depots"], member, broken)
    with pytest.raises(mechkit.ContractError, match=complaint):
        mechkit.run("carry", file(CARRIERS), output=tmp_path / "o.json")
    assert not (tmp_path / "o.json").exists()


def test_what_is_no_problem_type_is_refused(plugin):
    with pytest.raises(mechkit.InputError, match="needs a `name`"):
        mechkit.register(mechkit.ProblemType())


def test_no_plugin_can_take_one_of_the_kernels_options():
    functions = (mechkit.run, mechkit.audit, mechkit.compare, mechkit.simulate, mechkit.read)
    names = {
        name for each in functions for name in mechkit.core.stages.signatures.signature_of(each).parameters
    }
    # A plugin's command keeps its own options, but cannot take a name from a type that was released before it.
    for command in (
        mechkit.cli.main.get_command(None, name) for name in ("run", "explain", "audit", "compare")
    ):
        names |= {
            name.lstrip("-").replace("-", "_") for each in command.params for name in (each.name, *each.opts)
        }
    of_plugins = {
        option.name for each in mechkit.registered("problem type").values() for option in each.options
    }
    names |= {"further", "files"}
    for name in names - of_plugins - {"reading", "options", "o", "folder"}:
        with pytest.raises(mechkit.InputError, match="has an option named"):
            mechkit.Option(name)


@attrs.frozen
class Stock:
    amounts: tuple[int, ...]


FIRST = mechkit.compose(mechkit.first_stage(lambda _, bids: {min(range(len(bids)), key=bids.__getitem__)}))


@pytest.mark.parametrize(
    "problem",
    [
        0,
        {"rate": 0.1, "names": ["<a>", "ü"]},
        {1: (Fraction(-1, 3), 2), "set": {10**30}},
        mechkit.Columns({"x": [Fraction(1, 3), None], "y": ["1/3", "b"], "z": [1, -2]}),
        mechkit.Columns(),
        mechkit.Columns({"pair": [(1, 2), (3, 4)], "rate": [0.5, 0.1]}),
    ],
)
def test_plain_data_comes_back_without_any_type(problem, tmp_path):
    mechkit.run(FIRST, mechkit.Auction(problem, [1, 2]), output=tmp_path / "o.json")
    loaded = mechkit.load(tmp_path / "o.json").auction.problem
    assert (loaded, repr(loaded)) == (problem, repr(problem))


def test_a_record_comes_back_as_data_that_runs_again(tmp_path):
    largest = mechkit.compose(mechkit.first_stage(lambda stock, bids: {stock.amounts.index(9)}, takes=Stock))
    mechkit.run(largest, mechkit.Auction(Stock((1, 9)), [1, 2]), reserve=5, output=tmp_path / "o.json")
    assert mechkit.run(largest, mechkit.load(tmp_path / "o.json").auction).payments["2"] == 5


@pytest.mark.parametrize("problem", [np.arange(2), {"limit": math.inf}, [math.nan], print])
def test_what_cannot_be_stored_is_said_to_be_missing(problem, tmp_path, caplog):
    mechkit.run(FIRST, mechkit.Auction(problem, [1, 2]), output=tmp_path / "o.json")
    assert mechkit.load(tmp_path / "o.json").auction.problem is None
    assert "the problem is not in this file" in caplog.text


@pytest.mark.parametrize("literal", ["Fraction(1, 0)", "print(1, 2)", "Fraction(", "Fraction('a', [])"])
def test_a_literal_is_never_run(literal, file):
    with pytest.raises(mechkit.InputError, match="malformed"):
        mechkit.read(file(json.dumps({"problem_literal": literal, "agents": [{"bid": 1}]}), "p.json"))


def test_a_format_of_tables_serves_for_bidders_edges_and_bids(file):
    def read(path, options, layout):
        return tables.table_of(enumerate((line.split("~") for line in path.read_text().split()), 1), layout)

    mechkit.register(mechkit.TableReader("tildes", read, (".tilde",)))
    assert mechkit.run("second-price", file("name~bid a~9 b~4", "b.tilde")).total_payment == 4
    edges, bids = file("id~u~v x~a~b y~a~b", "e.tilde"), file("id~bid x~2 y~6", "bids.tilde")
    assert mechkit.run("mst", edges, bids=bids).payments["x"] == 6


def test_no_mechanism_loses_its_columns_to_anothers_type(plugin, file):
    with pytest.raises(mechkit.InputError, match="only some of these mechanisms take a Depot"):
        mechkit.compare(file(CARRIERS), "positions", "carry", settings={"rates": "3,1"})
    with pytest.raises(mechkit.InputError, match="--parcel is for depots"):
        mechkit.run("positions", file(CARRIERS), settings={"rates": "3,1"}, parcel=2)
    for source in (file(CARRIERS), {"a": 1}):
        with pytest.raises(mechkit.InputError, match="--start is for networks"):
            mechkit.run("second-price", source, start="a")


def test_an_option_is_refused_once_the_problem_is_made(plugin, file):
    with pytest.raises(mechkit.InputError, match="--parcel cannot change this input"):
        mechkit.run("carry", mechkit.read(file(CARRIERS), parcel=1), parcel=3)


def test_a_reader_gets_named_columns_as_the_ends(file):
    seen = []
    reader = mechkit.Reader("mine", lambda path, options: seen.append(options.ends) or mechkit.read(SAMPLE))
    mechkit.read(file("any"), format=reader, columns={"u": "a", "v": "c"})
    assert seen == [("a", "c")]
