"""One network, saved in the ways that people save it."""

import gzip
import io
import os
import sys
import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

import mechkit
from tests.support import SAMPLE, rows_of

PLAIN = "u,v,bid,directed\n007,Café,1234.5,0\nCafé,NA,2.25,1\nNA,007,3,0\n"
WANTED = [
    ("007", "Café", Fraction("1234.5"), False),
    ("Café", "NA", Fraction("2.25"), True),
    ("NA", "007", 3, False),
]
GERMAN = "Von;Nach;Länge;Einbahn\n007;Café;1.234,5;nein\nCafé;NA;2,25;ja\nNA;007;3;\n".replace(
    "Einbahn", "One-way"
)


def workbook(*sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"sheet {number}")
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] + sheet["B"]:
            cell.number_format = "000" if cell.value == 7 else "General"
    book.save(stream)
    return stream.getvalue()


def label(value):
    """A packed file holds the time, on which pytest's workers would disagree."""
    return repr(value[: 2 if value[:2] in (b"PK", b"\x1f\x8b") else 28])


CELLS = [
    ["Survey"],
    [],
    ["Source", "Target", "Cost", "oneway"],
    [7, "Café", 1234.5, False],
    ["Café", "NA", "2,25", True],
    ["NA", 7, 3],
]


@pytest.mark.parametrize(
    "content",
    [
        *(
            PLAIN.encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        *(PLAIN.replace(",", delimiter) for delimiter in ("\t", ";", "|", " ", ", ")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,,\n", ",\n")),
        PLAIN.replace(",", ";").replace(".", ","),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Our streets, 2026\n\n" + PLAIN,
        PLAIN.replace("1234.5", '"$1,234.50"'),
        PLAIN.replace("1234.5", "1 234.5").replace("007", '="007"'),
        PLAIN.replace(",0\n", ",No\n").replace(",1\n", ",TRUE\n"),
        *(
            PLAIN.replace("u,v,bid,directed", headings)
            for headings in (
                "FROM, To ,Length (m),One Way",
                "node1,node2,weight,oneway",
                "Start Node,end_node,roadDistance,directed",
            )
        ),
        gzip.compress(PLAIN.encode(), mtime=0),
        workbook([["notes"]], CELLS),
    ],
    ids=label,
)
@pytest.mark.parametrize("name", ["network.csv", "download"])
def test_the_same_network_however_it_is_saved(file, content, name):
    assert rows_of(mechkit.read(file(content, name))) == WANTED


def test_options_settle_what_the_file_does_not(file, caplog):
    path = file(GERMAN.replace("Café", "Łódź").encode("cp1250"))
    auction = mechkit.read(path, ends="von,nach", bid="länge", encoding="cp1250")
    assert rows_of(auction)[1] == ("Łódź", "NA", Fraction("2.25"), True)
    assert "columns taken: u = 'Von', v = 'Nach', bid = 'Länge', directed = 'One-way'" in caplog.text
    doubtful = file("u;v;bid\na;b;1.234\n")
    assert [mechkit.read(doubtful, decimal=mark).bids[0] for mark in ".,"] == [Fraction("1.234"), 1234]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("u,v,cost,length\na,b,1,2\n", "'cost', 'length' could each be the bid. Name one with --bid"),
        ("from,to,source,target,bid\na,b,c,d,1\n", "--ends"),
        ("u,v,bid,bid\na,b,1,2\n", "could each be the bid"),
        ("u,v,bid,directed,oneway\na,b,1,1,0\n", "several columns for directed"),
        ("u;v;bid\na;b;1,234\n", "row 1 .*could be 1234 or 1.234.*--decimal"),
        ("u;v;bid\na;b;1.234\n", "--decimal"),
        ("u;v;bid\na;b;1,5\na;b;2.5\n", "row 2 .*decimal mark"),
        ("u,v,bid\na,b,1,5\n", "row 1 .*not quoted"),
        ("u,v,bid,\na,b,1,5\n", "row 1 .*without a heading"),
        ("u,v,bid,required\na,b,1,1\nb,c,2", "row 2 .*cut short"),
        ("u,v,bid\na,b,$1\na,b,€1\n", "several currencies"),
        ("a,b,1,7\nb,c,2,7\n", "no row of headings .* holds: 'a', 'b', '1', '7'"),
        ("u,v,bid\né,b,1\n".encode() + b"\xe9,c,1\n", "line 3 is not utf-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (workbook(CELLS)[:-200], "cut short"),
        (workbook(CELLS, CELLS), "--sheet"),
        (workbook([["u", "v", "bid"], ["a", "b", "=1+1"]]), r"row 1 \(sheet row 2\): bid is a formula"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "cut short"),
    ],
    ids=label,
)
def test_what_could_be_read_two_ways_is_refused(file, content, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.read(file(content))


def test_a_workbook_that_unpacks_without_end_is_refused(file):
    stream = io.BytesIO(workbook(CELLS))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(40_000_000))
    with pytest.raises(mechkit.InputError, match="times its size"):
        mechkit.read(file(stream.getvalue()))


def test_a_data_frame_keeps_its_own_names_and_is_left_alone():
    frame = pd.DataFrame(
        {
            "source": [1, 2],
            "target": [2, 1],
            "cost": pd.array([0.1, 0.3], "float32"),
            "required": [None, True],
        }
    )
    before = frame.copy()
    outcome = mechkit.run("rpp", frame)
    assert (outcome.tour.nodes, outcome.payments["1"]) == ((1, 2, 1), Fraction("0.3"))
    assert frame.equals(before)
    assert rows_of(mechkit.read(frame.set_index(["source", "target"]))) == rows_of(outcome.auction)
    with pytest.raises(mechkit.InputError, match=r"row 2 \(index 1\): the bid is missing"):
        mechkit.read(frame.assign(cost=[1, None]))


@pytest.mark.skipif(sys.platform != "linux", reason="names a pipe by its path")
def test_a_pipe_is_read_whole():
    reading, writing = os.pipe()
    os.write(writing, PLAIN.encode())
    os.close(writing)
    assert rows_of(mechkit.read(f"/dev/fd/{reading}")) == WANTED
    os.close(reading)


def test_bids_are_joined_by_id_and_strays_reported(file, caplog):
    network = file("id,u,v\nx,a,b\ny,a,b\n")
    auction = mechkit.read(network, bids=file("Edge ID;Price;reserve\ny;2,5;9\nz;1;\nx;4;\n", "bids.csv"))
    assert [(agent.bid, agent.reserve) for agent in auction.agents] == [(4, None), (Fraction("2.5"), 9)]
    assert "no edge matches 1 row of the bids: 'z' in row 2" in caplog.text


@pytest.mark.parametrize(
    ("option", "table", "complaint"),
    [
        (
            "bids",
            "id,bid\n1,1\n9,1\n",
            "extra.csv: there is no bid for 2 edges: '2', '3'; and no edge matches 1 row",
        ),
        ("bids", "id,bid\n1,1\n1,2\n", "row 2 .* already in row 1"),
        ("bids", "id,bid\n1,-1\n", "row 1 .*negative"),
        ("nodes", "id,x,y\nNA,1,north\n", "extra.csv: row 1 .*y is not a number"),
        ("nodes", "id,height\nNA,1\n", "x and y, or lon and lat"),
    ],
)
def test_a_bad_side_table_is_refused(file, option, table, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.read(file(PLAIN), **{option: file(table, "extra.csv")})


def test_a_node_table_gives_coordinates(file, caplog):
    network = mechkit.read(
        file(PLAIN), nodes=file("Node,Lat,Lon\n007,48.5,2.25\n7,0,0\n", "nodes.csv")
    ).problem
    assert (network.coordinates, network.geographic) == ([(2.25, 48.5), None, None], True)
    assert "no coordinates for 2 vertices" in caplog.text
    assert "no vertex matches 1 row" in caplog.text


def test_required_edges_are_chosen_by_attribute(file):
    path = file("u,v,bid,highway\na,b,1,Residential\nb,c,1,\"['primary', 'service']\"\nc,a,1,\n")
    assert mechkit.read(path, required="highway=residential").problem.required == (0,)
    assert mechkit.read(path, required=["highway=service,track", "id=3"]).problem.required == (1, 2)
    for condition, complaint in (
        ("highway=lane", "values are: 'primary'"),
        ("hiway=x", "mean 'highway'"),
        ("highway", "=VALUE"),
    ):
        with pytest.raises(mechkit.InputError, match=complaint):
            mechkit.read(path, required=condition)


def test_a_third_partys_reader_is_found_by_its_suffix(file):
    mechkit.register(mechkit.Reader("mine", lambda path, options: mechkit.read(SAMPLE), (".mine",)))
    assert mechkit.read(file("anything", "x.mine")) == mechkit.read(SAMPLE)
