import igraph
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import mechkit
from tests.support import SAMPLE, auction_of


def test_results_go_onto_a_copy_of_the_callers_graph():
    graph = nx.DiGraph([(1, 2, {"bid": 3, "mine": 0}), (2, 1, {"bid": 3})])
    copy = mechkit.run("gtsp", graph, reserve=5).to_graph()
    assert copy[1][2].items() >= {"mine": 0, "workload": 2, "payment": 10}.items()
    assert copy[2][1]["agent"] == copy[1][2]["agent"]
    assert graph[1][2] == {"bid": 3, "mine": 0}
    other = igraph.Graph([(0, 1), (0, 1)], edge_attrs={"bid": [3, 4]})
    assert mechkit.run("gtsp", other).to_graph().es["payment"] == [8, 0]
    assert other.es.attributes() == ["bid"]


def test_a_file_gives_a_new_graph_and_a_data_frame():
    outcome = mechkit.run("mcpp", SAMPLE)
    assert outcome.to_graph()["square"]["church"]["high-street"]["payment"] == 10
    frame = outcome.to_pandas().set_index("id")
    assert frame["payment"].to_dict() == dict(outcome.payments)
    assert (frame["bid"] * frame["workload"]).sum() == outcome.cost


@pytest.mark.parametrize(
    ("agent", "pay_obliged"), [("high-street", False), ("farm-track", False), ("high-street", True)]
)
def test_the_shaded_area_is_the_payment(agent, pay_obliged):
    outcome = mechkit.run("mcpp", SAMPLE, reserve=20, pay_obliged=pay_obliged)
    heights, edges, floor = outcome.curve(agent).plot(Figure().subplots()).patches[1].get_data()
    assert np.dot(heights - floor, np.diff(edges)) == outcome.payments[agent]


def test_the_map_colours_each_used_edge():
    outcome = mechkit.run("gtsp", SAMPLE, ignore_directions=True)
    _, used = outcome.plot(ax=Figure().subplots()).collections
    assert list(used.get_array()) == [workload for workload in outcome.workloads.values() if workload]
    assert len(outcome.plot("overpayment", Figure().subplots()).collections[-1].get_segments()) == 1


def test_a_notebook_shows_names_as_text():
    html = mechkit.run("gtsp", nx.Graph([("<b>", "c", {"bid": 1})]), reserve=2)._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html


@pytest.mark.parametrize(
    ("agent", "options", "phrases"),
    [
        (
            "1",
            {},
            ["bids 4, and gets 1 traversal", "Above 12 its workload would fall from 1 to 0", "Payment: 12."],
        ),
        ("1", {"reserve": 10}, ["above its reserve, so 10 counts", "Payment: 10."]),
        (
            "4",
            {},
            ["Above 3 its workload would fall from 2 to 0", "Taking over: +2 for 5 (2 - 3)", "2 x 3 = 6"],
        ),
        ("5", {}, ["would win some with a bid below 2", "Payment: 0."]),
        ("6", {}, ["monopolist", "--reserve", "Payment: unbounded"]),
    ],
)
def test_explanations(agent, options, phrases):
    auction = auction_of([(0, 1, 4), (1, 2, 5), (2, 0, 7), (2, 3, 2), (2, 3, 3), (3, 4, 1)])
    text = " ".join(mechkit.run("gtsp", auction, **options).explain(agent).split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_explain_on_the_command_line(cli):
    assert (
        "Payment: 10 + 20 = 30"
        in cli("explain", "mcpp", SAMPLE, "high-street", "--reserve", 20, "--pay-obliged").stdout
    )
    assert "Did you mean 'high-street'" in cli("explain", "mcpp", SAMPLE, "hihg-street").stderr
    assert "not monotone" in cli("explain", "mixed1", SAMPLE, "wharf").stderr
