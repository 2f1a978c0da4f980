"""The files of tests/inputs, forms and markets. `expected.csv` has the arguments of a run, and what is right."""

import csv
import json
import re
import shlex

import pytest

import mechkit
from tests.plugins.test_turns import u_turns
from tests.support import ROOT

INPUTS = ROOT / "tests" / "inputs"
EXPECTED = [
    (folder, *row[:2])
    for folder in ("inputs", "forms", "markets")
    for row in list(csv.reader((ROOT / "tests" / folder / "expected.csv").read_text().splitlines()))[1:]
]


@pytest.fixture(autouse=True)
def _in_their_folder(monkeypatch):
    monkeypatch.chdir(INPUTS)


def holds(claim, result):
    key, value = claim.split("=", 1)
    if key == "names":
        said = [re.sub(r"^error: \S+\.\w+: ", "", line) for line in result.stderr.splitlines()]
        return any(value in line for line in said if "columns taken" not in line and "bids taken" not in line)
    if key == "never":
        return result.exit_code in (0, 2) and value not in result.stderr
    if key == "refuses":
        return result.exit_code == 2 and value in result.stderr
    if result.exit_code:
        return False
    outcome = json.loads(result.stdout)
    found = {
        "cost": outcome["cost"],
        "paid": outcome["total_payment"],
        "agents": len(outcome["agents"]),
        "one-way": sum(agent.get("directed", False) for agent in outcome["agents"]),
    }
    return found[key] == pytest.approx(float(value), abs=0.02)


@pytest.mark.parametrize(("folder", "arguments", "right"), EXPECTED)
def test_the_result_is_right(folder, arguments, right, cli, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / folder)
    result = cli("run", *shlex.split(arguments), "--json")
    assert any(holds(claim, result) for claim in right.split(" or ")), result.stderr + result.stdout[:300]


@pytest.mark.parametrize(
    ("name", "near"), [("osmnx_projected.graphml", (7, 45)), ("gephi_xy_lonlat.graphml", (8.1, 50.1))]
)
def test_maps_come_out_in_degrees(name, near, cli, tmp_path):
    result = cli("run", "mcpp", name, "-o", tmp_path / "m.geojson", "-o", tmp_path / "m.gpx")
    assert result.exit_code == 0, result.stderr
    features = json.loads((tmp_path / "m.geojson").read_text())["features"]
    points = [point for feature in features for point in feature["geometry"]["coordinates"]]
    track = re.findall(r'lat="(.*?)" lon="(.*?)"', (tmp_path / "m.gpx").read_text())
    assert len(track) > 3
    for x, y in [*points, *((float(x), float(y)) for y, x in track)]:
        assert (x, y) == pytest.approx(near, abs=0.11)


def test_a_map_in_unknown_metres_is_refused_before_the_work(cli, file, tmp_path):
    nodes = file("id,x,y\na,500000,4980000\nb,500100,4980000\n", "nodes.csv")
    arguments = ["run", "cpp", file("u,v,bid\na,b,1\n"), "--nodes", nodes, "-o", tmp_path / "m.geojson"]
    assert "--crs" in cli(*arguments).stderr
    assert cli(*arguments, "--crs", "EPSG:32632").exit_code == 0
    line = json.loads((tmp_path / "m.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert line[0] == pytest.approx([9, 44.97], abs=0.01)  # the zone's central meridian


def test_coordinates_in_the_edge_table_give_a_track(cli, tmp_path):
    assert cli("run", "cpp", "coords_in_edges.csv", "-o", tmp_path / "t.gpx").exit_code == 0
    assert (tmp_path / "t.gpx").read_text().count("<trkpt") == 4


@pytest.mark.parametrize("name", ["minus_ids.csv", "witness_in.csv"])
@pytest.mark.parametrize("table", ["edges.csv", "edges.tsv", "edges.xlsx"])
def test_our_own_table_is_accepted_as_bids(name, table, tmp_path):
    listed = mechkit.run("mcpp", name, payments=False, output=tmp_path / table)
    assert mechkit.read(name, bids=tmp_path / table).agents == listed.auction.agents


def test_a_witness_holds_no_live_formula_and_replays(cli, tmp_path):
    probes = ["--agents", "=1+1", "--probe", "0.5", "--probe", "1.5"]
    result = cli("audit", "mixed1", "witness_in.csv", *probes, "--save-witness", tmp_path / "w.csv")
    cells = [cell for row in csv.reader((tmp_path / "w.csv").read_text().splitlines()) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]
    replay = shlex.split(result.stdout.partition("Replay: ")[2].splitlines()[0])
    assert (result.exit_code, cli(*replay[1:]).exit_code) == (1, 1)


def test_a_postman_says_that_required_changes_nothing(cli):
    result = cli("run", "mcpp", "directed_rural.csv", "--required", "required=1")
    assert result.exit_code == 0
    assert "tours every edge all the same" in result.stderr


def test_no_u_turn_is_needed():
    outcome = mechkit.run("cpp", "u_turns.csv")
    assert (outcome.cost, u_turns(outcome.tour)) == (85, 0)


def test_the_hamlet():
    assert float(mechkit.run("mcpp-exact", "hamlet.osm").cost) == pytest.approx(1875.02, abs=0.02)
