from fractions import Fraction
from itertools import pairwise, product
from random import Random

import pytest
from all_on_one import all_on_one
from mechkit_machines import Job, RoundedBids, Shop, random_shop

import mechkit
from mechkit.testing import check_mechanism

AUCTIONS = [random_shop(Random(seed), 4) for seed in range(12)]
CLASSES = [1, 2, 4, 8, 16, 32, 64]
SEEN_BID = {
    "makespan": lambda bid: bid,
    "makespan-rounded": lambda bid: next((bound for bound in CLASSES if 1 <= bid <= bound), bid),
}


def length(loads, bids):
    return max(load * bid for load, bid in zip(loads, bids, strict=True))


def best_loads(sizes, bids):
    machines = range(len(bids))
    every = (
        [sum(size for size, at in zip(sizes, places, strict=True) if at == machine) for machine in machines]
        for places in product(machines, repeat=len(sizes))
    )
    return min(every, key=lambda loads: length(loads, bids))


def payment_by_integral(sizes, bids, machine, seen):
    """Return bid * w(bid) plus the integral of w from the bid upward, with w found by brute force."""

    def work(bid):
        return best_loads(sizes, [seen(each) for each in [*bids[:machine], bid, *bids[machine + 1 :]]])[
            machine
        ]

    # The workload can change only at a class's bound, or where this machine would end together with another.
    loads = {sum(chosen) for chosen in product(*((0, size) for size in sizes))} - {0}
    others = [seen(bid) for other, bid in enumerate(bids) if other != machine]
    ties = {Fraction(bid * theirs, own) for bid in others for theirs in loads for own in loads}
    own_bid = bids[machine]
    points = sorted({own_bid} | {point for point in ties | set(map(Fraction, CLASSES)) if point > own_bid})
    assert work(points[-1] + 1) == 0
    return own_bid * work(own_bid) + sum(
        (high - low) * work((low + high) / 2) for low, high in pairwise(points)
    )


@pytest.mark.parametrize("name", SEEN_BID)
@pytest.mark.parametrize("auction", AUCTIONS)
def test_payments_are_the_integral_of_the_workload(name, auction):
    sizes, bids = [job.size for job in auction.problem.jobs], list(auction.bids)
    expected = [payment_by_integral(sizes, bids, machine, SEEN_BID[name]) for machine in range(len(bids))]
    assert list(mechkit.run(name, auction).payments.values()) == expected


@pytest.mark.parametrize(("name", "ratio"), [("makespan", 1), ("makespan-rounded", 2)])
@pytest.mark.parametrize("auction", AUCTIONS)
def test_the_schedule_has_the_workloads_and_keeps_its_ratio(name, ratio, auction):
    outcome = mechkit.run(name, auction, payments=False)
    jobs = auction.problem.jobs
    loads = [
        sum(job.size for job in jobs if outcome.solution[job.name] == agent.id) for agent in auction.agents
    ]
    assert loads == list(outcome.workloads.values())
    least = length(best_loads([job.size for job in jobs], auction.bids), auction.bids)
    assert length(loads, auction.bids) <= ratio * least


@pytest.mark.parametrize("name", SEEN_BID)
def test_the_mechanism_is_truthful(name):
    check_mechanism(name, budget=0.5)  # only a quick guard: audit a new rule with the default budget


@pytest.mark.parametrize("name", SEEN_BID)
def test_the_check_passes_where_it_could_fail(name):
    report = mechkit.audit(name, budget=0.3, seed=1)
    assert report.findings["short-makespan"].status == "passed"  # and so not "vacuous"


def test_the_check_alone_fails_on_long_schedules():
    shop = Shop(("", "", ""), tuple(Job(name, 1) for name in "xyz"))
    report = mechkit.audit(all_on_one, mechkit.Auction(shop, [2, 2, 2]), seed=0)
    assert [finding.check for finding in report.failures] == ["short-makespan"]


def test_the_check_leaves_other_problems_alone():
    assert "short-makespan" not in mechkit.audit("second-price", {"a": 3, "b": 2, "c": 1}).findings


def test_rounding_leaves_bids_outside_the_classes():
    operator = RoundedBids([all_on_one], classes=(2, 4))
    assert [operator.rounded(Fraction(bid)) for bid in range(6)] == [0, 1, 2, 4, 4, 5]
