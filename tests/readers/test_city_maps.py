"""Street centrelines as cities publish them."""

import json
import math
import sqlite3
import zipfile
from contextlib import closing
from itertools import permutations, product
from random import Random

import geopandas
import openpyxl
import pyproj
import pytest
from shapely import LineString

import mechkit
from mechkit.readers import limits

EARTH = pyproj.Geod(ellps="WGS84")


@pytest.fixture
def read(file):
    def reading(*features, **options):
        """Each feature is a geometry or the points of a line, alone or with its properties."""
        listed = []
        for feature in features:
            shape, properties = feature if isinstance(feature, tuple) else (feature, {})
            geometry = {"type": "LineString", "coordinates": shape} if isinstance(shape, list) else shape
            listed.append({"type": "Feature", "properties": {"bid": 1} | properties, "geometry": geometry})
        return mechkit.read(
            file(json.dumps({"type": "FeatureCollection", "features": listed}), "m.geojson"), **options
        )

    return reading


def at(east, north, *height):
    """So many metres from a point in Piedmont."""
    return [*EARTH.fwd(7, 45, math.degrees(math.atan2(east, north)), math.hypot(east, north))[:2], *height]


def junctions(auction):
    return len(auction.problem.vertices)


@pytest.mark.parametrize(("gap", "meet"), [(0.001, True), (0.015, True), (0.03, False)])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:2263"])
def test_ends_meet_by_their_distance_on_the_ground(gap, meet, crs):
    rng, lines = Random(0), []
    for _ in range(300):
        lon, lat = -74 + rng.uniform(0, 0.2), 40.6 + rng.uniform(0, 0.2)
        beside = EARTH.fwd(lon, lat, rng.uniform(0, 360), gap)[:2]
        lines += [LineString([(lon - 1e-4, lat), (lon, lat)]), LineString([beside, (lon + 1e-4, lat)])]
    frame = geopandas.GeoDataFrame({"bid": [1] * 600}, geometry=lines, crs=4326).to_crs(crs)
    assert junctions(mechkit.read(frame)) == (900 if meet else 1200)


def test_a_near_miss_is_named_with_the_snap_that_joins_it(read, caplog):
    crossing = [
        [at(-50, 0), at(0, 0)],
        [at(0, 0), at(50, 0)],
        [at(0.3, -50), at(0.3, 0)],
        [at(0.3, 0), at(0.3, 50)],
    ]
    assert junctions(read(*crossing)) == 6
    assert "--snap 0.3 would join them all" in caplog.text or "--snap 0.4 would" in caplog.text
    assert junctions(read(*crossing, snap=caplog.text.partition("--snap ")[2].split()[0])) == 5
    assert "--snap joined 2 ends" in caplog.text


def test_a_short_street_is_no_near_miss_but_a_wide_snap_closes_it(read, caplog):
    street = [[at(0, 0), at(50, 0)], [at(50, 0), at(50.5, 0)], [at(50.5, 0), at(90, 0)]]
    assert (junctions(read(*street)), "--snap" in caplog.text) == (4, False)
    assert (junctions(read(*street, snap=1)), "now loops: 'feature 2'" in caplog.text) == (3, True)


def test_a_wrong_or_idle_snap_is_named(read, file, caplog):
    with pytest.raises(mechkit.InputError, match="--snap is negative"):
        read([at(0, 0), at(9, 0)], snap=-1)
    mechkit.read(file("u,v,bid\na,b,1\n"), snap=1)
    assert "--snap has no effect" in caplog.text


@pytest.mark.parametrize("is_ring", [False, True])
def test_parts_join_in_any_order_and_direction(is_ring, read):
    corners = [at(0, 0), at(100, 0), at(100, 80), at(0, 0) if is_ring else at(30, 120)]
    whole = read((corners, {"bid": None}), bid="length")
    for order, turns in product(permutations(range(3)), product((1, -1), repeat=3)):
        parts = [corners[part : part + 2][::turn] for part, turn in zip(order, turns, strict=True)]
        found = read({"type": "MultiLineString", "coordinates": parts}, bid="length")
        assert (found.bids, junctions(found)) == (whole.bids, junctions(whole))


def test_a_one_way_street_in_parts_keeps_its_direction(read, caplog):
    west, middle, east = at(0, 0), at(50, 0), at(90, 0)
    for parts, is_doubtful in (
        ([[middle, east], [west, middle]], False),
        ([[west, middle], [east, middle]], True),
    ):
        network = read(({"type": "MultiLineString", "coordinates": parts}, {"oneway": "yes"})).problem
        assert list(network.coordinates[network.edges[0].u]) == west
        assert ("opposite directions" in caplog.text) == is_doubtful


@pytest.mark.parametrize("far", [[at(0, 9), at(0, 50)], [at(50, 0), at(50, 50)]])
def test_parts_that_lie_apart_or_branch_are_refused(far, read):
    with pytest.raises(mechkit.InputError, match="feature 1: the geometry has parts that do not follow on"):
        read({"type": "MultiLineString", "coordinates": [[at(0, 0), at(50, 0)], far, [at(50, 0), at(90, 0)]]})


@pytest.mark.parametrize(
    "stray", [None, {"type": "Point", "coordinates": [7, 45]}, {"type": "LineString", "coordinates": []}]
)
def test_a_feature_without_a_line_has_a_way_forward(stray, read):
    features = [[at(0, 0), at(50, 0)], stray, [at(50, 0), at(90, 0)]]
    with pytest.raises(mechkit.InputError, match=r"feature 2: .* pass --where geometry=line"):
        read(*features)
    assert [agent.id for agent in read(*features, where="geometry=line").agents] == ["1", "3"]


def test_so_has_a_null_node(read):
    features = [([at(0, 0), at(50, 0)], {"u": 1, "v": 2}), ([at(50, 0), at(90, 0)], {"u": None, "v": 3})]
    with pytest.raises(mechkit.InputError, match="--column u=none --column v=none"):
        read(*features)
    assert junctions(read(*features, columns=["u=none", "v=none"])) == 3


def overpass(height=0, over=({}, {}), under=({}, {})):
    lines = [[at(-50, 0, 0), at(0, 0, height)], [at(0, 0, height), at(50, 0, 0)]]
    lines += [[at(0, -50, 0), at(0, 0, 0)], [at(0, 0, 0), at(0, 50, 0)]]
    return list(zip(lines, [*over, *under], strict=True))


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("F_ELEV", "T_ELEV"),
        ("FromLevel", "ToLevel"),
        ("startGradeSeparation", "endGradeSeparation"),
        ("ZLEV_F", "ZLEV_T"),
    ],
)
def test_the_levels_of_ends_are_honoured(start, end, read):
    features = overpass(over=({start: 0, end: 1}, {start: 1, end: None}), under=({start: 0, end: 0}, {}))
    assert (junctions(read(*features)), junctions(read(*features, columns="level=none"))) == (6, 5)


@pytest.mark.parametrize(("height", "count"), [(6, 6), (0.1, 5), (300, 5)])
def test_heights_part_lines_that_have_room_between_them(height, count, read):
    assert junctions(read(*overpass(height))) == count


def test_a_level_for_the_whole_line_is_named_and_can_be_honoured(read, caplog):
    features = overpass(over=({"layer": 1}, {"layer": 1}))
    assert (junctions(read(*features)), "--column 'level=layer'" in caplog.text) == (5, True)
    assert junctions(read(*features, columns="level=layer")) == 6
    assert (
        junctions(read(*overpass(over=({"layer": 1}, {})), columns="level=layer")) == 5
    )  # a bridge comes down here


def streets(**columns):
    lines = [LineString([at(50 * row, 0), at(50 * row + 50, 0)]) for row in range(2)]
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=4326)


def test_a_geopackage_that_is_open_elsewhere_is_read_as_it_is_now(tmp_path):
    path = tmp_path / "town.gpkg"
    streets(bid=[1, 2]).to_file(path, spatial_index=False)
    with closing(sqlite3.connect(path)) as editor:
        editor.execute("PRAGMA journal_mode=WAL")
        editor.execute("UPDATE town SET bid = 77 WHERE fid = 2")
        editor.commit()
        before = {each: each.read_bytes() for each in tmp_path.iterdir()}
        assert list(mechkit.read(path).bids) == [1, 77]
        assert before == {each: each.read_bytes() for each in tmp_path.iterdir()}


def test_a_geopackages_key_is_its_id_unless_a_column_is(tmp_path):
    streets(fid=[5, 9], bid=[1, 2]).to_file(tmp_path / "a.gpkg")
    streets(id=[5, 9], edge_id=["x", "y"], bid=[1, 2]).to_file(tmp_path / "b.gpkg", FID="id")
    ids = [[agent.id for agent in mechkit.read(tmp_path / name).agents] for name in ("a.gpkg", "b.gpkg")]
    assert ids == [["5", "9"], ["x", "y"]]


def test_a_geopackage_obeys_the_size_limit(tmp_path):
    streets(bid=[1, 2]).to_file(tmp_path / "town.gpkg")
    with (tmp_path / "town.gpkg-wal").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES)
    with pytest.raises(mechkit.InputError, match="larger than the limit"):
        mechkit.read(tmp_path / "town.gpkg")


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1"])
def test_a_shapefile_without_its_code_page(encoding, tmp_path, caplog):
    streets(bid=[1, 2], name=["Rue Émile", "Straße"]).to_file(tmp_path / "town.shp", encoding=encoding)
    (tmp_path / "town.cpg").unlink()
    assert [agent.name for agent in mechkit.read(tmp_path / "town.shp").agents] == ["Rue Émile", "Straße"]
    assert ("--encoding" in caplog.text) == (encoding != "UTF-8")


@pytest.mark.parametrize("crs", ["+proj=longlat +ellps=WGS84 +pm=paris", "EPSG:4807"])
def test_longitudes_from_another_prime_meridian_are_converted(crs):
    network = mechkit.read(streets(bid=[1, 2]).to_crs(crs)).problem
    assert network.coordinates[0] == pytest.approx((7, 45), abs=0.001)


def test_a_frame_is_a_map_without_the_attribute_that_geopandas_1_added(monkeypatch):
    frame = streets(bid=[1, 2]).rename_geometry("course").to_crs(3857)
    monkeypatch.delattr(geopandas.GeoDataFrame, "active_geometry_name")
    assert mechkit.read(frame).problem.geographic


def test_a_zip_is_known_by_its_members(tmp_path):
    book = openpyxl.Workbook()
    for row in (["u", "v", "bid"], ["a", "b", 3]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    (tmp_path / "book.xlsx").rename(tmp_path / "book.zip")
    assert list(mechkit.read(tmp_path / "book.zip").bids) == [3]
    for member, complaint in (
        ("roads.gpkg", "give one of its files: 'roads.gpkg'"),
        ("content.xml", "OpenDocument"),
        ("doc.kml", "KMZ"),
    ):
        with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
            archive.writestr(member, "see also streets.shp")
        with pytest.raises(mechkit.InputError, match=complaint):
            mechkit.read(tmp_path / "other.zip")


@pytest.mark.parametrize(
    ("content", "name", "said"),
    [
        ('{"arcs": [[[0, 0]]], "type": "Topology"}', "a.json", "TopoJSON"),
        ('{"geometryType": "esriGeometryPolyline", "features": []}', "a.geojson", "Esri JSON"),
        ('{"features": [{"attributes": {}, "geometry": {"paths": []}}]}', "query", "Esri JSON"),
        ('<?xml version="1.0"?>\n<!-- by <netconvert> -->\n<net version="1.9">', "a.net.xml", "SUMO"),
        (
            '<?xml version="1.0"?>\n<!DOCTYPE network SYSTEM "network_v2.dtd">\n<network>',
            "network.xml",
            "MATSim",
        ),
        ('<kml xmlns="x">', "a.kml", "KML"),
        ("<!DOCTYPE html><html>", "a.csv", "a web page"),
    ],
)
def test_a_format_that_is_not_read_is_named_with_a_way_forward(content, name, said, file):
    with pytest.raises(
        mechkit.InputError, match=rf"{said}.*, which mechkit does not read\. (Convert|Download)"
    ):
        mechkit.read(file(content, name))


def test_a_problem_that_holds_such_words_is_still_a_problem(file):
    auction = mechkit.read(file('{"problem": {"arcs": [1], "nodes": [2]}, "agents": [{"bid": 1}]}', "a.json"))
    assert auction.problem == {"arcs": [1], "nodes": [2]}


@pytest.mark.parametrize("head", ['{"type": "FeatureCollection", "features": ', '{"agents": [], "problem": '])
def test_the_limit_on_nesting_is_stated(head, file):
    with pytest.raises(mechkit.InputError, match="nested 5,001 deep, where the limit is 200"):
        mechkit.read(file(head + "[" * 5000 + "]" * 5000 + "}", "deep.json"))
    assert mechkit.read(file('{"problem": "' + "[" * 5000 + '", "agents": [{"bid": 1}]}', "text.json")).agents


@pytest.mark.parametrize("column", ["required", "oneway", "owner", "u"])
def test_no_message_prints_a_python_object(column, file):
    properties = (
        f'{{"u": 1, "v": 2, "bid": 1, "{column}": [0.10, {{"a": 0.10}}]}}'
        if column in ("owner", "u")
        else f'{{"bid": 1, "{column}": 0.10}}'
    )
    geometry = '{"type": "LineString", "coordinates": [[7, 45], [7.001, 45]]}'
    text = f'{{"type": "FeatureCollection", "features": [{{"properties": {properties}, "geometry": {geometry}}}]}}'
    with pytest.raises(mechkit.InputError, match=r"0\.10") as caught:
        mechkit.read(file(text, "m.geojson"))
    assert "Decimal" not in str(caught.value)


def test_heights_of_the_ground_that_differ_a_little_part_no_corner(read):
    corner = [
        ([at(0, 0), at(50, 0)], {"F_ELEV": 3, "T_ELEV": 4}),
        ([at(50, 0), at(90, 0)], {"F_ELEV": 5, "T_ELEV": 6}),
    ]
    assert junctions(read(*corner)) == 3


@pytest.mark.parametrize("heading", ["WEIGHT_LIMIT", "MAINT_DIST", "Amount"])
def test_an_attribute_that_only_sounds_like_a_cost_is_asked_about(heading):
    with pytest.raises(mechkit.InputError, match=f"'{heading}', 'length' could each be the bid"):
        mechkit.read(streets(**{heading: [3, 4]}))


def test_a_maps_company_is_no_bidder():
    assert {agent.owner for agent in mechkit.read(streets(bid=[1, 2], Company=["Water Co"] * 2)).agents} == {
        None
    }


def test_a_layer_and_a_sheet_can_both_be_named(cli, tmp_path):
    book, town = openpyxl.Workbook(), tmp_path / "town.gpkg"
    for layer in ("roads", "paths"):
        streets(id=[f"{layer}-1", f"{layer}-2"]).to_file(town, layer=layer)
    for title, heading, bid in (("Estimate", "Estimated cost", 9), ("Bids", "Total", 4)):
        sheet = book.create_sheet(title)
        for row in (["id", heading], ["roads-1", bid], ["roads-2", bid]):
            sheet.append(row)
    book.save(tmp_path / "bids.xlsx")
    command = ["run", "mst", town, "--bids", tmp_path / "bids.xlsx", "--layer", "roads", "--json"]
    assert "Repeat --sheet" in cli(*command).stderr
    assert json.loads(cli(*command, "--sheet", "Bids").stdout)["cost"] == 8
