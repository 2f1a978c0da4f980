"""The exact worst ratio, against known values and against a grid."""

from fractions import Fraction
from itertools import product
from random import Random

import attrs
import pytest

import mechkit
from mechkit import UNBOUNDED, Auction, Bids, Domain, InputError
from mechkit_proofs import prove
from mechkit_proofs.optima import optimal_solutions, total
from tests.proofs.rules import (
    OPTIMAL_COVER,
    bidders,
    cheapest,
    cheapest_cover,
    covers,
    greedy_cover,
    proof_of,
)
from tests.support import auction_of


def singletons_and_their_union(count):
    return Auction([*({at} for at in range(count)), set(range(count))], [1] * (count + 1))


def cover_ratio(sets, bids):
    return bids.total(greedy_cover(sets, bids)) / bids.total(cheapest_cover(sets, bids))


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_greedy_cover_has_the_harmonic_ratio(count):
    auction = singletons_and_their_union(count)
    proof = prove(mechkit.compose(mechkit.first_stage(greedy_cover)), auction, optimum=OPTIMAL_COVER)
    assert proof.ratio == sum(Fraction(1, at) for at in range(1, count + 1))
    assert cover_ratio(auction.problem, proof.worst.bids) == proof.worst_ratio == proof.ratio


@pytest.mark.parametrize("declared", ["2", "2083333/1000000"])
def test_a_declared_ratio_that_is_too_low_is_refuted_even_if_no_bids_reach_the_supremum(declared):
    sets = singletons_and_their_union(4).problem[::-1]  # the union now wins every tie
    mechanism = mechkit.compose(mechkit.first_stage(greedy_cover), ratio=declared)
    proof = prove(mechanism, Auction(sets, [1] * 5), optimum=OPTIMAL_COVER)
    assert (proof.verdict, proof.finding.check, proof.ratio) == ("refuted", "ratio", Fraction(25, 12))
    assert Fraction(declared) < cover_ratio(sets, proof.witness.auction.bids) < proof.ratio
    assert prove(attrs.evolve(mechanism, ratio=proof.ratio), proof.worst, optimum=OPTIMAL_COVER)


@pytest.mark.parametrize("seed", range(12))
def test_the_ratio_bounds_a_grid_and_is_nearly_met(seed):
    rng = Random(seed)
    sets = [set(rng.sample(range(4), rng.randint(1, 3))) for _ in range(4)]
    domain = rng.choice([Domain(), Domain(low=1, high=4), Domain(low=1, high=4, step=1)])
    proof = proof_of(greedy_cover, 4, sets, optimum=OPTIMAL_COVER, domain=domain)
    on_grid = max(cover_ratio(sets, Bids(bids)) for bids in product(range(1, 5), repeat=4))
    assert on_grid <= proof.ratio
    assert on_grid == proof.ratio or not domain.step
    assert all(bid in domain for bid in proof.worst.bids)
    assert cover_ratio(sets, proof.worst.bids) == proof.worst_ratio >= proof.ratio * Fraction(999, 1000)


@pytest.mark.parametrize("seed", range(8))
def test_the_solutions_found_give_the_optimum_at_any_bids(seed):
    rng = Random(seed)
    every = [tuple(rng.randint(-2, 4) for _ in range(5)) for _ in range(25)]
    found = optimal_solutions(lambda bids: min(every, key=lambda each: total(each, bids)), 5, "it")
    for _ in range(300):
        bids = [rng.choice([0, 1, rng.randint(0, 50)]) for _ in range(5)]
        assert min(total(each, bids) for each in found) == min(total(each, bids) for each in every)


def test_when_selling_the_ratio_is_the_optimum_over_the_value():
    def favours_the_first(problem, bids):
        return {0 if 3 * bids[0] >= bids[1] else 1}

    assert proof_of(favours_the_first, 2, selling=True, optimum="second-price").ratio == 3


@pytest.mark.parametrize(("domain", "is_reached"), [(Domain(), True), (Domain(low=1), False)])
def test_a_ratio_can_be_unbounded(domain, is_reached):
    proof = proof_of(lambda problem, bids: {0}, 2, optimum="lowest-bid", domain=domain)
    assert (proof.verdict, proof.ratio) == ("proved", UNBOUNDED)
    assert (proof.worst_ratio == UNBOUNDED) == is_reached
    assert proof.worst.bids[0] > 1000 * proof.worst.bids[1]


def test_mcafee_can_lose_all_the_gains_from_trade():
    proof = prove("mcafee", Auction({"side": ["buy", "sell"] * 2}, [1] * 4), optimum="double-vcg")
    assert proof.ratio == UNBOUNDED
    gains = [mechkit.run(name, proof.worst).gains_from_trade for name in ("mcafee", "double-vcg")]
    assert gains[0] == 0 < gains[1]


def test_a_lottery_has_the_ratio_of_its_expected_cost():
    def biased(factor):
        stage = mechkit.first_stage(lambda problem, bids: {cheapest([bids[0], factor * bids[1]])})
        return mechkit.compose(stage, name=f"times {factor}")

    mixed = mechkit.lottery({biased(3): 0.5, biased(Fraction(1, 3)): 0.5})
    assert (
        prove(mixed, bidders(2), optimum="lowest-bid").ratio == 2
    )  # one draw costs 3 only where the other costs 1


def test_a_tour_is_compared_with_an_optimum_that_calls_a_solver():
    network = auction_of([(0, 1, 1, True), (0, 2, 1), (3, 0, 1, True), (1, 2, 1), (1, 3, 1), (2, 3, 1, True)])
    proof = prove("mcpp", network, optimum="mcpp-exact")
    costs = [mechkit.run(name, proof.worst, payments=False).cost for name in ("mcpp", "mcpp-exact")]
    assert (proof.verdict, proof.ratio, costs[0] / costs[1]) == ("proved", 2, 2)


def test_the_worst_of_the_generated_problems_is_kept():
    def generator(rng, size):
        return singletons_and_their_union(6 - size - 1 if size < 5 else 1)

    proof = prove(
        mechkit.compose(mechkit.first_stage(greedy_cover)), generator=generator, optimum=OPTIMAL_COVER
    )
    assert (proof.problems, proof.ratio, len(proof.worst.agents)) == (3, Fraction(11, 6), 4)


def test_an_optimum_that_is_none_is_refused():
    auction = singletons_and_their_union(3)
    greedy = mechkit.compose(mechkit.first_stage(greedy_cover))
    with pytest.raises(InputError, match="always minimises cost"):
        prove(greedy, auction, optimum=greedy)
    pretender = mechkit.first_stage(
        lambda sets, bids: set(max(covers(sets)[:2], key=bids.total)), minimises_cost=True
    )
    with pytest.raises(InputError, match="is no optimum"):
        prove(greedy, auction, optimum=mechkit.compose(pretender))


def test_the_ratio_on_fine_steps_is_that_of_the_best_step():
    def favours_the_first(problem, bids):
        return {0 if bids[0] < 2 * bids[1] else 1}

    proof = proof_of(favours_the_first, 2, optimum="lowest-bid", domain=Domain(1, 10**6, 0.01))
    assert proof.ratio == Fraction("999999.99") / 500000


def test_a_problem_in_which_nothing_can_be_gained_has_the_ratio_one():
    assert prove("mcafee", Auction({"side": ["buy", "buy"]}, [1, 1]), optimum="double-vcg").ratio == 1
    assert prove("mcafee", optimum="double-vcg", problems=4).ratio == UNBOUNDED
