"""Floors, domains, rivals, owners and lotteries together, each with its right price. And the audit sees that code."""

from fractions import Fraction
from itertools import product

import attrs
import numpy as np
import pytest

import mechkit
from mechkit import Agent, Auction, Domain
from mechkit.core.payments import pricer
from mechkit.core.values.terms import Terms
from mechkit_gtsp import mst


def paid(outcome, owner):
    return sum(each.payment for each in outcome.owners if each.owner == owner)


def giving(buyers):
    return mechkit.first_stage(
        lambda problem, bids: buyers, name=str(buyers), minimises_cost=True, domain=Domain(low=2)
    )


@mechkit.first_stage(minimises_cost=True, domain=Domain(low=2))
def best_bundle(problem, bids):
    return max([{0}, {1, 2}], key=bids.total)


def bundles(bid):
    """z is below its floor, and is seen as 2."""
    return Auction(None, [Agent("x", bid), Agent("y", 5), Agent("z", 2, 3)])


@pytest.mark.parametrize(
    "mechanism",
    [mechkit.compose(best_bundle, selling=True), mechkit.switch(giving({0}), giving({1, 2}), selling=True)],
)
@pytest.mark.parametrize(("bid", "payments"), [(10, [7, 0, 0]), (6.5, [0, 4.5, 0]), (6, [0, 4, 0])])
def test_a_barred_buyer_is_priced_as_the_stage_sees_it(mechanism, bid, payments):
    assert list(mechkit.run(mechanism, bundles(bid)).payments.values()) == payments


def test_a_barred_buyer_has_one_score():
    stage = mechkit.first_stage(lambda _, bids: {max(range(3), key=bids.__getitem__)}, domain=Domain(low=1))
    mechanism = mechkit.scored(mechkit.compose(stage, selling=True), [5, 1, 1])
    for bid, workload, payment in (10, 1, 5), (5.25, 1, 5), (4.75, 0, 0):
        award = mechkit.run(mechanism, {"x": 1, "y": bid, "z": 3}, reserve=2).award("y")
        assert (award.workload, award.payment) == (workload, payment)


def test_a_lottery_with_an_untruthful_part_says_so_on_every_seed():
    mechanism = mechkit.lottery(["first-price", "second-price"])
    outcomes = [mechkit.run(mechanism, {"a": 10, "b": 7}, seed=seed) for seed in range(4)]
    assert {each.total_payment for each in outcomes} == {7, 10}
    assert all("own bid sets its price" in each.not_truthful for each in outcomes)


@pytest.mark.parametrize("source", [{"a": 10, "b": 7}, None])
def test_the_audit_finds_an_untruthful_part_that_no_seed_draws(source):
    rare = mechkit.lottery({"first-price": "1/1000000", "second-price": "999999/1000000"})
    report = mechkit.audit(mechkit.compose(rare, name="nested"), source, budget=0.5, timed=False)
    assert [each.check for each in report.failures] == ["truthful"]


@pytest.mark.parametrize("is_nested", [False, True])
def test_a_domain_does_not_clamp_the_plan(is_nested):
    stage = mechkit.first_stage(mst.function, minimises_cost=True, max_workload=1, domain=Domain(high=100))
    first = mechkit.compose(stage) if is_nested else stage
    mechanism = mechkit.compose(first, "odd-vertices", "path-matching")
    edges = [(0, 1, 9000), (1, 2, 9000), (0, 1, 100), (1, 2, 100)]
    agents = [Agent(at, edge[2] // 100, attributes={"length": edge[2]}) for at, edge in enumerate(edges)]
    network = mechkit.Network([0, 1, 2], [mechkit.Edge(u, v) for u, v, _ in edges])
    outcome = mechkit.run(mechanism, Auction(network, agents), plan_by="length")
    assert (outcome.cost, outcome.payments[2]) == (4, 100 + 90)


@pytest.mark.parametrize("rivals", [{}, {"G": 2}])
def test_no_bids_below_the_floors_serve_an_owner_better_than_the_truth(rivals):
    def deal(x, y):
        agents = [Agent("x", x, 1, "F"), Agent("y", y, 8, "F", rivals=rivals), Agent("z", 3, 1, "H")]
        outcome = mechkit.run("second-price", Auction(None, agents), by_owner=True)
        return outcome.workloads["x"], outcome.workloads["y"], paid(outcome, "F")

    deals = {bids: deal(*bids) for bids in product([0, 1, 5, 7, 8, 10, 11], repeat=2)}
    assert deals[10, 8] == deals[10, 1] == (1, 0, 8)
    for (x, y), truthful in deals.items():
        utilities = [x * on_x + y * on_y - payment for on_x, on_y, payment in (truthful, *deals.values())]
        assert utilities[0] == max(utilities) >= 0


@mechkit.first_stage(obliged=lambda problem: [1])
def one_and_maybe_another(problem, bids):
    return [1 + (bids[0] > 5)]


@pytest.mark.parametrize("options", [{}, {"pay_obliged": True}])
@pytest.mark.parametrize(
    ("bid", "owner", "payment", "at_floor"), [(3, "A", 3, 0), (5.5, "B", 4, 0), (7, "B", 4 + 6, 6)]
)
def test_offers_below_a_floor_compete_for_obliged_work(bid, owner, payment, at_floor, options, tmp_path):
    mechanism = mechkit.compose(one_and_maybe_another, selling=True)
    auction = Auction(None, [Agent("x", 4, 6, "A", rivals={"B": bid})])
    outcome = mechkit.run(mechanism, auction, output=tmp_path / "outcome.json", **options)
    for each in outcome, mechkit.load(tmp_path / "outcome.json"):
        assert (each.award("x").agent.owner, each.total_payment) == (owner, payment)
        assert each.reserve_payment == at_floor
    assert f"It pays {payment}." in outcome.explain("x")
    assert mechkit.audit(mechanism, auction).findings["rival-lies"].status == "passed"


def lower_of_two(**declared):
    return mechkit.first_stage(
        lambda _, bids: {min([0, 1], key=bids.__getitem__)}, name="lower", domain=Domain(step=1), **declared
    )


@pytest.mark.parametrize("bid", [7, 9])
def test_on_steps_an_owner_is_paid_by_vcg_however_many_agents_it_holds(bid):
    agents = [Agent("x", 5, 20, "G"), Agent("y", 2, 20, "F"), Agent("z", bid, 20, "F", rivals={"H": 8})]
    mechanism = mechkit.compose(lower_of_two(), minimises_cost=True)
    assert paid(mechkit.run(mechanism, Auction(None, agents), by_owner=True), "F") == 5


@pytest.mark.parametrize("oracles", [(), "generic", "search"])
@pytest.mark.parametrize(("others", "payment"), [([], 5), ([lower_of_two()], 5 + 4)])
def test_on_steps_a_price_does_not_depend_on_the_oracle(oracles, others, payment):
    mechanism = mechkit.sum_of([lower_of_two(minimises_cost=True), *others])
    assert mechkit.run(mechanism, {"x": 5, "y": 2}, oracles=oracles).payments["y"] == payment


@pytest.mark.parametrize(("reserve", "warns"), [(None, True), (10**6, False)])
def test_a_runner_up_that_pays_for_obliged_work_needs_a_reserve_to_bound_it(reserve, warns, caplog):
    mechanism = mechkit.compose(mechkit.first_stage(lambda _, bids: [1], obliged=lambda problem: [1]))
    auction = Auction(None, [Agent("x", 4, owner="A", rivals={"Sham": 10**6})])
    assert mechkit.run(mechanism, auction, reserve=reserve).total_payment == 10**6
    assert ("A sham rival bid" in caplog.text) == warns


def roads(**north):
    network = mechkit.Network(["depot", "market"], [mechkit.Edge(0, 1), mechkit.Edge(0, 1)])
    return Auction(network, [Agent("north", 3, owner="Ash", **north), Agent("south", 8, owner="Cedar")])


def ignoring_the_reserve(usual):
    return lambda claim: usual(attrs.evolve(claim, reserve=None))


BUYERS = Auction(None, [Agent("a", 10, 8), Agent("b", 5)])
BREAKS = {
    "the cut-off at a rival": (
        ("mst", roads(rivals={"Birch": 5}), 5, 8, "rival-lies"),
        [(Terms, "cut_at_the_rival", lambda usual: lambda terms, curve: curve)],
    ),
    "the reserve": (
        ("mst", roads(reserve=6), 6, 8, "reserve"),
        [(pricer, "threshold_payment", ignoring_the_reserve)],
    ),
    "the floor in the price": (
        ("second-price", BUYERS, 8, 5, "truthful"),
        [(pricer, "threshold_payment", ignoring_the_reserve)],
    ),
    "the floor altogether": (
        ("second-price", BUYERS, 8, 5, "reserve"),
        [
            (pricer, "threshold_payment", ignoring_the_reserve),
            (Terms, "bars", lambda usual: lambda terms, bid: False),
        ],
    ),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_fault_in_the_code_that_pays_fails_the_audit(name, monkeypatch):
    (mechanism, auction, right, wrong, check), patches = BREAKS[name]
    assert mechkit.run(mechanism, auction).total_payment == right
    assert mechkit.audit(mechanism, auction).findings[check].status == "passed"
    for holder, member, broken in patches:
        monkeypatch.setattr(holder, member, broken(getattr(holder, member)))
    outcome = mechkit.run(mechanism, auction)
    assert outcome.total_payment == wrong
    assert f"{wrong}. Its own bid" in outcome.explain(auction.agents[0].id)
    assert [each.check for each in mechkit.audit(mechanism, auction).failures] == [check]


def test_a_simulation_pays_by_the_same_code(monkeypatch):
    monkeypatch.setattr(pricer, "threshold_payment", lambda claim: Fraction(42))
    assert mechkit.simulate("second-price", [[1, 2]] * 2, draws=3, jobs=1).means == {"second-price": 42}


def test_an_explanation_does_not_count_a_floor_that_obliged_work_escapes():
    mechanism = mechkit.compose(one_and_maybe_another, selling=True)
    said = mechkit.run(mechanism, Auction(None, [Agent("x", 4.5, 4, "A", rivals={"B": 0})])).explain("x")
    assert "at any bid, so that costs it nothing" in said
    assert "It pays 0." in said


def test_a_loser_is_told_only_of_bids_that_would_win():
    one, other = (
        mechkit.first_stage(lambda _, bids, _work=work: _work, minimises_cost=True, domain=Domain(2, 6))
        for work in ([1, 0], [0, 3])
    )
    assert "No bid, however low" in mechkit.run(mechkit.switch(one, other), {"a": 3, "b": 4}).explain("b")
    selling = mechkit.switch(one, other, selling=True)
    assert "No bid, however high" in mechkit.run(selling, {"a": 3, "b": 4}).explain("a")
    assert "Only the lowest bid, 0," in mechkit.run(
        mechkit.compose(lower_of_two()), {"a": 3, "b": 0}
    ).explain("a")


def test_floats_that_fail_at_an_owners_trial_bid_are_told_the_remedy():
    @mechkit.first_stage(minimises_cost=True)
    def in_floats(problem, bids):
        return min(
            problem, key=lambda work: sum(float(bid) * each for bid, each in zip(bids, work, strict=True))
        )

    agents = [Agent("a", 6, 8, "A"), Agent("b", 2, None, "B"), Agent("c", 5, None, "B")]
    with pytest.raises(mechkit.ContractError, match=r"at the trial bid .* or set a reserve"):
        mechkit.run(
            mechkit.compose(in_floats), Auction([[2, 2, 1], [1, 2, 2], [0, 2, 1]], agents), by_owner=True
        )


def test_the_audit_does_not_overflow_the_integers_of_a_correct_stage():
    solutions = np.array([[1, 1, 0], [1, 2, 1], [1, 1, 1]])
    stage = mechkit.first_stage(
        lambda _, bids: solutions[np.argmax(solutions @ np.array(bids.integers))], domain=Domain(1, 9)
    )
    assert mechkit.audit(mechkit.compose(stage, selling=True), Auction(None, [6, 4, 9])).passed
