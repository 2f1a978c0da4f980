import csv
import json
import os
from fractions import Fraction
from importlib import resources
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pytest

import mechkit
from mechkit import Auction
from tests.support import ROOT, SAMPLE

SCHEMA = json.loads((resources.files("mechkit") / "outcome.schema.json").read_text())
AWKWARD = (
    'id,u,v,bid,name,directed\n=1+1,-5,@b,1.5,=HYPERLINK("x"),0\n'
    "+2,@b,c,2,High\x07St,0\n3,c,-5,4,High\x07St,1\n4,c,d,1,,0\n"
)
NODES = "id,lon,lat\n-5,10,50\n@b,11,50\nc,11,51\nd,12,52\n"


@pytest.fixture
def outcome(file):
    return mechkit.run("mcpp", file(AWKWARD), nodes=file(NODES, "nodes.csv"))


def thirds():
    stage = mechkit.first_stage(lambda problem, bids: [int(3 * bids[0] < 7)])
    return mechkit.run(mechkit.compose(stage), Auction(None, {("a", 1): 1}))


@pytest.mark.parametrize(
    "make",
    [
        lambda: mechkit.run("mcpp", SAMPLE, nodes=SAMPLE.with_name("village-nodes.csv")),
        lambda: mechkit.run("rpp", SAMPLE, ignore_directions=True, reserve=20, pay_obliged=True),
        lambda: mechkit.run("mcpp", SAMPLE, agents=["wharf", "high-street"]),
        lambda: mechkit.run("frederickson", SAMPLE),
        thirds,
    ],
)
def test_json_follows_its_schema_and_loads_back(make, tmp_path):
    outcome = make()
    outcome.save(tmp_path / "one.json")
    jsonschema.validate(json.loads((tmp_path / "one.json").read_text()), SCHEMA)
    loaded = mechkit.load(tmp_path / "one.json")
    assert (loaded.awards, loaded.tour, loaded.total_payment) == (
        outcome.awards,
        outcome.tour,
        outcome.total_payment,
    )
    loaded.save(tmp_path / "two.json")
    assert (tmp_path / "two.json").read_text() == (tmp_path / "one.json").read_text()


def test_format_1_still_loads():
    loaded = mechkit.load(ROOT / "tests" / "stored" / "outcome-1.json")
    assert loaded.awards == mechkit.run("mcpp", SAMPLE, reserve=20).awards
    assert loaded.curve("high-street").thresholds == (10,)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda text: text[:400], "cut short"),
        (lambda text: text.replace('"format": 1', '"format": 9'), "format 9"),
        (lambda text: text.replace('"payment": 10', '"payment": 11'), "totals do not match"),
        (lambda text: "{}", "no outcome"),
    ],
)
def test_a_damaged_outcome_is_refused(file, change, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.load(file(change((ROOT / "tests" / "stored" / "outcome-1.json").read_text()), "o.json"))


def test_names_stay_text_in_spreadsheets(outcome, tmp_path):
    for name in ("paid.csv", "paid.xlsx"):
        outcome.save(tmp_path / name)
    first, second, _, last = csv.DictReader((tmp_path / "paid.csv").read_text().splitlines())
    assert [first[key] for key in ("id", "u", "v", "bid")] == ["'=1+1", "-5", "'@b", "1.5"]
    assert (second["id"], last["payment"]) == ("'+2", "unbounded")
    book = openpyxl.load_workbook(tmp_path / "paid.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    headings, row, *_ = book["Payments"].values
    assert (
        dict(zip(headings, row, strict=True)).items()
        >= {"id": "=1+1", "name": '=HYPERLINK("x")', "bid": 1.5}.items()
    )


def test_the_tour_is_written_step_by_step(outcome, tmp_path):
    for name in ("x.tour.csv", "x.txt"):
        outcome.save(tmp_path / name)
    steps = list(csv.DictReader((tmp_path / "x.tour.csv").read_text().splitlines()))
    assert [step["edge"].lstrip("'") for step in steps] == list(outcome.tour.edges)
    assert Fraction(steps[-1]["cost so far"]) == outcome.cost
    assert "\nHigh\\x07St\n     2. @b > c by edge +2, 2\n" in (tmp_path / "x.txt").read_text()


def test_geojson_and_gpx_follow_the_tour(outcome, tmp_path):
    for name in ("x.geojson", "x.gpx"):
        outcome.save(tmp_path / name)
    track = [[10, 50], [11, 50], [11, 51], [12, 52], [11, 51], [10, 50]]
    *edges, tour = json.loads((tmp_path / "x.geojson").read_text())["features"]
    assert tour["geometry"] == {"type": "LineString", "coordinates": track}
    assert [edge["properties"]["workload"] for edge in edges] == [1, 1, 1, 2]
    points = ElementTree.parse(tmp_path / "x.gpx").iterfind(".//{http://www.topografix.com/GPX/1/1}trkpt")
    assert [[float(point.get("lon")), float(point.get("lat"))] for point in points] == track


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("network.csv", "it is an input"),
        ("link.csv", "it is an input"),
        ("x.gpx", "--nodes"),
        ("x.htm", "Did you mean '.html'"),
        ("nowhere/x.json", "does not exist"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_written(cli, file, tmp_path, name, complaint):
    (tmp_path / "link.csv").symlink_to(file(AWKWARD))
    result = cli("run", "mcpp", tmp_path / "network.csv", "-o", tmp_path / "good.json", "-o", tmp_path / name)
    assert result.exit_code == 2
    assert complaint in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link.csv", "network.csv"]
    assert (tmp_path / "network.csv").read_text() == AWKWARD


def test_a_failed_write_keeps_the_old_file(outcome, tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "x.json").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(mechkit.InputError, match="No space left"):
        outcome.save(tmp_path / "out" / "x.json")
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["old"]


def test_a_result_without_a_tour_is_written_where_none_is_needed(cli, tmp_path):
    command = ("run", "mst", SAMPLE, "--ignore-directions", "-o", tmp_path / "tree.xlsx")
    result = cli(*command, "-o", tmp_path / "tree.txt")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "this mechanism gives none" in result.stderr
    assert cli(*command, "-o", tmp_path / "tree.html").exit_code == 0
    assert len(list(tmp_path.iterdir())) == 2
