"""An offer that is withdrawn leaves the auction, but the job stays the same."""

import networkx as nx
import pytest

import mechkit

SQUARE = "id,u,v,bid,required\nab,a,b,1,1\nbc,b,c,2,0\ncd,c,d,3,0\nda,d,a,4,0\nac,a,c,{},{}\n"


def ways_to_withdraw(file, network, edge):
    """Each is a source and options, under which the edge's offer is withdrawn."""
    plain = file(network.replace("{}", "5"), "plain.csv")
    rows = "".join(
        f"{agent.id},{'{}' if agent.id == edge else agent.bid},ok\n" for agent in mechkit.read(plain).agents
    )
    declined = file(network.replace("{}", "No Bid"), "declined.csv")
    return [
        (declined, {}),
        (mechkit.read(declined), {}),
        (file(network.replace("{}", "99"), "dear.csv"), {"drop_above_reserve": True}),
        (plain, {"bids": file("id,bid,status\n" + rows.format("declined"), "a.csv")}),
        (
            plain,
            {
                "bids": file("id,bid,status\n" + rows.replace("{},ok", "1,late"), "b.csv"),
                "where": "status=ok",
            },
        ),
    ]


@pytest.mark.parametrize("mechanism", ["gtsp", "rpp", "mst", "gtsp-exact"])
def test_the_result_is_that_of_the_network_without_the_edge(mechanism, file, caplog):
    network = SQUARE.format("{}", 0)
    wanted = mechkit.run(mechanism, file(network.rpartition("ac,")[0]), reserve=20)
    for source, options in ways_to_withdraw(file, network, "ac"):
        caplog.clear()
        assert mechkit.run(mechanism, source, reserve=20, **options).awards == wanted.awards
        assert "withdrew 1 offer ('ac'" in caplog.text


@pytest.mark.parametrize(
    ("mechanism", "network"),
    [
        ("cpp", SQUARE.format("{}", 0)),
        ("mcpp", SQUARE.format("{}", 0)),
        ("rpp", SQUARE.format("{}", 1)),
        ("gtsp", SQUARE.replace("ac,a,c", "ac,a,e").format("{}", 0)),
    ],
)
def test_a_job_that_needs_the_offer_stops(mechanism, network, file):
    for source, options in ways_to_withdraw(file, network, "ac"):
        with pytest.raises(mechkit.InputError, match=r"the job cannot be done without 1 offer \('ac'"):
            mechkit.run(mechanism, source, reserve=20, largest_component=True, **options)


@pytest.mark.parametrize(
    "text", ["no bid", "NO-BID", "Did not bid", "N/B", "Declined", "no quote", "withdrawn"]
)
def test_the_ways_to_say_no_bid(text):
    graph = nx.MultiGraph([("s", "t", {"bid": bid}) for bid in (7, text, 9)])
    assert list(mechkit.run("shortest-path", graph, start="s", end="t").payments.values()) == [9, 0]


@pytest.mark.parametrize("text", ["", "-", "n/a", "tbc"])
def test_what_may_be_a_slip_withdraws_nothing(text, file):
    with pytest.raises(mechkit.InputError, match="row 5"):
        mechkit.read(file(SQUARE.format(text, 0)))


def test_an_owner_withdraws_only_its_own_arc():
    graph = nx.DiGraph([("s", "t", {"bid": 0}), ("t", "s", {"bid": "no bid"})])
    assert [agent.id for agent in mechkit.read(graph).agents] == [("s", "t")]


def test_the_refusal_of_a_dear_bid_names_the_option(cli, file):
    network = file(SQUARE.format(99, 0))
    assert "--drop-above-reserve" in cli("run", "mst", network, "--reserve", 20).stderr
    for command in (
        ("compare", network, "mst"),
        ("explain", "mst", network, "ab"),
        ("audit", "mst", network),
    ):
        result = cli(*command, "--reserve", 20, "--drop-above-reserve")
        assert (result.exit_code, "withdrew 1 offer" in result.stderr) == (0, True)


def test_a_sale_can_lose_a_buyer_and_has_no_ceiling(file, caplog):
    highest = mechkit.first_stage(lambda network, bids: {max(range(len(bids)), key=bids.__getitem__)})
    sale = mechkit.compose(highest, selling=True)
    outcome = mechkit.run(sale, file(SQUARE.format("no bid", 0)), reserve=2, drop_above_reserve=True)
    assert (outcome.payments["da"], "--drop-above-reserve has no effect" in caplog.text) == (3, True)


def test_an_owner_that_keeps_other_offers_is_named(file, caplog):
    network = file("u,v,bid,owner\ns,t,1,X\ns,t,no bid,X\ns,t,9,Y\n")
    mechkit.run("shortest-path", network, start="s", end="t", by_owner=True)
    assert "may gain by withdrawing one offer, which raises the worth of its others: 'X'" in caplog.text


def test_a_problem_of_no_registered_type_cannot_lose_an_agent():
    cheapest = mechkit.compose(mechkit.first_stage(lambda _, bids: {0}))
    with pytest.raises(mechkit.InputError, match="cannot lose an agent, unless its problem type says how"):
        mechkit.run(cheapest, mechkit.Auction(None, [1, 30]), reserve=20, drop_above_reserve=True)
