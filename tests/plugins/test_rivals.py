"""Several firms bid for each street. Payments are held to plain runs, and to the optimum by brute force."""

import json
from fractions import Fraction
from importlib import resources
from random import Random

import attrs
import jsonschema
import pytest

import mechkit
from mechkit import Agent, Auction
from mechkit.auditing.checks import owners
from mechkit.core.values.terms import Terms
from mechkit_tours import random_network
from tests import brute_force

RESERVE = 7
SHARES = {"gtsp": {}, "rpp": {"required": 0.3}, "mcpp": {"one_way": 0.4}, "cpp": {}}


def town(name, seed):
    """A network, and for each street its offers by firm."""
    rng = Random(seed)
    network = random_network(rng, 8, **SHARES[name]).problem
    firms = [rng.sample("ABC", rng.randint(1, 3)) for _ in network.edges]
    return network, [{firm: rng.randint(1, 6) for firm in each} for each in firms]


def tender(network, offers):
    agents = []
    for street, bids in enumerate(offers):
        (firm, bid), *others = bids.items()
        length = {"length": 1 + street % 3}
        agents.append(Agent(street, bid, owner=firm, rivals=dict(others), attributes=length))
    return Auction(network, agents)


def work_of(firm, street, name, network, offers, bid):
    """In a run without rivals, on the lowest bids."""
    bids = {**offers[street], firm: bid}
    if min(bids, key=lambda each: (bids[each], each)) != firm:
        return 0
    lowest = [bid if at == street else min(each.values()) for at, each in enumerate(offers)]
    award = mechkit.run(name, Auction(network, lowest), payments=False).awards[street]
    return award.workload if len(bids) > 1 else award.paid_workload


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["gtsp", "rpp", "mcpp"])
def test_a_winner_is_paid_the_integral_of_its_own_work(name, seed):
    network, offers = town(name, seed)
    outcome = mechkit.run(name, tender(network, offers), reserve=RESERVE)
    for street, (award, bids) in enumerate(zip(outcome.awards, offers, strict=True)):
        firm, bid = award.agent.owner, award.agent.bid
        assert (bid, firm) == min((bid, firm) for firm, bid in bids.items())
        assert {each.owner: each.bid for each in award.agent.rivals} | {firm: bid} == bids
        higher = [step + Fraction(1, 2) for step in range(int(bid), RESERVE)]
        curve = [work_of(firm, street, name, network, offers, each) for each in higher]
        assert award.payment == bid * work_of(firm, street, name, network, offers, bid) + sum(curve)
        if len(bids) > 1:
            assert list(map(outcome.curve(street), higher)) == curve
            assert not award.monopolist


@pytest.mark.parametrize("seed", range(8))
def test_a_firms_surplus_is_what_the_optimum_would_cost_more_without_it(seed):
    network, offers = town("cpp", seed)

    def optimum(without=None):
        bids = [
            min((bid for firm, bid in each.items() if firm != without), default=RESERVE) for each in offers
        ]
        unpaid = sum(bid for bid, each in zip(bids, offers, strict=True) if len(each) == 1)
        return brute_force.optimum(Auction(network, bids), edges=range(len(bids))) - unpaid

    outcome = mechkit.run("cpp", tender(network, offers), reserve=RESERVE, by_owner=True)
    firms = {firm for each in offers for firm in each}
    assert {each.owner: each.surplus for each in outcome.owners} == {
        firm: optimum(firm) - optimum() for firm in firms
    }


def test_rivals_take_no_further_solve():
    solves = []

    @mechkit.first_stage
    def cheapest(problem, bids):
        solves.append(bids)
        return {min(range(len(bids)), key=bids.__getitem__)}

    counts = []
    for rivals, price in (({}, 9), ({"B": 5}, 5)):
        solves.clear()
        auction = Auction(None, [Agent("x", 3, owner="A", rivals=rivals), Agent("y", 9)])
        assert mechkit.run(mechkit.compose(cheapest), auction).payments["x"] == price
        counts.append(len(solves))
    assert counts[0] == counts[1]


RING = "id,u,v,length\nab,a,b,1\nbc,b,c,1\nca,c,a,1\n"
OFFERS = "id,owner,bid\nab,Birch,5\nab,Ash,3\nab,Cedar,8\nbc,Ash,4\nbc,Birch,4\nca,Birch,6\n"


@pytest.fixture
def run(file):
    def ring(offers=OFFERS, **options):
        return mechkit.run("cpp", file(RING), bids=file(offers, "bids.csv"), **options)

    return ring


def test_a_contested_obliged_pass_is_always_paid_and_another_is_not(run):
    assert dict(run().payments) == {"ab": 5, "bc": 4, "ca": 0}
    outcome = run(reserve=9, pay_obliged=True)
    assert (dict(outcome.payments), outcome.reserve_payment) == ({"ab": 5, "bc": 4, "ca": 9}, 9)


@pytest.mark.parametrize(
    ("tabulation", "options"),
    [
        ("id,Ash,Birch,Cedar\nab,3,5,8\nbc,4,4,\nca,-,6,no bid\n", {}),
        (
            "id;length;Estimate;Cedar;Birch;Ash\nab;1;2;8,00;5;3\nbc;1;2;;4;4\nca;1;2;;6;\nTotal;3;6;8;15;7\n",
            {},
        ),
        ("id,low bid,Ash,Birch,Cedar\nab,3,3,5,8\nbc,4,4,4,\nca,6,,6,\n", {"bid": "Ash,Birch,Cedar"}),
        ("id,owner,bid\nca,Birch,6\nbc,Birch,4\nbc,Ash,4\nab,Cedar,8\nab,Ash,3\nab,Birch,5\n", {}),
    ],
)
def test_a_column_for_each_firm_or_another_order_gives_the_same(run, tabulation, options):
    assert run(tabulation, **options).awards == run().awards


def test_an_offer_drops_out_with_a_notice_while_the_street_has_another(run, caplog):
    outcome = run(OFFERS + "ca,Ash,no bid\nca,Cedar,99\n", reserve=7)
    assert dict(outcome.payments) == {"ab": 5, "bc": 4, "ca": 0}
    assert (
        "dropped 1 offer with no bid, where others have bid, first 'ca' by 'Ash' in row 7 (line 8)"
        in caplog.text
    )
    assert (
        "dropped 2 offers beyond the reserve: 'Cedar' with 8 for 'ab', 'Cedar' with 99 for 'ca'"
        in caplog.text
    )


@pytest.mark.parametrize(
    ("offers", "options", "complaint"),
    [
        (OFFERS + "ab,Ash,2\n", {}, r"row 7 \(line 8\): a bid of 'Ash' for 'ab' is already in row 2"),
        (OFFERS + "ab,,2\n", {}, r"row 7 \(line 8\): 'ab' has several bids, so each needs its owner"),
        (
            OFFERS + "ca,Ash,\n",
            {},
            r"row 7 \(line 8\) of the bids: the bid is missing for 'ca' by 'Ash'.*'no bid'",
        ),
        (
            OFFERS + "ca,Ash,7\n",
            {"reserve": 5},
            r"row 6 \(line 7\) of the bids: the bid 6 is above its reserve",
        ),
        ("id,bid\nab,1\nab,2\nbc,1\nca,1\n", {}, "a column named owner must say whose"),
        ("id,owner,bid,reserve\nab,A,1,9\nab,B,2,2\nbc,A,1,9\nca,A,1,9\n", {}, "different reserves"),
        (
            "id,Ash,Birch\nab,1,2\nbc,,\nca,1,2\n",
            {},
            r"row 2 \(line 3\): no firm has a bid for 'bc'. If nobody offers it, write 'no bid'",
        ),
        ("id,Ash bid,Birch bid\nab,1,2\nbc,1,2\nca,1,2\n", {}, "name them all, as in --bid A,B"),
    ],
)
def test_bad_offers_are_refused(run, offers, options, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        run(offers, **options)


@pytest.mark.parametrize("by_owner", [False, True])
def test_json_has_the_winning_offer_and_the_losing_ones(run, tmp_path, by_owner):
    outcome = run(by_owner=by_owner, output=[tmp_path / name for name in ("out.json", "out.xlsx", "out.csv")])
    document = json.loads((tmp_path / "out.json").read_text())
    jsonschema.validate(document, json.loads((resources.files(mechkit) / "outcome.schema.json").read_text()))
    assert {key: document["agents"][0][key] for key in ("owner", "bid", "rivals")} == {
        "owner": "Ash",
        "bid": 3,
        "rivals": [{"owner": "Birch", "bid": 5}, {"owner": "Cedar", "bid": 8}],
    }
    loaded = mechkit.load(tmp_path / "out.json")
    assert (loaded.awards, loaded.owners) == (outcome.awards, outcome.owners)
    assert outcome.to_pandas()["runner_up"].tolist()[:2] == ["Birch", "Birch"]


@pytest.mark.parametrize("by_owner", [False, True])
def test_explain_names_the_runner_up_and_tells_a_firm_why_it_lost(run, by_owner):
    outcome = run(by_owner=by_owner)
    assert "Ash won ab with a bid of 3. The runner-up is Birch." in outcome.explain("ab")
    assert "For ab it bid 8, which is 5 above the 3 of Ash." in outcome.explain("Cedar")
    assert "For bc it bid 4, as did Ash, whose name comes first" in outcome.explain("Birch")
    assert ("Payment: 7 + 2 = 9" if by_owner else "Payment: 5.") in outcome.explain("ab")


def test_owners_are_priced_on_workers_and_kept_in_a_checkpoint(tmp_path, monkeypatch, caplog):
    auction, options = tender(*town("gtsp", 3)), {"by_owner": True, "plan_by": "length", "reserve": RESERVE}
    alone = mechkit.run("gtsp", auction, jobs=1, **options)
    assert mechkit.run("gtsp", auction, jobs=2, checkpoint=tmp_path / "kept", **options) == alone
    assert mechkit.run("gtsp", auction, checkpoint=tmp_path / "kept", **options) == alone
    assert f"holds {sum(len(each.agents) > 1 for each in alone.owners)} owners" in caplog.text
    contested = next(each for each in auction.agents if each.rivals)
    changed = [attrs.evolve(each, rivals=()) if each is contested else each for each in auction.agents]
    with pytest.raises(mechkit.InputError, match="other input or options"):
        mechkit.run("gtsp", attrs.evolve(auction, agents=changed), checkpoint=tmp_path / "kept", **options)


def test_the_audit_tries_losers_and_joint_lies():
    auction = tender(*town("gtsp", 3))
    report = mechkit.audit("gtsp", auction, reserve=RESERVE, by_owner=True, plan_by="length")
    assert report.passed
    assert min(report.findings[name].telling for name in ("rival-lies", "joint-lies")) > 50
    unplanned = mechkit.audit("gtsp", auction, reserve=RESERVE, by_owner=True)
    assert [each.check for each in unplanned.failures] == ["joint-lies"]


def test_the_audit_would_notice_a_payment_that_ignores_the_runner_up(monkeypatch, cli, file, tmp_path):
    monkeypatch.setattr(Terms, "cut_at_the_rival", lambda terms, curve: curve)
    arguments = ["cpp", file(RING), "--bids", file(OFFERS, "bids.csv"), "--reserve", 9]
    found = cli("audit", *arguments, "--save-witness", tmp_path / "witness.csv")
    assert f"FAILED   {owners.RIVAL_LIES}" in found.stdout
    replayed = cli(*found.stdout.partition("Replay: mechkit ")[2].split())
    assert f"FAILED   {owners.RIVAL_LIES}" in replayed.stdout


def test_no_firm_of_a_tabulation_drops_out_unremarked(file, caplog):
    network = file("id,u,v,length\ns1,a,b,1\ns2,b,c,1\n")

    def winners(text, **options):
        auction = mechkit.read(network, bids=file(text, "offers.csv"), **options)
        return [agent.owner for agent in auction.agents]

    offers = "id,Ash,Birch,Budget Sweep\ns1,10,12,9\ns2,11,13,10\n"
    assert winners(offers) == ["Ash", "Ash"]
    assert "warning: by its heading, 'Budget Sweep' is no firm" in caplog.text
    assert winners(offers, bid=["Ash", "Birch", "Budget Sweep"]) == ["Budget Sweep"] * 2
    with pytest.raises(mechkit.InputError, match=r"'Cedar' in row 1 .* not a number: '9 net'"):
        winners("id,Ash,Birch,Cedar\ns1,10,12,9 net\ns2,11,13,\n")


def test_a_second_table_of_bids_does_not_replace_the_first_in_silence(cli, file):
    network = file("id,u,v,length\ns1,a,b,1\n")
    forms = [file(f"id,owner,bid\ns1,{firm},5\n", f"{firm}.csv") for firm in ("Ash", "Birch")]
    result = cli("run", "cpp", network, "--bids", forms[0], "--bids", forms[1])
    assert result.exit_code == 0
    assert "Rival bids    for 1 of 1 edge" in result.stdout


def test_the_error_for_one_way_streets_names_a_plan_only_where_that_helps(file):
    network = file("u,v,length,directed,required\na,b,1,1,1\nb,a,2,1,0\n")
    with pytest.raises(mechkit.InputError, match=r"use rpp-exact to obey them\. --plan-by COLUMN"):
        mechkit.run("rpp", network)
    with pytest.raises(mechkit.InputError, match=r"use gtsp-exact to obey them$"):
        mechkit.run("gtsp", network)


def test_the_form_shows_the_job_and_a_returned_one_cannot_change_it(file, tmp_path):
    network = file("id,u,v,length,directed,required\nab,a,b,1,1,1\nba,b,a,2,0,0\n")
    mechkit.run("rpp", network, plan_by="length", payments=False, output=tmp_path / "out.form.csv")
    headings, *rows = (tmp_path / "out.form.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [headings, *rows] == [
        "id,u,v,length,directed,required,owner,bid",
        "ab,a,b,1,1,1,,",
        "ba,b,a,2,0,0,,",
    ]
    returned = file(f"{headings}\nab,a,b,1,0,0,Ash,3\nba,b,a,2,1,1,Ash,4\n", "returned.csv")
    assert mechkit.read(network, bids=returned).problem.edges == mechkit.read(network).problem.edges
