"""The audit refutes rules that fail in few auctions, and passes their correct twin."""

from fractions import Fraction

import pytest

import mechkit
from mechkit import Auction, Bids, Domain
from tests.auditing.mistakes import MISTAKES, greedy_cover, random_sets


def sets(text):
    return [set(map(int, word)) for word in text.split()]


# The problem, the bids, an agent, and a better bid of that agent's at which it gets less work.
COUNTEREXAMPLES = {
    "fptas": (([6, 1, 5, 6, 9, 5, 8], 20), [1, 99, 89, 92, 126, 44, 84], 4, 120),
    "packing_scheme": (
        ([8, 2, 7, 9, 6, 5, 4, 1, 4, 4], 25),
        [4, 284, 265, 306, 299, 4, 268, 60, 268, 263],
        3,
        311,
    ),
    "share_or_single": ((sets("4 356 236 1367 056 7 3"), 136), [37, 30, 31, 70, 59, 32, 4], 2, 16),
    "cover_then_prune": (
        sets("17 0457 57 0167 067 0346 147 1256 2 234"),
        [34, 62, 45, 44, 40, 54, 54, 42, 20, 37],
        0,
        15,
    ),
    "cover_then_swap": (sets("0125 45 0127 346 0257 6 37 2347 6"), [63, 27, 65, 34, 64, 4, 66, 63, 4], 3, 12),
    "fill_then_swap": (([7, 8, 3, 5, 8, 9, 5, 5, 5], 27), [15, 18, 12, 18, 2, 2, 14, 12, 16], 0, 17),
    "pack_then_exchange": (
        sets("0146 134 236 1247 56 0346 1267 3467 06 4"),
        [34, 2, 2, 23, 21, 2, 39, 2, 2, 7],
        9,
        14,
    ),
    "longest_job_first": ([4, 9, 3, 5, 3], [200, 500, 72], 2, 70),
}

# On these a tenth of the default budget is enough. If the search draws differently, choose them anew.
SEEDS = {
    "fptas": 0,
    "packing_scheme": 2,
    "share_or_single": 0,
    "cover_then_prune": 5,
    "cover_then_swap": 1,
    "fill_then_swap": 4,
    "pack_then_exchange": 4,
    "longest_job_first": 0,
}


def quick_audit(mechanism, **options):
    return mechkit.audit(
        mechanism, budget=0.5, timed=False, checks=lambda name: name == "monotone", **options
    )


def plain_work(name, problem, bids, agent):
    result = MISTAKES[name].first.function(problem, bids)
    return int(agent in result) if isinstance(result, set) else result[agent]


def is_selling(name):
    return name in ("packing_scheme", "fill_then_swap", "pack_then_exchange")


@pytest.mark.parametrize("name", MISTAKES)
def test_each_mistake_gives_less_work_for_a_better_bid(name):
    problem, amounts, agent, better = COUNTEREXAMPLES[name]
    bids = Bids.of(amounts)
    assert better > bids[agent] if is_selling(name) else better < bids[agent]
    assert plain_work(name, problem, bids.replace(agent, better), agent) < plain_work(
        name, problem, bids, agent
    )


@pytest.mark.parametrize("name", MISTAKES)
def test_each_mistake_is_refuted_with_a_witness_that_replays(name):
    witness = quick_audit(MISTAKES[name], seed=SEEDS[name]).findings["monotone"].witness
    assert witness
    auction, agent = witness.auction, witness.position
    at_better, at_worse = (
        plain_work(name, auction.problem, auction.bids.replace(agent, bid), agent)
        for bid in sorted(witness.fault.bids, reverse=is_selling(name))
    )
    assert at_better < at_worse


def test_a_seed_repeats_the_broad_search():
    first, second = (quick_audit(MISTAKES["cover_then_prune"], seed=SEEDS["cover_then_prune"]) for _ in "12")
    assert first.broad_solves
    assert first.witness
    assert first.document() == second.document()


def test_plain_greedy_cover_passes():
    stage = mechkit.first_stage(lambda sets, bids: set(greedy_cover(sets, bids)), generator=random_sets)
    report = mechkit.audit(mechkit.compose(stage), budget=0.5, timed=False)
    assert report.passed
    assert report.broad_auctions > 0


@pytest.mark.parametrize("selling", [False, True])
@pytest.mark.parametrize("step", [None, Fraction(3, 2)])
def test_the_broad_search_keeps_to_the_domain_and_the_reserve(selling, step):
    domain, reserve, seen = Domain(low=3, high=24, step=step), 6 if selling else 18, []

    def best_three(problem, bids):
        seen.append(bids)
        return set(sorted(range(len(bids)), key=bids.__getitem__, reverse=selling)[:3])

    def market(rng, size):
        return Auction(None, [3 * rng.randint(2, 6) for _ in range(size)])

    stage = mechkit.first_stage(best_three, generator=market, domain=domain)
    report = quick_audit(mechkit.compose(stage, selling=selling), reserve=reserve)
    assert report.passed
    assert report.broad_solves
    tried = {bid for bids in seen[-report.broad_solves :] for bid in bids}
    assert (min(tried), max(tried)) == ((6, 24) if selling else (3, 18))
