"""Routes by lot, against their definition and the optimum."""

import csv
import json
from collections import Counter
from random import Random
from xml.etree import ElementTree

import networkx as nx
import pytest

import mechkit
from mechkit import Tour
from mechkit_routes import planning, routes
from mechkit_routes.checking import faults
from mechkit_routes.plan import Street, load_plan
from mechkit_tours import random_network
from tests.benchmarks.routes import grid_town
from tests.support import ROOT

BOROUGH = ROOT / "examples" / "tender" / "borough.geojson"
RING = "id,u,v,length,directed,lot\nab,a,b,1,1,east\nbc,b,c,2,0,east\nca,c,a,4,0,west\n"


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("seed", range(60))
def test_routes_are_closed_legal_and_complete_and_districts_connected(seed, tmp_path):
    rng = Random(seed)
    town = random_network(
        rng, rng.randint(1, 25), one_way=rng.choice([0, 0.5]), required=rng.choice([0, 0.5])
    )
    network, both_sides = town.problem, rng.random() < 0.5
    required = network.required or range(len(network.edges))
    count, depot = rng.randint(1, min(5, len(required))), rng.choice([None, rng.choice(network.vertices)])
    plan = routes(town, lots=count, depot=depot, both_sides=both_sides, output=tmp_path)
    assert len(plan.lots) == count
    assert sorted(town.position(id) for route in plan.lots for id in route.streets) == list(required)
    assert load_plan(tmp_path / "routes.json") == plan
    for route in plan.lots:
        nodes, edges = map(network.vertices.index, route.tour.nodes), map(town.position, route.tour.edges)
        tour, own = Tour(nodes, edges), list(map(town.position, route.streets))
        uses = [tour.edges.count(at) for at in range(len(network.edges))]
        assert tour.realises(network, uses)
        assert depot in (None, route.tour.nodes[0])
        assert route.length == town.bids.cost(uses)
        owed = Counter()
        for at in own:
            owed[at] = 2 if both_sides and not network.edges[at].directed else 1
            assert uses[at] >= owed[at]
            if owed[at] == 2:
                starts = {node for node, edge in zip(tour.nodes, tour.edges, strict=False) if edge == at}
                assert starts == set(network.graph.ends[at])
        assert Counter(town.position(step.street.id) for step in route.steps if step.serves) == owed
        assert route.served == sum(town.bids[at] * times for at, times in owed.items())
        if not network.required:
            assert nx.is_connected(nx.Graph([network.graph.ends[at] for at in own]))


def test_shortening_comes_near_the_optimum():
    totals = Counter()
    for seed in range(3):
        town = grid_town(Random(seed), one_way=0.4, required=0.3)
        best = mechkit.run("rpp-exact", town, payments=False).cost
        planned = mechkit.run("rpp", town, plan_by="length", payments=False).cost
        length = routes(town).lots[0].length
        assert best <= length <= planned
        totals.update(planned=planned - best, routes=length - best)
    assert totals["routes"] < totals["planned"] / 2


def test_districts_have_about_equal_work():
    served = [route.served for route in routes(grid_town(Random(0), 0.3, 1), lots=3).lots]
    assert max(served) < 1.1 * min(served)


@pytest.mark.parametrize(
    ("nodes", "edges", "fault"),
    [
        ("abcbca", "ab bc bc bc ca", None),
        ("abcb", "ab bc bc", "not closed"),
        ("bcbcab", "bc bc bc ca ab", "depot"),
        ("acbcba", "ca bc bc bc ab", "wrong way"),
        ("abcbca", "ab bc bc bc ab", "does not join"),
        ("aca", "ca ca", "misses"),
        ("abca", "ab bc ca", "one side"),
    ],
)
def test_the_check_finds_each_kind_of_fault(nodes, edges, fault):
    streets = {id: Street(id, "", *id, id == "ab", 1, ()) for id in ("ab", "bc", "ca")}
    found = list(faults(Tour(nodes, edges.split()), ["bc"], streets, "a", both_sides=True))
    assert [fault in each for each in found] == ([True] if fault else [])


def test_a_faulty_route_is_never_written(file, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "closed_route", lambda *_: Tour([0, 1, 0], [0, 0]))
    with pytest.raises(mechkit.ContractError, match="wrong way"):
        routes(file(RING), lots="lot", output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_json_and_the_form(cli, file, tmp_path):
    result = cli("routes", file(RING), "--lots", "lot", "--depot", "a", "--json", "-o", tmp_path / "out")
    east, west = json.loads(result.stdout)["lots"]
    tour = {"nodes": ["a", "b", "c", "a"], "edges": ["ab", "bc", "ca"]}
    assert east == {"lot": "east", "length": 7, "served": 3, "streets": ["ab", "bc"], "tour": tour}
    assert (west["length"], west["served"]) == (7, 4)
    form = rows_of(tmp_path / "out" / "form.csv")
    assert [list(row.values())[:4] for row in form] == [["east", "7", "3", "4"], ["west", "7", "4", "3"]]
    assert [name for name, cell in form[0].items() if not cell] == ["owner", "bid", "max_lots", "max_length"]
    assert [row["work"] for row in rows_of(tmp_path / "out" / "lot-west.csv")] == [
        *["only driven"] * 2,
        "served",
    ]


def test_no_bid_changes_a_route(file):
    with_bids = "id,u,v,length,bid,required\nab,a,b,1,no bid,1\nba,b,a,2,1,0\n"
    assert routes(file(with_bids)).lots[0].tour.edges == ("ab", "ab")


def test_lengths_under_another_name(file, caplog):
    assert routes(file("u,v,metres,cost\na,b,3,5\n"), length="metres").lots[0].length == 6
    assert routes(file("u,v,bid\na,b,5\n")).lots[0].length == 10
    assert "the bids stand for the lengths" in caplog.text


@pytest.mark.parametrize("depot", ["church  ROAD", "10.0002,50.0029", (10.0002, 50.0029)])
def test_a_depot_by_street_or_coordinates(depot):
    for route in routes(BOROUGH, required="swept=yes", lots=2, depot=depot).lots:
        assert route.track[0] == route.track[-1] == (10.0002, 50.00289)


def test_every_street_out_of_reach_is_listed(cli, file, tmp_path):
    ids = [f"spur{at}" for at in range(30)]
    town = file(RING + "".join(f"{id},a,{id},1,1,far\n" for id in ids))
    result = cli("routes", town, "--lots", "lot", "--json")
    assert [row["id"] for row in json.loads(result.stdout)["unreachable"]] == ids
    assert "get no route: 'far'" in result.stderr
    assert "unreachable.csv" in cli("routes", town, "-o", tmp_path / "out").stderr
    assert [row["id"] for row in rows_of(tmp_path / "out" / "unreachable.csv")] == ids
    for arguments in ("rpp --required lot=far --required lot=east --plan-by length", "mcpp"):
        run = cli("run", *arguments.split(), town, "--largest-component", "--no-payments")
        assert [id for id in ids if repr(id) not in run.stderr or repr(id) not in result.stderr] == []


def test_a_lot_on_an_island_needs_no_depot(file):
    town = file(RING + "xy,x,y,5,0,island\n")
    assert routes(town, lots="lot").lots[1].length == 10
    assert [street.id for street in routes(town, lots="lot", depot="a").unreachable] == ["xy"]


def test_names_of_lots_stay_text(file, tmp_path):
    names = ["../up", "up", "UP", "=1+1", "<b>&", "x" * 300]
    town = file("u,v,length,lot\n" + "".join(f"a,{at},1,{name}\n" for at, name in enumerate(names)))
    routes(town, lots="lot", output=tmp_path / "out")
    assert len({path.name.lower() for path in (tmp_path / "out").glob("lot-*.csv")}) == len(names)
    assert "<b>&" in ElementTree.parse(tmp_path / "out" / "map.svg").getroot().itertext()
    cells = pytest.importorskip("openpyxl").load_workbook(tmp_path / "out" / "form.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in sorted(names)]


@pytest.mark.parametrize("exists", [False, True])
def test_a_failed_write_leaves_nothing(exists, file, tmp_path, monkeypatch):
    town = file(RING)
    if exists:
        (tmp_path / "out").mkdir()
    before = set(tmp_path.rglob("*"))
    monkeypatch.setattr(planning, "tender_files", lambda *_: {"first": "text", "no/folder": "text"})
    with pytest.raises(mechkit.InputError, match="cannot write"):
        routes(town, output=tmp_path / "out")
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("town", "options", "message"),
    [
        (RING, "--lots 0", "from 1 to 3"),
        (RING, "--lots 4", "from 1 to 3"),
        (RING, "--lots lots", "Did you mean 'lot'"),
        (RING, "--depot nowhere", "unknown node or street"),
        (RING, "--depot 1,2", "the map has none"),
        (RING, "--length metres", "unknown column 'metres'"),
        (RING + "ax,a,x,1,1,\n", "--depot x", "no closed route from the depot"),
        (RING + "ax,a,x,1,0,\n", "--lots lot --required id=ax", "lot is missing for 1 required street"),
        (RING + "ax,a,x,no bid,0,\n", "", "every street needs a length"),
        ("u,v,length,required\na,b,1,0\n", "", "no street is required"),
        ("u,v,length,directed\na,b,1,1\n", "", "no closed route"),
        ("name,bid\nAsh,1\n", "", "the two ends of an edge"),
        (None, "--depot 50.001,10.001", "longitude first"),
    ],
)
def test_bad_input(town, options, message, cli, file):
    result = cli("routes", file(town) if town else BOROUGH, *options.split())
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


def test_a_folder_in_use_is_refused(file):
    town = file(RING)
    with pytest.raises(mechkit.InputError, match="no empty folder"):
        routes(town, output=town.parent)


def test_a_graph_in_python():
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 2.5, "length")
    assert routes(graph, start=3).depot == 3
    with pytest.raises(mechkit.InputError, match="no nodes to visit"):
        routes(graph, visit=[1])
    (route,) = routes(graph, depot=2).lots
    assert (route.length, route.tour.nodes[0]) == (10, 2)
    with pytest.raises(mechkit.InputError, match="need a map"):
        routes(mechkit.read({"Ash": 1}))


@pytest.mark.parametrize(("factor", "unit"), [(1, "metres"), (0.001, None), (1.0936, None)])
def test_the_form_says_metres_only_if_the_lengths_are(factor, unit, tmp_path):
    town = json.loads(BOROUGH.read_text())
    for feature, agent in zip(town["features"], mechkit.read(BOROUGH).agents, strict=True):
        feature["properties"]["length"] = round(float(agent.bid) * factor, 3)
    (tmp_path / "town.geojson").write_text(json.dumps(town))
    routes(tmp_path / "town.geojson", lots="lot", output=tmp_path / "out")
    assert {row.get("length_unit") for row in rows_of(tmp_path / "out" / "form.csv")} == {unit}
