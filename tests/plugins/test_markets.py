"""The classic markets, against VCG by brute force and against the generic oracles."""

from fractions import Fraction
from itertools import permutations
from random import Random

import pandas as pd
import pytest

import mechkit
from mechkit import UNBOUNDED, Auction
from mechkit.testing import check_mechanism
from mechkit_markets import pay_as_bid, uniform_price
from tests.core.test_solvers import least_cost

PLANTS = {"name": ["hydro", "coal", "gas", "oil"], "bid": [20, 25, 35, 50], "capacity": [50.5, 30, 40, 60]}


def best_placing(rates, qualities, bids):
    return max(
        sum(rate * qualities[buyer] * bids[buyer] for rate, buyer in zip(order, buyers, strict=False))
        for order in permutations(rates)
        for buyers in permutations(range(len(bids)), min(len(bids), len(rates)))
    )


def assert_vcg(outcome, optimum, worst_bid, sign):
    bids = list(outcome.auction.bids)
    assert outcome.cost == optimum(bids)
    for at, award in enumerate(outcome.awards):
        without = optimum([*bids[:at], worst_bid, *bids[at + 1 :]])
        assert outcome.surpluses[award.agent.id] == sign * (without - optimum(bids))


def assert_as_generic(outcome, name, auction, **options):
    generic = mechkit.run(name, auction, oracles="generic", **options)
    assert (generic.oracles, generic.awards) == (("newton",), outcome.awards)
    assert outcome.oracles != generic.oracles
    for agent in outcome.workloads:
        assert outcome.curve(agent) == generic.curve(agent)


@pytest.mark.parametrize("seed", range(25))
def test_each_market_pays_as_vcg(seed):
    rng = Random(seed)
    size = rng.randint(1, 5)
    bids, halves = (
        [rng.randint(0, 5) for _ in range(size)],
        [Fraction(rng.randint(0, 6), 2) for _ in range(size)],
    )
    units, demand = rng.randint(1, 6), sum(halves) * Fraction(rng.randint(0, 4), 4)
    rates = [Fraction(rng.randint(0, 4), 10) for _ in range(rng.randint(1, 3))]
    auction = Auction({"capacity": halves, "quality": halves}, bids)
    for name, options, optimum, worst_bid, sign in (
        ("second-price", {"settings": {"units": units}}, lambda bids: sum(sorted(bids)[-units:]), 0, -1),
        ("positions", {"settings": {"rates": rates}}, lambda bids: best_placing(rates, halves, bids), 0, -1),
        (
            "merit-order",
            {"settings": {"demand": demand}, "reserve": 9},
            lambda b: least_cost(halves, demand, b),
            9,
            1,
        ),
    ):
        outcome = mechkit.run(name, auction, **options)
        assert_vcg(outcome, optimum, worst_bid, sign)
        assert_as_generic(outcome, name, auction, **options)


@pytest.mark.parametrize("name", ["second-price", "merit-order", "positions"])
def test_each_market_passes_the_audit(name):
    check_mechanism(name, budget=0.5)


def test_a_fast_oracle_solves_nothing_again(monkeypatch):
    solves, solve = [], mechkit.FirstStage.__call__
    monkeypatch.setattr(mechkit.FirstStage, "__call__", lambda *given: solves.append(1) or solve(*given))
    for name, columns, settings in (
        ("second-price", {}, {"units": 99}),
        ("second-price", {"quantity": [2] * 300}, {"units": 99}),
        ("lowest-bid", {}, {"units": 99}),
        ("merit-order", {"capacity": [2] * 300}, {"demand": 99}),
        ("positions", {}, {"rates": range(9)}),
    ):
        assert mechkit.run(name, {"bid": list(range(300))} | columns, settings=settings).total_payment
    assert len(solves) == 5


def test_a_second_stage_can_follow_a_market_whose_oracle_gives_workloads_alone():
    losers = mechkit.create_instance(
        lambda _, solution: [at for at, work in enumerate(solution.workloads) if not work]
    )
    best = mechkit.second_stage(lambda among, bids: [max(among, key=bids.__getitem__)])
    outcome = mechkit.run(mechkit.compose("second-price", losers, best), {"a": 9, "b": 7, "c": 4, "d": 1})
    assert list(outcome.payments.values()) == [4, 4, 0, 0]


def test_a_plant_that_cannot_be_done_without_is_a_monopolist():
    assert mechkit.run("merit-order", PLANTS, settings={"demand": 140}).payments["hydro"] == UNBOUNDED


@pytest.mark.parametrize(
    ("name", "settings", "complaint"),
    [
        ("merit-order", {}, "needs the setting demand"),
        ("merit-order", {"demand": 200}, "exceeds the total capacity of 180.5"),
        ("merit-order", {"demand": "much"}, "demand must be a number from 0, not 'much'"),
        ("second-price", {"units": 1.5}, "whole number from 1"),
        ("positions", {"rates": "0.3,x"}, "each of rates must be a number from 0, not 'x'"),
    ],
)
def test_bad_settings_are_refused(name, settings, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.run(name, PLANTS, settings=settings)


def test_a_bad_capacity_is_refused_at_its_row():
    with pytest.raises(mechkit.InputError, match=r"capacity must be a number from 0, not '-30'.*row 2"):
        mechkit.run("merit-order", PLANTS | {"capacity": [50, -30, 40, 60]}, settings={"demand": 9})


@pytest.mark.parametrize(
    ("name", "payments"),
    [("merit-order-uniform", [1767.5, 1050, 682.5, 0]), ("merit-order-pay-as-bid", [1010, 750, 682.5, 0])],
)
def test_the_other_payment_rules_say_that_they_are_not_truthful_and_the_audit_agrees(
    name, payments, tmp_path
):
    outcome = mechkit.run(name, PLANTS, settings={"demand": 100}, output=tmp_path / "out.json")
    assert list(outcome.payments.values()) == payments
    assert "These payments are not truthful" in str(mechkit.load(tmp_path / "out.json"))
    assert "is not truthful" in str(mechkit.compare(PLANTS, "merit-order", name, settings={"demand": 100}))
    assert [each.check for each in mechkit.audit(name, budget=0.5).failures] == ["truthful"]


def test_a_uniform_price_is_truthful_where_each_buyer_wants_one_unit():
    uniform, bids = mechkit.compose("second-price", payment_rule=uniform_price), {"a": 9, "b": 7, "c": 4}
    outcome = mechkit.run(uniform, bids, settings={"units": 2}, reserve=5)
    assert (list(outcome.payments.values()), outcome.not_truthful) == ([5, 5, 0], "")
    assert mechkit.audit(uniform, budget=0.3).passed
    assert mechkit.run(mechkit.scored("second-price", 2, payment_rule=uniform_price), bids).not_truthful
    assert mechkit.run(mechkit.compose("second-price", payment_rule=pay_as_bid), bids).not_truthful


def test_the_uniform_price_of_one_unit_is_vickreys_with_rivals_and_with_other_columns():
    uniform = mechkit.compose("second-price", payment_rule=uniform_price)
    contested = mechkit.Auction(
        None, [mechkit.Agent("a", 10, owner="A", rivals={"B": 9}), mechkit.Agent("b", 3)]
    )
    assert mechkit.run(uniform, contested).payments["a"] == 9
    table = {"bid": [10, 7], "capacity": [50, 20]}
    assert mechkit.run(uniform, table).payments["1"] == 7


def test_positions_take_no_figure_for_another(caplog):
    def payments(heading, rates):
        table = {"bid": [2, 7, 5], heading: [5, 1, 1]}
        return list(map(float, mechkit.run("positions", table, settings={"rates": rates}).payments.values()))

    assert payments("Quality [0-5]", {1: 0.3, 2: 0.2}) == [1.7, 1, 0]
    with pytest.raises(mechkit.InputError, match="'Ad quality' may be meant"):
        payments("Ad quality", [0.3, 0.2])
    with pytest.raises(mechkit.InputError, match="is 'Ad quality' the column quality"):
        mechkit.run("positions", Auction({"Ad quality": [5, 1]}, [2, 7]), settings={"rates": 1})
    payments("quality", "0,3")
    assert caplog.text.count("rates=0,3 is read as a list of whole numbers") == 1


def test_a_figure_in_a_problem_of_another_shape_is_read_or_refused():
    frame = mechkit.Auction(pd.DataFrame({"quality": [5, 1, 1]}), [2, 7, 5])
    assert mechkit.run("positions", frame, settings={"rates": [0.3, 0.2]}).payments["1"] == Fraction("1.7")
    by_id = mechkit.Auction({"capacity": {1: 100, 2: 10, 3: 1}}, {1: 1, 2: 2, 3: 3})
    with pytest.raises(mechkit.InputError, match="capacity must be a list"):
        mechkit.run("merit-order", by_id, settings={"demand": 5})
