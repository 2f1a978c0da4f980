"""Other spellings of the kinds that tests/inputs shows."""

import gzip
import subprocess
import sys
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas
import pytest

import mechkit
from mechkit.readers import limits
from tests.support import ROOT, rows_of, shared

HAMLET = ROOT / "tests" / "inputs" / "hamlet.geojson"
ALONG_AGAINST_BOTH = [("a", "b", 1, True), ("c", "b", 2, True), ("c", "a", 3, False)]


def with_column(heading, *cells):
    return f"u,v,bid,{heading}\na,b,1,{cells[0]}\nb,c,2,{cells[1]}\nc,a,3,{cells[2]}\n"


@pytest.mark.parametrize(
    "text",
    [
        with_column("oneway", "1", "-1", "0"),
        with_column("ONEWAY (Y/N)", "Y", "-1", "N"),
        with_column("one_way", "FT", "TF", ""),
        with_column("TrafDir", "ft", "tf", "B"),
        with_column("DIR", "1.0", "-1.0", "0.0"),
        with_column("Direction", "forward", "Backward", "both"),
        with_column("oneway", "F", "T", "B"),
        "source,target,cost,reverse_cost\na,b,1,-1\nb,c,-1,2\nc,a,3,3\n",
    ],
)
def test_directions_are_read(text, file):
    assert rows_of(mechkit.read(file(text))) == ALONG_AGAINST_BOTH


@pytest.mark.parametrize(
    "text",
    [with_column("two_way", "no", "no", "yes"), with_column("Type", "Directed", "Directed", "Undirected")],
)
def test_directions_without_a_way_back(text, file):
    assert [row[3] for row in rows_of(mechkit.read(file(text)))] == [True, True, False]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (with_column("oneway", "yes", "sometimes", "no"), r"row 2 .*oneway is 'sometimes'"),
        (with_column("direction", "N", "SW", "E"), "--column directed=none"),
        ("u,v,cost,reverse_cost\na,b,1,2\nb,c,2,2\nc,a,3,3\n", "cost and reverse_cost differ"),
    ],
)
def test_an_unclear_direction_stops_the_run_unless_directions_are_ignored(text, complaint, file):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.read(file(text))
    assert [row[2:] for row in rows_of(mechkit.read(file(text), ignore_directions=True))] == [
        (1, False),
        (2, False),
        (3, False),
    ]


def test_a_column_that_may_be_a_reserve_is_named_or_ignored(file):
    table = file(with_column("max price", 5, 6, 7))
    with pytest.raises(mechkit.InputError, match="--column 'reserve=max price'"):
        mechkit.read(table)
    assert [agent.reserve for agent in mechkit.read(table, columns="reserve=max price").agents] == [5, 6, 7]
    assert {agent.reserve for agent in mechkit.read(table, columns={"reserve": None}).agents} == {None}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--sheet", "x"], "--sheet"),
        (["--streets", "walk"], "--streets"),
        (["--pay-obliged"], "--pay-obliged"),
    ],
)
def test_an_option_without_effect_gets_a_notice(options, said, file, cli):
    result = cli("run", "gtsp", file("u,v,bid\na,b,1\n"), *options)
    assert result.exit_code == 0
    assert f"{said} has no effect" in result.stderr


@pytest.mark.parametrize("twin", ["Cafe\u0301 A", " Café A", "Café\u00a0A", "Café  A", "Café A\u200b"])
def test_one_junction_stays_one_in_a_frame(twin):
    frame = pandas.DataFrame({"u": ["Café A", "b"], "v": ["b", twin], "bid": [1, 2]})
    assert mechkit.read(frame).problem.vertices == ("Café A", "b")


def test_an_array_as_a_name_reaches_every_writer(tmp_path):
    frame = pandas.DataFrame({"u": ["a"], "v": ["b"], "bid": [1], "name": [np.array(["High", "Low"])]})
    outputs = [tmp_path / f"out.{ending}" for ending in ("csv", "json", "txt", "html", "tour.csv")]
    mechkit.run("cpp", frame, output=outputs)
    assert all("High / Low" in path.read_text() for path in outputs)


@pytest.mark.parametrize(
    ("tags", "streets", "edge"),
    [
        ("", "drive", ("1", "2", False)),
        ("oneway:motor_vehicle=yes", "drive", ("1", "2", True)),
        ("vehicle:backward=no", "drive", ("1", "2", True)),
        ("motor_vehicle:forward=no", "drive", ("2", "1", True)),
        ("motor_vehicle=agricultural", "drive", None),
        ("access=agricultural;forestry", "drive", None),
        ("access=forestry motorcar=yes", "drive", ("1", "2", False)),
        ("motorroad=yes", "walk", None),
        ("foot=use_sidepath", "walk", None),
        ("highway=construction foot=yes", "walk", None),
        ("highway=proposed foot=designated", "walk", None),
    ],
)
def test_openstreetmap_tags(tags, streets, edge, file):
    given = {"highway": "primary"} | dict(tag.split("=") for tag in tags.split())
    listed = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in given.items())
    nodes = '<node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/>'
    path = file(
        f'<osm version="0.6">{nodes}<way id="1"><nd ref="1"/><nd ref="2"/>{listed}</way></osm>', "w.osm"
    )
    if edge is None:
        with pytest.raises(mechkit.InputError, match="holds no street"):
            mechkit.read(path, streets=streets)
    else:
        assert [(u, v, one_way) for u, v, _, one_way in rows_of(mechkit.read(path, streets=streets))] == [
            edge
        ]


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32632", "EPSG:3857"])
@pytest.mark.parametrize("form", ["frame", "s.shp", "s.shp.zip", "s.gpkg", "wkt"])
def test_centrelines_have_the_same_lengths_in_any_form(crs, form, tmp_path):
    arcs = geopandas.read_file(HAMLET)
    frame, path, options = arcs[arcs.oneway | ~arcs.reversed][["geometry"]].to_crs(crs), tmp_path / form, {}
    if form == "wkt":
        frame.to_csv(path, index=False)
        options = {"crs": crs}
    elif form != "frame":
        frame.to_file(path)
    found = mechkit.run("cpp", frame if form == "frame" else path, payments=False, **options)
    assert float(found.cost) == pytest.approx(
        1875.02, rel=0.003
    )  # that is on a sphere, and this on the ellipsoid
    assert found.auction.problem.geographic
    assert float(min(found.auction.bids)) == pytest.approx(
        78.845, abs=0.002
    )  # 0.001° of the parallel at 45.001° N


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert "mechkit-truthful[geo]" in cli("run", "cpp", HAMLET.with_suffix(".gpkg")).stderr


def test_anaheim_obeys_its_links():
    (path,) = shared("public/tntp").glob("[Aa]naheim*.tntp")
    assert mechkit.run("mcpp", path, payments=False).cost == 3_127_318


def test_a_third_partys_reader_gets_its_file_unpacked(file):
    def read(path, options):
        return mechkit.Auction(None, path.read_text().split())

    mechkit.register(mechkit.Reader("list", read, (".list",)))
    assert list(mechkit.read(file(gzip.compress(b"4 5"), "bids.list.gz")).bids) == [4, 5]


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdin")
def test_bids_come_through_a_pipe(file):
    command = [sys.executable, "-m", "mechkit", "run", "mst", file("u,v\na,b\n"), "--bids", "/dev/stdin"]
    done = subprocess.run(command, input="id,bid\n1,77\n", capture_output=True, text=True, check=True)
    assert "Cost          77" in done.stdout


def test_a_dash_is_standard_input(cli):
    assert "Cost          14" in cli("run", "cpp", "-", input="u,v,bid\na,b,7\n").stdout


def test_a_workbook_past_the_row_limit_is_refused_unparsed(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in [["u", "v", "bid"], *([at, at + 1, 1] for at in range(200))]:
        book.active.append(row)
    book.save(tmp_path / "long.xlsx")
    assert zipfile.is_zipfile(tmp_path / "long.xlsx")
    monkeypatch.setattr(limits, "MAX_AGENTS", 100)
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *given, **more: pytest.fail("it was parsed"))
    with pytest.raises(mechkit.InputError, match="too many rows"):
        mechkit.read(tmp_path / "long.xlsx")
