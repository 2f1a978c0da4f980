"""Forward auctions."""

import json
from fractions import Fraction
from random import Random

import pytest

import mechkit
from mechkit import Agent, Auction
from mechkit.testing import check_mechanism
from tests.support import integral


def market(rng, size):
    return Auction(None, [rng.randint(0, 9) for _ in range(size)])


def best(count, **options):
    def stage(problem, bids):
        return set(sorted(range(len(bids)), key=lambda buyer: -bids[buyer])[:count])

    return mechkit.first_stage(stage, name=f"best-{count}", generator=market, **options)


@mechkit.create_instance
def others(problem, solution):
    return [buyer for buyer, won in enumerate(solution.workloads) if not won]


@mechkit.second_stage
def runner_up(candidates, bids):
    return [max(candidates, key=bids.__getitem__)]


@mechkit.first_stage(generator=market, minimises_cost=True)
def first_buyer_twice(problem, bids):
    return {0: 2}


VICKREY = mechkit.compose(best(1), name="vickrey", selling=True, ratio=1)
SALES = {
    "vickrey": VICKREY,
    "composed": mechkit.compose(best(1), others, runner_up, selling=True),
    "slots": mechkit.sum_of({best(1): 2, best(2): 1, best(3): 1}, selling=True),
    "better": mechkit.switch(best(2, minimises_cost=True), first_buyer_twice, selling=True),
    "lottery": mechkit.lottery([best(1), best(2)], selling=True),
    "floats": mechkit.compose(
        mechkit.first_stage(
            lambda problem, bids: {max(range(len(bids)), key=lambda at: float(bids[at]))}, generator=market
        ),
        selling=True,
    ),
}


@pytest.mark.parametrize(
    ("reserve", "workloads", "payment", "at_reserve"),
    [
        (None, [1, 0, 0], 7, 0),
        (5, [1, 0, 0], 7, 0),
        (8, [1, 0, 0], 8, 8),
        (10, [1, 0, 0], 10, 10),
        (12, [0, 0, 0], 0, 0),
    ],
)
def test_second_price_with_a_floor(reserve, workloads, payment, at_reserve):
    outcome = mechkit.run(VICKREY, Auction(None, [10, 7, 3]), reserve=reserve)
    assert (list(outcome.workloads.values()), list(outcome.payments.values())) == (workloads, [payment, 0, 0])
    assert (outcome.reserve_payment, outcome.overpayment, outcome.monopolists) == (
        at_reserve,
        outcome.cost - payment,
        [],
    )


def test_a_bid_below_its_floor_keeps_nobody_out_and_no_floor_is_rounded_down():
    outcome = mechkit.run(VICKREY, Auction(None, [Agent("a", 10, 11), Agent("b", 7, "2.2")]), precision=0)
    assert dict(outcome.payments) == {"a": 0, "b": 3}


@pytest.mark.parametrize("name", SALES)
def test_a_buyer_pays_its_bid_less_the_integral_below_it(name):
    for seed in range(8):
        auction, options = market(Random(seed), 5), {"reserve": seed % 4, "seed": seed}
        for buyer, award in enumerate(mechkit.run(SALES[name], auction, **options).awards):
            area = integral(SALES[name], auction, buyer, 0, award.agent.bid, Fraction(1, 2), **options)
            assert award.payment == award.agent.bid * award.workload - area


@pytest.mark.parametrize("name", SALES)
@pytest.mark.slow
def test_it_passes_the_audit(name):
    check_mechanism(SALES[name])


def test_a_forward_auction_is_told_about_the_option():
    forgot = mechkit.compose(best(1))
    with pytest.raises(mechkit.ContractError, match="selling=True"):
        mechkit.run(forgot, Auction(None, [10, 7, 3]), reserve=100)
    assert "selling=True" in str(mechkit.audit(forgot, budget=0.5))


def test_the_audit_refutes_a_first_price_auction_in_a_buyers_words():
    first_price = mechkit.compose(
        best(1), selling=True, payment_rule=lambda claim: claim.bid * claim.workload
    )
    text = mechkit.audit(first_price, budget=0.5).witness.fault.text
    assert "its true value" in text
    assert "is paid" not in text


def test_words_and_files_are_a_sellers(tmp_path):
    auction = Auction(None, {"ann": 10, "bo": 7, "cy": 3})
    outcome = mechkit.run(
        SALES["slots"], auction, reserve=4, output=[tmp_path / "o.json", tmp_path / "o.csv"]
    )
    said = "\n".join(
        [str(outcome), *map(outcome.explain, outcome.payments), (tmp_path / "o.csv").read_text()]
    )
    assert not [word for word in ("overpayment", "monopolist", "cost ", "is paid") if word in said.lower()]
    assert "30, from 2 buyers" in said
    assert "Below 7 it would win 2 in place of 4" in said
    assert "That is below its reserve of 4" in said
    assert json.loads((tmp_path / "o.json").read_text())["selling"] is True
    loaded = mechkit.load(tmp_path / "o.json")
    assert (loaded.awards, str(loaded)) == (outcome.awards, str(outcome))
    assert "value" in repr(mechkit.compare(auction, VICKREY, SALES["composed"])).splitlines()[0]


def test_the_plot_shades_what_a_buyer_pays():
    outcome = mechkit.run(SALES["slots"], Auction(None, [10, 7, 3, 2]), reserve="2.5")
    tops, edges, lows = outcome.curve("1").plot().patches[1].get_data()
    assert sum((tops - lows) * (edges[1:] - edges[:-1])) == outcome.payments["1"] == 2.5 + 3 + 2 * 7


def test_a_curve_is_flat_below_its_floor(tmp_path):
    outcome = mechkit.run(VICKREY, Auction(None, [10, 7, 3]), reserve=8, output=tmp_path / "o.json")
    for curve in (outcome.curve("1"), outcome.award("1").curve, mechkit.load(tmp_path / "o.json").curve("1")):
        assert [curve(Fraction(bid)) for bid in ("0", "7.5", "8.5")] == [0, 0, 1]
    assert outcome.curve("2").thresholds == (10,)


def test_a_buyer_may_win_at_a_bid_of_zero():
    @mechkit.first_stage
    def units(supply, bids):
        """Each unit goes to the highest bid, and on a tie to whoever has fewest."""
        won = [0] * len(bids)
        for _ in range(supply):
            won[max(range(len(bids)), key=lambda buyer: (bids[buyer], -won[buyer]))] += 1
        return won

    sale = mechkit.compose(units, selling=True)
    outcome = mechkit.run(sale, Auction(2, [0, 0]))
    assert (list(outcome.workloads.values()), list(outcome.payments.values())) == ([1, 1], [0, 0])
    assert mechkit.audit(sale, Auction(2, [3, 0, 0]), budget=1, timed=False).passed


def test_a_reverse_auction_is_told_about_the_option():
    lowest = mechkit.first_stage(
        lambda _, bids: {min(range(len(bids)), key=bids.__getitem__)}, generator=market
    )
    mistaken = mechkit.compose(lowest, selling=True)
    with pytest.raises(mechkit.ContractError, match="leave out selling=True"):
        mechkit.run(mistaken, Auction(None, [10, 7, 3]))
    assert "leave out selling=True" in " ".join(str(mechkit.audit(mistaken, budget=0.5)).split())


def test_an_optimal_sale_is_priced_by_newton_in_a_few_solves():
    solves = []

    @mechkit.first_stage(minimises_cost=True)
    def best_two(problem, bids):
        solves.append(bids)
        return set(sorted(range(len(bids)), key=lambda buyer: -float(bids[buyer]))[:2])

    outcome = mechkit.run(mechkit.compose(best_two, selling=True), Auction(None, [10, 7, 3, 2]), agents=["1"])
    assert (outcome.oracles, outcome.payments["1"], outcome.award("1").payment_error) == (("newton",), 3, 0)
    assert len(solves) <= 3


def test_the_audit_refutes_a_sale_that_only_claims_to_be_optimal():
    by_rate = mechkit.first_stage(
        lambda _, bids: {max(range(3), key=lambda at: bids[at] * (at + 1))},
        minimises_cost=True,
        generator=market,
    )
    report = mechkit.audit(mechkit.compose(by_rate, selling=True), budget=1, timed=False)
    assert (report.findings["a1-oracle:newton"].status, report.findings["monotone"].status) == (
        "failed",
        "passed",
    )


THREE_LOTS = mechkit.compose(best(3, minimises_cost=True), name="three-lots", selling=True)
OWNED = Auction(
    None, [Agent("a", 10, owner="X"), Agent("b", 8, owner="X"), Agent("c", 7), Agent("d", 5), Agent("e", 2)]
)


@pytest.mark.parametrize(("floor", "paid", "at_floor"), [(None, 5 + 2, 0), (4, 5 + 4, 4), (6, 6 + 6, 12)])
def test_an_owner_pays_what_it_costs_the_other_buyers(floor, paid, at_floor, tmp_path):
    outcome = mechkit.run(THREE_LOTS, OWNED, by_owner=True, reserve=floor, output=tmp_path / "o.json")
    owner = outcome.owners[0]
    assert (owner.payment, owner.surplus, owner.at_reserve) == (paid, 18 - paid, at_floor)
    assert mechkit.load(tmp_path / "o.json").owners == outcome.owners
    said = " ".join(f"{outcome} {outcome.explain('X')}".split())
    assert f"Payment: 18 - {18 - paid} = {paid}." in said
    assert not [word for word in ("overpayment", "cheapest", "earns", "reserve") if word in said.lower()]


def test_an_owner_with_a_bid_below_its_floor_pays_the_floor_for_what_it_wins():
    outcome = mechkit.run(THREE_LOTS, OWNED, by_owner=True, reserve=9)
    assert list(outcome.workloads.values()) == [1, 0, 0, 0, 0]
    assert (outcome.owners[0].payment, outcome.owners[0].at_reserve) == (9, 9)
    assert "Payment: 10 - 1 = 9." in outcome.explain("X")


@pytest.mark.parametrize("floor", [None, 3])
def test_joint_lies_gain_unless_a_sale_is_priced_by_owner(floor):
    by_agent = mechkit.compose(best(3), selling=True)
    for mechanism, status in ((THREE_LOTS, "passed"), (by_agent, "failed")):
        report = mechkit.audit(mechanism, by_owner=True, reserve=floor, budget=1, timed=False)
        assert report.findings["joint-lies"].status == status
