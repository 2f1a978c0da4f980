"""For every reader: changing one bid, or its spelling, changes nothing else in the auction, or is refused."""

import io
import json
from fractions import Fraction
from xml.sax.saxutils import escape

import attrs
import geopandas
import igraph
import networkx as nx
import openpyxl
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit.registry import kinds
from mechkit.registry.loader import registry

ENDS = [(1, 2), (2, 1), (1, 2), (2, 1), (2, 3), (3, 1)]
HONEST = [
    ["2", "2", "2", "2", "1", "3"],
    ["1.250", "1.375", "2", "2", "4", "1.500"],
    ["1", "1", "2", "2", "1000", "3"],
    ["1,5", "2", "3", "2,25", "4", "5"],
]
LIES = "2,5|2.5|1,250|1.250|1.250,5|1,250.5|1 250|1|2|1000|0|-1|1e3|€2|$2||x|99999999|nan|yes|directed|1.0"


def rows(bids):
    return [(u, v, bid) for (u, v), bid in zip(ENDS, bids, strict=True)]


def records(bids, streets=False):
    street = {"osmid": "7", "oneway": "False", "length": "9"} if streets else {}
    return [{"u": u, "v": v, "bid": bid, "reserve": "2000"} | street for u, v, bid in rows(bids)]


def table(delimiter, streets=False):
    return lambda bids: pandas.DataFrame(records(bids, streets)).to_csv(sep=delimiter, index=False)


def workbook(bids):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["u", "v", "bid"], *rows(bids)]:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def graph(kind, streets=False):
    return lambda bids: kind([(each.pop("u"), each.pop("v"), each) for each in records(bids, streets)])


def graphml(kind, streets=False):
    return lambda bids: "\n".join(nx.generate_graphml(graph(kind, streets)(bids)))


def features(bids):
    return [
        {
            "type": "Feature",
            "properties": {"bid": bid},
            "geometry": {"type": "LineString", "coordinates": [[u / 1000, u % 2], [v / 1000, v % 2]]},
        }
        for u, v, bid in rows(bids)
    ]


def geoframe(bids):
    return geopandas.GeoDataFrame.from_features(features(bids), crs="EPSG:4326")


def geopackage(bids):
    geoframe(bids).to_file(stream := io.BytesIO(), driver="GPKG", layer="streets")
    return stream.getvalue()


def osm(bids):
    nodes = "".join(f'<node id="{at}" lat="{at % 2}" lon="{at}"/>' for at in (1, 2, 3))
    ways = "".join(
        f'<way id="{at}"><nd ref="{u}"/><nd ref="{v}"/>'
        f'<tag k="highway" v="road"/><tag k="bid" v="{escape(bid)}"/></way>'
        for at, (u, v, bid) in enumerate(rows(bids), 1)
    )
    return f'<?xml version="1.0"?><osm version="0.6">{nodes}{ways}</osm>'


def lines(head, row, foot=""):
    return lambda bids: head + "".join(row.format(*each) for each in rows(bids)) + foot


SPANISH = "NOMBRE : t\nVERTICES : 3\nARISTAS_REQ : 6\nARISTAS_NOREQ : 0\n{}LISTA_ARISTAS_REQ :\n"
TSP = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
ARCS = {"keep_arcs": True}
SOURCES = {
    "csv": (table(","), {}),
    "csv with semicolons": (table(";"), {}),
    "csv with tabs": (table("\t"), {}),
    "csv with a named mark": (table(";"), {"decimal": ","}),
    "csv of OSMnx": (table(",", streets=True), {}),
    "csv without headings": (lines("", "{} {} {}\n"), {}),
    "xlsx": (workbook, {}),
    "graphml": (graphml(nx.MultiGraph), {}),
    "graphml of arcs": (graphml(nx.MultiDiGraph), ARCS),
    "graphml of OSMnx": (graphml(nx.MultiDiGraph, streets=True), {"bid": "bid"}),
    "geojson": (lambda bids: json.dumps({"type": "FeatureCollection", "features": features(bids)}), {}),
    "gis": (geopackage, {}),
    "osm": (osm, {"bid": "bid"}),
    "dimacs": (lines("p sp 3 6\n", "a {} {} {}\n"), ARCS),
    "tntp": (lines("<NUMBER OF LINKS> 6\n", "{} {} 1 {} 1 ;\n"), {}),
    "corberan": (lines(SPANISH.format(""), "( {0}, {1}) coste {2} {2}\n"), {}),
    "carplib": (
        lines(SPANISH.format("CAPACIDAD : 5\n"), "( {}, {}) coste {} demanda 1\n", "DEPOSITO : 1\n"),
        {},
    ),
    "tsplib": (lines(TSP, "{2}\n", "EOF\n"), {}),
    "json": (lambda bids: json.dumps({"problem": 1, "agents": [{"bid": bid} for bid in bids]}), {}),
    "a DataFrame": (lambda bids: pandas.DataFrame(records(bids)), {}),
    "a GeoDataFrame": (geoframe, {}),
    "a networkx graph": (graph(nx.MultiDiGraph), ARCS),
    "an OSMnx graph": (graph(nx.MultiDiGraph, streets=True), {"bid": "bid"}),
    "an igraph graph": (lambda bids: igraph.Graph(ENDS, directed=True, edge_attrs={"bid": bids}), ARCS),
    "a table of bids": (
        lambda bids: pandas.DataFrame(records(bids)).assign(id=range(1, 7)).to_csv(sep=";"),
        None,
    ),
}


def read(kind, bids, folder):
    make, options = SOURCES[kind]
    source = make(bids)
    if isinstance(source, str | bytes):
        (folder / "input").write_bytes(source.encode() if isinstance(source, str) else source)
        source = folder / "input"
    try:
        if options is None:
            return mechkit.read(pandas.DataFrame(ENDS, columns=["u", "v"]), bids=source, decimal=".")
        return mechkit.read(source, **options)
    except mechkit.InputError:
        return None


def test_every_reader_is_tried():
    assert {reader.name for reader in registry().parts(kinds.READER)} <= set(SOURCES)


@pytest.mark.parametrize("kind", SOURCES)
def test_one_bid_changes_nothing_else(kind, tmp_path):
    compared = []

    @settings(max_examples=40)
    @given(st.sampled_from(HONEST), st.integers(0, 5), st.sampled_from(LIES.split("|")))
    def check(bids, liar, lie):
        honest = read(kind, bids, tmp_path)
        lying = honest and read(kind, [*bids[:liar], lie, *bids[liar + 1 :]], tmp_path)
        if lying:
            compared.append(lie)
            assert lying.problem == honest.problem
            pairs = list(zip(honest.agents, lying.agents, strict=True))
            assert all(attrs.evolve(now, bid=was.bid) == was for was, now in pairs)
            # The liar's own agent is the one that any new bid in its cell moves.
            marked = read(kind, [*bids[:liar], "1999", *bids[liar + 1 :]], tmp_path)
            assert all(was == now or was != own for (was, now), own in zip(pairs, marked.agents, strict=True))

    check()
    assert len(compared) > 3


def test_a_street_is_not_paired_with_its_rivals_arc():
    street = {"osmid": 7, "oneway": False}
    arcs = [("a", "b", 9, 1), ("a", "b", 11, 5), ("b", "a", 11, 5), ("b", "a", 9, 1000)]
    streets = nx.MultiDiGraph([(u, v, street | {"length": length, "bid": bid}) for u, v, length, bid in arcs])
    assert list(mechkit.read(streets, bid="bid").bids) == [1000, 5]


def test_of_two_rows_of_bids_for_a_street_the_higher_counts(caplog):
    street = {"osmid": 7, "oneway": False, "length": 9}
    streets = nx.MultiDiGraph([("a", "b", street), ("b", "a", street)])
    bids = pandas.DataFrame({"id": [("a", "b", 0), ("b", "a", 0)], "bid": [3, 8]})
    assert list(mechkit.read(streets, bids=bids).bids) == [8]
    assert "the higher counts" in caplog.text


@given(st.integers(0, 400), st.integers(0, 400), st.integers(0, 2))
def test_nobody_is_paid_above_the_stated_reserve(bid, reserve, precision):
    bid, reserve = Fraction(bid, 100), Fraction(reserve, 100)
    auction = mechkit.Auction(mechkit.Network("ab", [mechkit.Edge(0, 1)]), [bid])
    if bid > reserve:
        with pytest.raises(mechkit.InputError, match="above its reserve"):
            mechkit.run("mst", auction, reserve=reserve, precision=precision)
    else:
        paid = mechkit.run("mst", auction, reserve=reserve, precision=precision).total_payment
        assert reserve - Fraction(1, 10**precision) < paid <= reserve


def test_choosing_the_required_edges_by_their_bids_gets_a_warning(file, caplog):
    mechkit.read(file("u,v,cost\na,b,1\nb,c,2\n"), required="cost=1")
    assert "holds the bids" in caplog.text


def test_equal_opposite_arcs_can_be_kept_apart(file):
    arcs = file("p sp 2 2\na 1 2 5\na 2 1 5\n", "two.gr")
    assert [len(mechkit.read(arcs, keep_arcs=keep).agents) for keep in (False, True)] == [1, 2]
