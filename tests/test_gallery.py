"""Each example runs, passes the audit, and pays what a closed form or brute force says."""

import runpy
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import isqrt
from random import Random

import pytest

import mechkit
from mechkit import UNBOUNDED
from mechkit.testing import check_mechanism
from tests.core.test_solvers import least_cost, vcg_prices
from tests.support import ROOT

FOLDER = ROOT / "examples" / "gallery"
NAMES = sorted(path.stem for path in FOLDER.glob("*.py"))


@cache
def mechanism_of(name):
    return runpy.run_path(str(FOLDER / f"{name}.py"))["mechanism"]


def outcomes(name, auctions=15, **options):
    """Each with its problem and bids."""
    mechanism, rng = mechanism_of(name), Random(1)
    for _ in range(auctions):
        auction = mechanism.generator(rng, 7)
        outcome = mechkit.run(mechanism, auction, **options)
        assert not any(award.payment_error for award in outcome.awards)
        yield auction.problem, list(auction.bids), outcome.awards


def assert_vcg(solutions, bids, awards):
    def optimum(allowed):
        return min(
            (sum(bids[agent] for agent in each) for each in solutions if allowed(each)), default=UNBOUNDED
        )

    best = optimum(lambda each: True)
    assert sum(bid * award.workload for bid, award in zip(bids, awards, strict=True)) == best
    for agent, award in enumerate(awards):
        without = optimum(lambda each, agent=agent: agent not in each)
        assert award.payment == bids[agent] * award.workload + without - best


@pytest.mark.parametrize("name", NAMES)
def test_example_runs_and_passes_the_audit(name, capsys):
    runpy.run_path(str(FOLDER / f"{name}.py"), run_name="__main__")
    assert "Largest payments" in capsys.readouterr().out
    check_mechanism(mechanism_of(name))


def test_set_cover_pays_the_highest_bid_at_which_a_set_would_be_picked_in_some_round():
    for sets, bids, awards in outcomes("set_cover"):
        for agent in (agent for agent, award in enumerate(awards) if award.workload):
            missing, highest = set().union(*sets), 0
            while sets[agent] & missing and highest != UNBOUNDED:
                rivals = [
                    (bids[at] / len(own & missing), at)
                    for at, own in enumerate(sets)
                    if at != agent and own & missing
                ]
                rate, rival = min(rivals, default=(UNBOUNDED, agent))
                highest, missing = max(highest, rate * len(sets[agent] & missing)), missing - sets[rival]
            assert awards[agent].payment == highest


def test_knapsack_pays_the_highest_bid_that_wins():
    """By brute force. A threshold is a rival's rate times a size, or a difference of sums of whole bids."""
    stage, hair = mechanism_of("knapsack").first, Fraction(1, 10**6)
    for problem, bids, awards in outcomes("knapsack"):
        for agent in (agent for agent, award in enumerate(awards) if award.workload):
            rates = {bid * problem[0][agent] / size for bid, size in zip(bids, problem[0], strict=True)}
            highest = max(
                bid
                for bid in {*rates, *map(Fraction, range(1, 200)), bids[agent]}
                if stage(problem, mechkit.Bids.of(bids).replace(agent, bid - hair)).workloads[agent]
            )
            assert awards[agent].payment == (UNBOUNDED if highest == 199 else highest)


def test_a_single_minded_buyer_pays_for_the_first_rival_that_it_alone_keeps_out():
    for bundles, bids, awards in outcomes("single_minded"):
        rank = [bid / isqrt(len(bundle)) for bid, bundle in zip(bids, bundles, strict=True)]
        for buyer, award in enumerate(awards):
            sold, price = set(), 0
            for rival in sorted(set(range(len(bids))) - {buyer}, key=lambda at: (-rank[at], at)):
                if not (bundles[rival] & sold or sold & bundles[buyer]):
                    sold |= bundles[rival]
                    price = rank[rival] * isqrt(len(bundles[buyer])) if sold & bundles[buyer] else 0
            assert award.payment == price * award.workload


@pytest.mark.parametrize("seed", [0, 1])
def test_random_sampling_charges_each_half_the_other_halfs_best_price(seed):
    def explains(sides, bids, awards):
        for side in (0, 1):
            sample = [bid for bid, own in zip(bids, sides, strict=True) if own != side]
            price = max(
                sample,
                key=lambda price: (price * sum(bid >= price for bid in sample), price),
                default=Fraction(0),
            )
            for bid, own, award in zip(bids, sides, awards, strict=True):
                if own == side and (award.workload, award.payment) != (
                    (1, price) if bid >= price else (0, 0)
                ):
                    return False
        return True

    # One split must explain every auction, since the draw depends on the seed and on no bid.
    found = list(outcomes("random_sampling", seed=seed))
    splits = [
        sides for sides in product((0, 1), repeat=7) if all(explains(sides, *each[1:]) for each in found)
    ]
    assert len(splits) == 2


def test_the_rounded_knapsack_pays_half_of_fractional_vcg_and_wins_with_those_chances():
    auction, wins = mechkit.Auction([6, 6, 3], [12, 9, 3]), Counter()
    for seed in range(600):
        outcome = mechkit.run(mechanism_of("rounded_knapsack"), auction, seed=seed, payments=not seed)
        wins.update(outcome.solution)
        assert outcome.seed == seed
        if not seed:
            # Without the first, the others gain 9 + 3 in place of 6. Without the second, the third gains 3.
            assert list(outcome.payments.values()) == [3, Fraction(3, 2), 0]
    assert list(outcome.workloads.values()) == [Fraction(1, 2), Fraction(1, 3), 0]
    assert [wins[buyer] / 600 for buyer in range(3)] == pytest.approx([1 / 2, 1 / 3, 0], abs=0.06)


def test_the_minimum_cut_pays_as_vcg():
    for network, bids, awards in outcomes("minimum_cut"):
        sides = [(0, *inner, 1) for inner in product((0, 1), repeat=len(network.vertices) - 2)]
        cuts = [
            {edge for edge, (u, v) in enumerate(network.graph.ends) if side[u] != side[v]} for side in sides
        ]
        assert_vcg(cuts, bids, awards)


def test_sponsored_search_charges_each_advertiser_the_clicks_that_it_takes_from_those_below():
    for rates, bids, awards in outcomes("sponsored_search"):
        rates = [*(Fraction(str(rate)) for rate in rates), 0]
        ranking = sorted(range(len(bids)), key=lambda at: -bids[at])
        for slot, at in enumerate(ranking):
            harm = sum(
                (rates[below] - rates[below + 1]) * bids[ranking[below + 1]] for below in range(slot, 3)
            )
            assert awards[at].payment == harm


def test_the_merit_order_pays_as_vcg():
    for (capacities, demand), bids, awards in outcomes("merit_order", auctions=3):
        capacities, demand = [Fraction(str(each)) for each in capacities], Fraction(str(demand))
        best = least_cost(capacities, demand, bids)
        for at, award in enumerate(awards):
            at_the_cap = least_cost(capacities, demand, [*bids[:at], 3000, *bids[at + 1 :]])
            assert award.payment == bids[at] * award.workload + at_the_cap - best


def test_the_combinatorial_auction_pays_as_vcg():
    mechanism, rng = mechanism_of("combinatorial"), Random(1)
    for auction in (mechanism.generator(rng, 7) for _ in range(4)):
        outcome = mechkit.run(mechanism, auction)
        assert list(outcome.payments.values()) == vcg_prices(auction, outcome)


def test_the_budget_feasible_mechanism_pays_singers_thresholds_within_the_budget():
    for (values, budget), bids, awards in outcomes("budget_feasible"):
        won = sum(value * award.workload for value, award in zip(values, awards, strict=True))
        losers = [bids[at] / values[at] for at, award in enumerate(awards) if not award.workload]
        for value, award in zip(values, awards, strict=True):
            assert award.payment == (value * min([Fraction(budget, won), *losers]) if award.workload else 0)
        assert sum(award.payment for award in awards) <= budget


def test_bilateral_trade_gains_nine_sixty_fourths_and_balances_its_budget_on_average():
    """The midpoints of a grid stand for uniform values. A cell that the line of trade halves counts half."""
    mechanism, quarter, steps = mechanism_of("bilateral_trade"), Fraction(1, 4), 20
    gains = surplus = 0
    for row, column in product(range(steps), repeat=2):
        value, cost = (row + Fraction(1, 2)) / steps, (column + Fraction(1, 2)) / steps
        outcome = mechkit.run(mechanism, {"side": ["buy", "sell"], "bid": [value, cost]})
        trades = value - cost >= quarter
        assert list(outcome.payments.values()) == ([cost + quarter, value - quarter] if trades else [0, 0])
        share = Fraction(1, 2) if value - cost == quarter else 1
        gains += share * outcome.gains_from_trade / steps**2
        surplus += share * outcome.budget_surplus / steps**2
    assert abs(gains - Fraction(9, 64)) < 0.001
    assert abs(surplus) < 0.001


def test_scheduling_pays_the_integral_of_the_load():
    """One job of size 6, and a rival that bids 2: the faster machine takes it all. With two, they share."""
    mechanism = mechanism_of("scheduling")
    assert list(mechkit.run(mechanism, mechkit.Auction([6], [1, 2])).payments.values()) == [12, 0]
    auction, step = mechkit.Auction([5, 4, 3, 3, 1], [1, 2, 4]), Fraction(1, 100)
    for at, award in enumerate(mechkit.run(mechanism, auction).awards):
        bids = [award.agent.bid + step * (index + Fraction(1, 2)) for index in range(2500)]
        loads = [
            mechanism.first(auction.problem, auction.bids.replace(at, bid)).workloads[at] for bid in bids
        ]
        assert loads[-1] == 0
        assert abs(award.payment - award.agent.bid * award.workload - step * sum(loads)) < 0.02
