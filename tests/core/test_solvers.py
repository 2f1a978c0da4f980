"""Stages that hand their bids to numpy, scipy or OR-Tools."""

import operator
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import pytest
from ortools.sat.python import cp_model
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

import mechkit
from mechkit import Auction


def by_linprog(market, bids):
    capacities, demand = market
    bounds = [(0, capacity) for capacity in capacities]
    return linprog(list(map(float, bids)), A_eq=[[1] * len(bids)], b_eq=[demand], bounds=bounds).x


def least_cost(capacities, demand, bids):
    cost = 0
    for bid, capacity in sorted(zip(bids, capacities, strict=True)):
        cost, demand = cost + bid * min(capacity, demand), demand - min(capacity, demand)
    return cost


def by_cp_sat(bundles, bids, weights="integers"):
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    wins = [model.new_bool_var("") for _ in bundles]
    for good in set().union(*bundles):
        model.add_at_most_one(win for win, bundle in zip(wins, bundles, strict=True) if good in bundle)
    model.maximize(sum(bid * win for bid, win in zip(getattr(bids, weights), wins, strict=True)))
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return [solver.value(win) for win in wins]


def by_milp(bundles, bids):
    uses = [[good in bundle for bundle in bundles] for good in set().union(*bundles)]
    costs, once = -np.array(bids, float), LinearConstraint(np.array(uses, float), ub=1)
    return milp(costs, constraints=once, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}).x


def by_numpy(bundles, bids):
    masks = np.array([[at in chosen for at in range(len(bids))] for chosen in packings(bundles)])
    return masks[np.argmax(masks @ np.array(bids.integers, np.int64))].astype(int)


def packings(bundles):
    for size in range(len(bundles) + 1):
        for chosen in combinations(range(len(bundles)), size):
            if sum(len(bundles[at]) for at in chosen) == len(set().union(*(bundles[at] for at in chosen))):
                yield chosen


def combinatorial(seed):
    rng = Random(seed)
    bundles = [set(rng.sample(range(6), rng.randint(1, 3))) for _ in range(7)]
    return Auction(bundles, [rng.randint(100, 9999) / 100 for _ in bundles])


def vcg_prices(auction, outcome):
    bids, feasible = auction.bids, list(packings(auction.problem))
    best = max(map(bids.total, feasible))
    return [
        max(bids.total(chosen) for chosen in feasible if at not in chosen) - best + bids[at] * award.workload
        for at, award in enumerate(outcome.awards)
    ]


def watched(solver, auction, **options):
    """The outcome, and the bids of each solve."""
    seen = []

    def stage(problem, bids):
        seen.append(bids)
        return solver(problem, bids)

    return mechkit.run(mechkit.compose(mechkit.first_stage(stage, **options), selling=True), auction), seen


@pytest.mark.parametrize("is_declared_optimal", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_merit_order_by_a_linear_program_is_paid_vcg_itself(seed, is_declared_optimal):
    rng = Random(seed)
    capacities, bids = [rng.randint(300, 600) / 10 for _ in range(5)], rng.sample(range(1000, 9000), 5)
    auction = Auction((capacities, 100), [bid / 100 for bid in bids])
    stage = mechkit.first_stage(by_linprog, divisible=True, minimises_cost=is_declared_optimal)
    outcome = mechkit.run(mechkit.compose(stage), auction)
    exact, bids = [Fraction(str(capacity)) for capacity in capacities], list(auction.bids)
    for at, award in enumerate(outcome.awards):
        without = least_cost([*exact[:at], 0, *exact[at + 1 :]], 100, bids)
        assert award.payment == without - least_cost(exact, 100, bids) + bids[at] * award.workload
        if award.workload and not is_declared_optimal:
            assert award.payment_error >= award.workload * Fraction(1, 10**7), "HiGHS's own tolerance"
    assert "/" not in str(outcome)


@pytest.mark.parametrize("solver", [by_cp_sat, by_milp])
@pytest.mark.parametrize("seed", range(4))
def test_winner_determination_gives_exact_vcg_in_five_solves_a_winner(solver, seed):
    auction = combinatorial(seed)
    outcome, seen = watched(solver, auction, minimises_cost=True)
    assert list(outcome.payments.values()) == vcg_prices(auction, outcome)
    assert not any(award.payment_error for award in outcome.awards)
    assert len(seen) <= 5 * sum(outcome.workloads.values())


@pytest.mark.parametrize("solver", [by_cp_sat, by_numpy])
def test_a_searched_stage_sees_integers_about_as_small_as_the_real_ones(solver):
    auction = combinatorial(5)
    outcome, seen = watched(solver, auction)
    assert list(outcome.payments.values()) == vcg_prices(auction, outcome)
    plain = [bids for bids in seen if all(type(each) is int for each in bids.integers)]
    assert max(max(bids.integers) for bids in plain) <= 2**12 * max(auction.bids.integers)


def test_a_solver_that_is_given_tie_broken_is_told_what_to_use():
    with pytest.raises(mechkit.ContractError, match=r"test_solvers.py, line.*use bids\.integers.*tie_costs"):
        watched(lambda bundles, bids: by_cp_sat(bundles, bids, "tie_broken"), combinatorial(0))


def test_tie_costs_fit_a_solver_and_are_the_rule_of_tie_broken():
    bids = mechkit.Bids.of([3] * 50)
    assert sum(bids.tie_costs) < 2**53
    assert np.argsort(bids.tie_costs).tolist() == sorted(range(50), key=bids.tie_broken.__getitem__)


def by_cp_sat_unchecked(sizes, bids, covering):
    """Where its integers are too large, the solver returns zeros."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    wins = [model.new_bool_var("") for _ in sizes]
    size, total = (sum(map(operator.mul, figures, wins)) for figures in (sizes, bids.integers))
    model.add(size >= 6 if covering else size <= 6)
    model.minimize(total if covering else -total)
    solver.parameters.num_workers = 1
    solver.solve(model)
    return [solver.value(win) for win in wins]


@pytest.mark.parametrize("is_declared_optimal", [True, False])
def test_a_solver_that_fails_in_silence_at_a_vast_bid_sets_no_price(is_declared_optimal):
    stage = mechkit.first_stage(by_cp_sat_unchecked, minimises_cost=is_declared_optimal)
    auction, cover = Auction([4, 2, 2], [11, 16, 18]), {"covering": True}
    with pytest.raises(mechkit.ContractError, match=r"trial bid.*status is not checked.*Domain"):
        mechkit.run(mechkit.compose(stage), auction, settings=cover)
    capped = mechkit.run(mechkit.compose(stage), auction, settings=cover, reserve=50)
    assert list(capped.payments.values()) == [50, 18, 0]

    knapsack, terms = mechkit.compose(stage, selling=True), {"settings": {"covering": False}}
    auction = Auction([4, 4, 1, 3], [1, 1, 1, 1])
    assert mechkit.run(knapsack, auction, **terms).curve("2").thresholds == (1,)
    assert mechkit.audit(knapsack, auction, agents=["2"], **terms).passed


def test_a_solver_in_floats_is_not_blamed_for_what_it_overlooks_beside_a_vast_bid():
    @mechkit.first_stage(minimises_cost=True)
    def knapsack(sizes, bids):
        room, exactly = LinearConstraint([sizes], ub=6), {"mip_rel_gap": 0}
        return milp(-np.array(bids, float), constraints=room, integrality=1, bounds=(0, 1), options=exactly).x

    auction = Auction([2, 2, 3, 1, 2], [2, 2, 3, 1, 1])
    assert mechkit.audit(mechkit.compose(knapsack, selling=True), auction, budget=1).passed


def test_a_solver_that_cannot_price_an_owner_out_is_told_the_remedy():
    stage = mechkit.first_stage(by_linprog, divisible=True, minimises_cost=True)
    agents = [mechkit.Agent(at, 10 * at, owner=owner) for at, owner in enumerate("AAB", 1)]
    with pytest.raises(mechkit.ContractError, match=r"at the trial bid.*or set a reserve"):
        mechkit.run(mechkit.compose(stage), Auction(([5000, 5000, 1000], 7000), agents), by_owner=True)
