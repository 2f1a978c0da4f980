import bz2
import gzip
import json
import math
import sys
from fractions import Fraction
from statistics import mean

import networkx as nx
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit.readers import limits
from tests.readers import samples
from tests.support import optima, rows_of, shared


def read(file, content, **options):
    return mechkit.read(file(content, "nameless"), **options)


def test_dimacs_merges_opposite_arcs_of_equal_length(file, caplog):
    auction = read(file, samples.DIMACS)
    assert rows_of(auction) == [("1", "2", 5, False), ("2", "3", 7, True), ("3", "2", 8, True)]
    assert "1 pair of opposite arcs" in caplog.text
    graph = nx.DiGraph(
        [("1", "2", {"bid": 5}), ("2", "1", {"bid": 5}), ("2", "3", {"bid": 7}), ("3", "2", {"bid": 8})]
    )
    assert rows_of(mechkit.read(graph)) == rows_of(auction)
    nx.set_edge_attributes(graph, True, "directed")
    assert len(mechkit.read(graph).agents) == 4


def test_corberan_forbids_a_direction_in_either_column(file):
    auction = read(file, samples.CORBERAN)
    assert rows_of(auction) == [("1", "2", 4, True), ("2", "3", 6, True), ("1", "3", 12, False)]
    assert (auction.problem.required, auction.problem.coordinates[2]) == ((0, 1), (4, 6))


def test_carplib_is_a_rural_postman_problem(file):
    assert mechkit.run("rpp", read(file, samples.CARP)).cost == 26


@pytest.mark.parametrize(
    ("kind", "distances"),
    [
        ("EUC_2D", [5, 15, 11]),
        ("CEIL_2D", [5, 15, 12]),
        ("MAN_2D", [7, 15, 14]),
        ("MAX_2D", [4, 15, 11]),
        ("ATT", [2, 5, 4]),
    ],
)
def test_tsplib_distances(file, kind, distances):
    assert list(read(file, samples.TSP.replace("EUC_2D", kind)).bids) == distances


@pytest.mark.parametrize(
    ("form", "numbers"),
    [
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
    ],
)
def test_tsplib_matrices(file, form, numbers):
    content = samples.MATRIX.replace("UPPER_ROW", form).replace("1 2 3\n4 5\n6", numbers)
    assert rows_of(read(file, content)) == rows_of(read(file, samples.MATRIX))


def test_graphml_keeps_mixed_edges_that_share_an_id(file):
    auction = read(file, samples.GRAPHML)
    assert rows_of(auction) == [("007", "b", Fraction("1.5"), False), ("b", "007", 2, True)]
    assert [agent.id for agent in auction.agents] == ["1", "2"]


def test_an_osmnx_graph_reads_the_same_in_memory_and_saved(tmp_path):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 1, "y": 0})])
    bend = "LINESTRING (0 0, 0.5 1, 1 0)"
    graph.add_edge(
        "a", "b", osmid=[1, 2], oneway=False, length=30.000000000000004, geometry=bend, name=["X", "Y"]
    )
    graph.add_edge("a", "b", osmid=3, oneway=True, length=10)
    graph.add_edge("b", "a", osmid=4, oneway=True, length=10)  # another one-way street, equally long
    graph.add_edge("b", "a", osmid=[2, 1], oneway=False, length=30, geometry="LINESTRING (1 0, 0.5 1, 0 0)")
    saved = graph.copy()
    for *_, data in saved.edges(data=True):
        data.update({key: str(value) for key, value in data.items()})
    nx.write_graphml(saved, tmp_path / "city.graphml")
    for source in (graph, tmp_path / "city.graphml"):
        auction = mechkit.run("mcpp", source).auction
        assert rows_of(auction) == [("a", "b", 30, False), ("a", "b", 10, True), ("b", "a", 10, True)]
        assert (auction.problem.shapes[0], auction.problem.geographic) == ([(0, 0), (0.5, 1), (1, 0)], True)
        assert auction.agents[0].name == "X / Y"
    assert auction.position("b-a-1") == auction.position("a-b-0")


def test_osm_ways_are_split_at_junctions(file, tmp_path, caplog):
    step = Fraction(f"{math.radians(0.001) * 6_371_009:.3f}")
    with osmium.SimpleWriter(tmp_path / "packed.osm.pbf") as writer:
        for item in osmium.FileProcessor(file(samples.OSM, "plain.osm")):
            writer.add(item)
    packed = (tmp_path / "packed.osm.pbf").read_bytes()
    for content in (
        samples.OSM,
        gzip.compress(samples.OSM.encode(), mtime=0),
        bz2.compress(samples.OSM.encode()),
        packed,
    ):
        rows = rows_of(read(file, content))
        assert rows[:3] == [("1", "3", 2 * step, False), ("3", "4", step, False), ("5", "3", step, True)]
        assert [(u, v, directed) for u, v, _, directed in rows[3:]] == [("4", "5", True)]
    assert "nodes that the file lacks" in caplog.text
    walked = read(file, samples.OSM, streets="walk")
    assert len(walked.problem.two_way) == len(walked.agents) == 6
    with pytest.raises(mechkit.InputError, match="cut short"):
        read(file, packed[:-20])


@pytest.mark.parametrize("name", ["DIMACS", "CORBERAN", "CARP", "TSP", "MATRIX", "GRAPHML", "OSM"])
def test_a_cut_file_is_an_error_or_the_same_network(file, name):
    content = getattr(samples, name)
    whole, refused = rows_of(read(file, content)), 0
    for length in range(0, len(content), 1 + len(content) // 250):
        try:
            assert rows_of(read(file, content[:length])) == whole
        except mechkit.InputError:
            refused += 1
    assert refused > 40


LAUGHS = '<!DOCTYPE lolz [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]>'


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (samples.GRAPHML.replace("?>", "?>" + LAUGHS), "XML entities"),
        (samples.OSM.replace("?>", "?>" + LAUGHS), "XML entities"),
        (samples.GRAPHML.replace('target="b"', 'target="c"'), "edge 1 ends at 'c'"),
        (samples.TSP.replace("DIMENSION: 3", "DIMENSION: 85900"), "too many edges in the complete graph"),
        (samples.TSP.replace("TYPE: TSP", "TYPE: ATSP"), "only the symmetric"),
        (samples.DIMACS.replace("sp 3", "sp 99999999999"), "too many vertices"),
        (samples.DIMACS.replace("a 3 2", "a 4 2"), "line 6: there is no vertex 4"),
        (samples.CORBERAN.replace("12 12", "12 13"), "line 9: .*costs differently"),
    ],
    ids=lambda value: value[-25:],
)
def test_refusals_name_their_cause(file, content, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        read(file, content)


@pytest.mark.parametrize("start", [b"u,v,bid\n", b'<?xml version="1.0"?><osm version="0.6">'])
def test_a_file_that_unpacks_without_end_is_refused(file, start):
    with pytest.raises(mechkit.InputError, match="times its size"):
        read(file, gzip.compress(start) + gzip.compress(b" " * 2**24) * 8)


def test_too_many_rows_are_refused(file, monkeypatch):
    monkeypatch.setattr(limits, "MAX_AGENTS", 2)
    with pytest.raises(mechkit.InputError, match="too many rows"):
        read(file, "u,v,bid\n" + "a,b,1\n" * 3)


@pytest.mark.parametrize(
    ("module", "content", "extra"), [("osmium", samples.OSM, "osm"), ("openpyxl", "PK\x03\x04", "excel")]
)
def test_a_missing_extra_is_named(file, monkeypatch, module, content, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(mechkit.InputError, match=rf"mechkit-truthful\[{extra}\]"):
        read(file, content)


SPLICES = [
    b"",
    b"\n",
    b" ",
    b"0",
    b"-1",
    b"1e999",
    b"nan",
    b"9" * 30,
    b'"',
    b",",
    b":",
    b"(",
    b"<",
    b"\xff",
    "²".encode(),
    b"GEO",
    b"_3D",
    b"[]",
    b"null",
]


@pytest.mark.parametrize(
    "name", ["DIMACS", "CORBERAN", "CARP", "TSP", "MATRIX", "GRAPHML", "TABLE", "PROBLEM", "OSM"]
)
@settings(max_examples=120)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 8), st.sampled_from(SPLICES) | st.binary(max_size=3)),
        min_size=1,
        max_size=3,
    )
)
def test_fuzzed_files_give_a_network_or_a_clear_error(file, name, edits):
    content = getattr(samples, name).encode()
    for share, length, splice in edits:
        at = int(share * len(content))
        content = content[:at] + splice + content[at + length :]
    try:
        found = read(file, content).agents
    except mechkit.InputError as error:  # a crash in a reader would be a ContractError
        found = str(error).partition("nameless: ")[2]
    assert found


def test_corberans_tours_are_near_the_optima_and_never_below():
    ratios = [
        mechkit.run(row["problem"].lower(), shared(f"public/{row['file']}"), payments=False).cost
        / int(row["optimum"])
        for row in optima("rpp_corberan", "mcpp_corberan")
    ]
    assert min(ratios) >= 1
    assert round(mean(ratios), 2) == Fraction("1.02")


@pytest.mark.parametrize(
    ("folder", "mechanism"),
    [("carp", "rpp"), ("tsplib", "gtsp"), ("dimacs", "mcpp"), ("graphml", "mcpp"), ("osm", "mcpp")],
)
def test_every_public_file_gives_a_tour(folder, mechanism):
    for path in shared(f"public/{folder}").iterdir():
        assert mechkit.run(mechanism, path, payments=False, largest_component=True).tour.edges


def test_sleeping_giant(cli):
    trails, junctions = (shared(f"public/csv/{kind}list_sleeping_giant.csv") for kind in ("edge", "node"))
    result = cli("run", "rpp", trails, "--bid", "distance", "--nodes", junctions, "--json")
    assert json.loads(result.stdout)["cost"] == 32.12
