"""Markets with buyers and sellers together, and bids below 0."""

import json
import shlex
from fractions import Fraction
from importlib import resources
from random import Random

import jsonschema
import pytest
from scipy.stats import uniform

import mechkit
from mechkit import Agent, Auction, Domain, InputError


def in_order(problem, bids, side):
    own = [agent for agent in range(len(bids)) if problem["side"][agent] == side]
    return sorted(own, key=lambda agent: -bids[agent] if side == "buy" else bids[agent])


def mcafee(problem, bids):
    buyers, sellers = in_order(problem, bids, "buy"), in_order(problem, bids, "sell")
    pairs = list(zip(buyers, sellers, strict=False))
    count = sum(bids[buyer] >= bids[seller] for buyer, seller in pairs)
    if 0 < count < len(pairs):
        price = (bids[buyers[count]] + bids[sellers[count]]) / 2
        count += bids[sellers[count - 1]] <= price <= bids[buyers[count - 1]]
    return {agent: 1 for pair in pairs[: max(count - 1, 0)] for agent in pair}


def book(buyers, sellers):
    agents = [Agent(f"b{at}", bid, side="buy") for at, bid in enumerate(buyers)]
    return Auction(None, agents + [Agent(f"s{at}", bid, side="sell") for at, bid in enumerate(sellers)])


def some_book(rng, size):
    return book(*([rng.randint(-9, 9) for _ in range(size // 2)] for _ in range(2)))


def two_sided(function, **options):
    stage = mechkit.first_stage(function, domain=Domain(low=-500), generator=some_book)
    return mechkit.compose(stage, two_sided=True, **options)


MCAFEE = two_sided(mcafee)
BOOK = book([10, 8, 3], [1, 2, 7])


def test_mcafees_rule_written_the_natural_way_has_the_published_prices():
    rng, kinds = Random(0), set()
    for _ in range(200):
        values, costs = (rng.sample(range(-40, 40), rng.randint(1, 5)) for _ in range(2))
        values, costs = sorted(values, reverse=True), sorted(costs)
        count = sum(value >= cost for value, cost in zip(values, costs, strict=False))
        prices = (values[count - 1], costs[count - 1])
        trades = max(count - 1, 0)
        if 0 < count < min(len(values), len(costs)):
            middle = Fraction(values[count] + costs[count], 2)
            if prices[1] <= middle <= prices[0]:
                prices, trades = (middle, middle), count
        outcome = mechkit.run(MCAFEE, book(values, costs))
        wanted = {
            f"{side}{at}": price for side, price in zip("bs", prices, strict=True) for at in range(trades)
        }
        assert {name: outcome.payments[name] for name, work in outcome.workloads.items() if work} == wanted
        assert outcome.budget_surplus == trades * (prices[0] - prices[1])
        assert outcome.gains_from_trade == sum(values[:trades]) - sum(costs[:trades])
        kinds.add((trades > 0, trades == count))
    assert len(kinds) == 4


@pytest.mark.parametrize("spelt", [("buy", "sell"), ("B", "S"), (" Bid", "ASK"), ("demand", "supply")])
def test_the_sides_may_stand_in_the_problem_or_with_the_agents(spelt):
    def seen(problem, bids):
        assert problem["side"] == ("buy", "sell")
        return {0: 1, 1: 1} if bids[0] >= bids[1] else {}

    agents = [Agent("a", 5, side=spelt[0]), Agent("b", 3, side=spelt[1])]
    for auction in (Auction({"side": list(spelt)}, {"a": 5, "b": 3}), Auction(None, agents)):
        outcome = mechkit.run(two_sided(seen), auction)
        assert (dict(outcome.payments), outcome.budget_surplus) == ({"a": 3, "b": 5}, -2)


def test_sides_that_contradict_the_problem_are_refused():
    with pytest.raises(InputError, match="agent 'b0' buys, but the column 'side' says 'sell'"):
        mechkit.run(MCAFEE, Auction({"side": ["sell"] * 6}, BOOK.agents))


def test_a_one_sided_mechanism_warns_of_both_sides_in_its_problem(caplog):
    one_sided = mechkit.compose(mechkit.first_stage(lambda problem, bids: {}), selling=True)
    mechkit.run(one_sided, Auction({"side": ["buy", "sell"]}, [5, 3]))
    assert "prices every agent as a buyer" in caplog.text


def test_a_second_stage_is_priced_on_both_sides():
    def nobody(problem, bids):
        return {}

    def pair(instance, bids):
        return [0, 1] if bids[0] >= bids[1] + 1 else []

    link = mechkit.create_instance(lambda problem, solution: None)
    mechanism = mechkit.compose(mechkit.first_stage(nobody), link, mechkit.second_stage(pair), two_sided=True)
    assert dict(mechkit.run(mechanism, book([9], [3])).payments) == {"b0": 4, "s0": 8}


def test_myersons_scores_give_the_optimal_broker():
    def efficient(problem, bids):
        return {0: 1, 1: 1} if bids[0] >= bids[1] else {}

    outcome = mechkit.run(mechkit.myerson(two_sided(efficient), uniform(0, 1)), book(["0.9"], ["0.1"]))
    # The virtual value 2v - 1 must reach the virtual cost 2c.
    assert [float(each) for each in outcome.payments.values()] == pytest.approx([0.6, 0.4], abs=1e-4)


def test_workers_price_both_sides():
    assert mechkit.run(MCAFEE, BOOK, jobs=2) == mechkit.run(MCAFEE, BOOK, jobs=1)


def test_a_simulation_gives_the_gains_and_the_budget_surplus():
    def posted(problem, bids):
        return {0: 1, 1: 1} if bids[0] >= Fraction(3, 4) and bids[1] <= Fraction(1, 4) else {}

    result = mechkit.simulate(two_sided(posted), (book([0], [0]), uniform(0, 1)), draws=1500)
    assert abs(result.means["posted"] - 1 / 32) < 3 * result.standard_errors["posted"]
    assert result.costs["posted"].mean() == pytest.approx(3 / 64, abs=0.015)
    assert "gains from trade" in repr(result)
    assert "budget surplus" in repr(result)


def test_a_comparison_gives_the_gains_and_the_budget_surplus():
    comparison = mechkit.compare(book([10, 8], [1, 2]), MCAFEE, optimum=15)
    assert comparison["mcafee"].ratio == Fraction(15, 9)
    assert comparison.document()["mechanisms"][0]["budget_surplus"] == 6
    assert repr(comparison).split("\n")[1].split()[:5] == ["mcafee", "9", "1.6667", "-", "6"]


def test_a_monopolist_seller_leaves_an_unbounded_deficit(tmp_path):
    outcome = mechkit.run(two_sided(lambda problem, bids: [1, 1]), book([5], [3]))
    assert dict(outcome.payments) == {"b0": -500, "s0": mechkit.UNBOUNDED}
    assert "an unbounded deficit" in str(outcome)
    outcome.save(tmp_path / "outcome.json")
    assert json.loads((tmp_path / "outcome.json").read_text())["budget_surplus"] is None
    assert mechkit.load(tmp_path / "outcome.json").budget_surplus == -mechkit.UNBOUNDED


def test_the_outputs_hold_the_sides(tmp_path):
    outcome = mechkit.run(MCAFEE, book([-10, -12, -17], [-19, -18, -13]))
    outcome.save(tmp_path / "outcome.json")
    document = json.loads((tmp_path / "outcome.json").read_text())
    jsonschema.validate(
        document, json.loads((resources.files("mechkit") / "outcome.schema.json").read_text())
    )
    assert (document["gains_from_trade"], document["budget_surplus"], document["lowest_bid"]) == (15, 0, -500)
    assert list(outcome.to_pandas()["side"]) == ["buy"] * 3 + ["sell"] * 3
    assert "Below -15 it would win 0" in outcome.explain("b0")
    assert "Above -15 its workload would fall" in outcome.explain("s0")
    demand, supply = outcome.plot().patches
    assert (list(demand.get_data().values), list(supply.get_data().values)) == (
        [-10, -12, -17],
        [-19, -18, -13],
    )
    assert -20 < outcome.curve("b0").plot().get_xlim()[0] < -15


def test_the_audit_passes_a_truthful_rule_on_both_sides():
    assert mechkit.audit(MCAFEE, budget=0.3).passed


@pytest.mark.parametrize("side", ["buy", "sell"])
@pytest.mark.parametrize("source", [None, BOOK])
def test_the_audit_finds_a_fault_on_either_side_among_the_negative_bids(side, source):
    def faulty(problem, bids):
        def wins(agent):
            if problem["side"][agent] == side and -4 < bids[agent] < -3:
                return side == "buy"
            return (bids[agent] > 0) == (problem["side"][agent] == "buy")

        return [int(wins(agent)) for agent in range(len(bids))]

    witness = mechkit.audit(two_sided(faulty), source, budget=0.3).findings["monotone"].witness
    assert witness.auction.agents[witness.position].side == side


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Agent("a", 1, side="left"), "agent 'a': the side must be 'buy' or 'sell', not 'left'"),
        (lambda: mechkit.run(MCAFEE, {"a": 1, "b": 2}), "agent 'a' does not say whether it buys or sells"),
        (lambda: mechkit.run("second-price", BOOK), "takes only buyers, but agent 's0' sells"),
        (lambda: mechkit.run(MCAFEE, BOOK, by_owner=True), "cannot pay by owner, since it is two-sided"),
        (lambda: mechkit.audit(MCAFEE, BOOK, by_owner=True), "cannot pay by owner, since it is two-sided"),
        (lambda: two_sided(mcafee, selling=True), "both two-sided and selling"),
        (lambda: two_sided(mcafee, minimises_cost=True), "two-sided and declare minimises_cost"),
        (
            lambda: mechkit.sum_of([(MCAFEE, 1), ("second-price", 1)]),
            "mixes two-sided mechanisms with one-sided",
        ),
        (
            lambda: mechkit.run(MCAFEE, book([-501], [1])),
            "the bid is negative: -501. mcafee takes none below -500",
        ),
        (lambda: mechkit.run("second-price", {"a": "-1e-9"}), "agent 'a': the bid is negative"),
        (lambda: mechkit.run("second-price", {"a": 1}, reserve=-1), "the reserve is negative: -1"),
        (lambda: mechkit.first_stage(mcafee, continuous=True, domain=Domain(-1)), "only over bids from 0"),
    ],
)
def test_what_cannot_be_priced_is_refused(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_mechanism_takes_negative_bids_only_if_all_its_stages_do():
    def cheapest(problem, bids):
        return {min(range(len(bids)), key=bids.__getitem__): 1}

    signed, plain = mechkit.first_stage(cheapest, domain=Domain(-9)), mechkit.first_stage(cheapest)
    assert mechkit.run(mechkit.sum_of([(signed, 1), (signed, 2)]), {"1": -5, "2": -2}).payments["1"] == -6
    with pytest.raises(InputError, match="the bid is negative"):
        mechkit.run(mechkit.sum_of([(signed, 1), (plain, 2)]), {"1": -5, "2": -2})


@pytest.mark.parametrize("selling", [False, True])
def test_an_owner_and_an_optimal_second_stage_get_vcg_prices_below_0(selling):
    sign = -1 if selling else 1

    def best_two(problem, bids):
        return sorted(range(len(bids)), key=lambda agent: sign * bids[agent])[:2]

    options = {"domain": Domain(-(10**9)), "minimises_cost": True}
    alone = mechkit.first_stage(lambda problem, bids: dict.fromkeys(best_two(problem, bids), 1), **options)
    idle, link = (
        mechkit.first_stage(lambda problem, bids: {}, **options),
        mechkit.create_instance(lambda p, s: p),
    )
    bids = [-9, -7, -4, -1][::sign]
    agents = [Agent(at, bid, owner="firm" if at < 2 else None) for at, bid in enumerate(bids)]
    by_owner = mechkit.run(mechkit.compose(alone, selling=selling), Auction(None, agents), by_owner=True)
    assert by_owner.total_payment == bids[2] + bids[3]
    assert by_owner.reserve_payment == 0
    after = mechkit.compose(idle, link, mechkit.second_stage(best_two, **options), selling=selling)
    assert list(mechkit.run(after, Auction(None, bids)).payments.values()) == [bids[2], bids[2], 0, 0]


def test_a_stage_is_told_whether_there_is_a_reserve():
    def all_or_none(problem, bids, has_reserve=False):
        return [int(has_reserve)] * len(bids)

    mechanism = mechkit.compose(mechkit.first_stage(all_or_none))
    assert mechanism.settings == []
    assert mechkit.run(mechanism, {"a": 1, "b": 2}).total_payment == 0
    assert mechkit.run(mechanism, {"a": 1, "b": 2}, reserve=5).total_payment == 10


def test_myersons_auction_refuses_the_negative_bids_that_its_priors_would_tie():
    mechanism = mechkit.myerson("merit-order", uniform(-10, 20))
    with pytest.raises(
        InputError, match=r"the bid is negative: -3. myerson\(merit-order\) takes none below 0"
    ):
        mechkit.run(mechanism, {"a": -3, "b": -8, "c": 4}, settings={"demand": 1})


def test_the_summary_says_when_a_barred_buyers_units_stay_with_the_auctioneer():
    mechanism = two_sided(lambda problem, bids: [int(bids[0] >= bids[1])] * 2)
    traders = [Agent("b", 3, reserve=5, side="buy"), Agent("s", -500, side="sell")]
    assert "The auctioneer keeps 1 unit itself" in str(mechkit.run(mechanism, Auction(None, traders)))
    assert "The auctioneer" not in str(mechkit.run(mechanism, book([3], [1])))


def test_the_summary_claims_no_more_than_holds_under_a_reserve():
    assert "optimal, without the bids below" in str(
        mechkit.run("double-vcg", book([10, 8], [2, 4]), reserve=9)
    )
    assert "Set by" in str(mechkit.run("lowest-bid", {"a": 3}, reserve=8))
    assert "Set by" not in str(mechkit.run("lowest-bid", {"a": 3}, reserve=8, payment_rule="last-accepted"))


def test_a_witness_lies_near_the_real_bids():
    witness = mechkit.audit("double-uniform", book([10, 3], [-2, 7]), budget=1).witness
    assert max(map(abs, witness.fault.bids)) < 100


def test_a_probe_may_be_negative_only_if_a_bid_may(cli, file):
    table = file("side,bid\nbuy,-3\nbuy,-9\nsell,-12\nsell,-5\n")
    assert cli("audit", "double-uniform", table, "--probe", "-4", "--budget", "1").exit_code == 1
    with pytest.raises(InputError, match="the probe is negative: -4"):
        mechkit.audit("second-price", {"a": 1, "b": 2}, probes=[-4])


def test_the_command_that_repeats_an_audit_asks_for_the_same_checks(cli):
    command = mechkit.audit("double-vcg", checks="budget-balance", budget=0.3).command()
    assert cli(*shlex.split(command)[1:]).exit_code == 1
