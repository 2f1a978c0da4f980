"""Nesting, sums, switches and lotteries, against running them again."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import pytest

import mechkit
from mechkit import Auction, generate
from mechkit.testing import check_mechanism
from mechkit_tours import random_network
from tests.support import SAMPLE, integral


def market(rng, size):
    return Auction(None, [rng.randint(1, 9) for _ in range(size + 1)])


def cheapest(count, every=1, times=1, **options):
    def stage(problem, bids):
        return dict.fromkeys(
            sorted(range(0, len(bids), every), key=bids.tie_broken.__getitem__)[:count], times
        )

    name = f"cheapest-{count}-{every}-{times}"
    return mechkit.first_stage(
        stage, name=name, generator=market, **{"minimises_cost": True, "max_workload": times} | options
    )


@mechkit.create_instance
def idle(problem, solution):
    return [agent for agent, workload in enumerate(solution.workloads) if not workload]


@mechkit.second_stage
def one_more(candidates, bids):
    return sorted(candidates, key=bids.__getitem__)[:1]


@mechkit.first_stage(generator=market)
def of_a_random_three(problem, bids, rng):
    return {min(rng.sample(range(len(bids)), 3), key=bids.tie_broken.__getitem__)}


ONE, TWO, EVEN_TWICE = cheapest(1), cheapest(2), cheapest(1, every=2, times=2)
MADE = {
    "sum": mechkit.sum_of({ONE: 3, TWO: 1, mechkit.compose(ONE, idle, one_more): 2}),
    "nest": mechkit.compose(mechkit.sum_of([ONE, TWO]), idle, one_more),
    "cheaper": mechkit.switch(TWO, EVEN_TWICE),
    "lottery": mechkit.lottery({ONE: "1/3", mechkit.switch(TWO, EVEN_TWICE): "2/3"}),
    "rng": mechkit.sum_of([of_a_random_three, TWO]),
    "traced": mechkit.sum_of([cheapest(2, minimises_cost=False), ONE]),
}


@pytest.mark.parametrize("name", MADE)
def test_payments_are_the_integral_of_the_workload(name):
    for seed in range(8):
        auction = market(Random(seed), 5)
        outcome = mechkit.run(MADE[name], auction, reserve=12, seed=seed)
        assert outcome.oracles[0] == "from-parts"
        for agent, award in enumerate(outcome.awards):
            bid = award.agent.bid
            area = integral(MADE[name], auction, agent, bid, 12, Fraction(1, 2), seed=seed)
            assert (award.payment, award.payment_error) == (bid * award.workload + area, 0)


@pytest.mark.parametrize("name", MADE)
@pytest.mark.slow
def test_it_passes_the_audit(name):
    check_mechanism(MADE[name])


def test_the_parts_fast_oracles_still_serve():
    solves = []

    @mechkit.first_stage(minimises_cost=True)
    def spy(network, bids):
        solves.append(bids)
        return {}

    auction = generate.bids(generate.streets(60))
    both = mechkit.run(mechkit.sum_of({"gtsp": 2, "mst": 1, spy: 1}), auction, reserve=500)
    tour, tree = (mechkit.run(name, auction, reserve=500).payments for name in ("gtsp", "mst"))
    assert dict(both.payments) == {agent: 2 * tour[agent] + tree[agent] for agent in tour}
    assert (
        len(solves) < 20 < sum(map(bool, tour.values()))
    )  # a few to vet the stages, and none for each winner


def failed(mechanism):
    return {finding.check for finding in mechkit.audit(mechanism, budget=2, timed=False).failures}


def test_each_operators_own_hypothesis_is_checked():
    dearest = mechkit.first_stage(
        lambda problem, bids: {max(range(len(bids)), key=bids.__getitem__)}, generator=market
    )
    assert "parts-monotone" in failed(mechkit.sum_of([ONE, dearest]))
    assert "parts-monotone" in failed(mechkit.lottery({ONE: "999/1000", dearest: "1/1000"}))
    assert "switch-lemma" in failed(mechkit.switch(TWO, EVEN_TWICE, {TWO: 1, EVEN_TWICE: -1}))
    by_rate = mechkit.first_stage(
        lambda problem, bids: {min(range(3), key=lambda at: bids[at] * (at + 1))}, minimises_cost=True
    )
    assert "score-optimal" in failed(mechkit.switch(TWO, by_rate))
    assert "a1-stable" in failed(mechkit.compose("gtsp", "odd-vertices", "path-matching"))


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: mechkit.sum_of({"mst": 0.5}), "natural numbers"),
        (lambda: mechkit.sum_of([]), "expected a list"),
        (lambda: mechkit.switch("gtsp", "double-tree"), "'gtsp' does not declare minimises_cost"),
        (lambda: mechkit.lottery({"gtsp": 0.5, "mst": 0.6}), "add up to 1"),
        (lambda: mechkit.sum_of([mechkit.compose(ONE, selling=True), "mst"]), "mixes mechanisms that buy"),
        (lambda: mechkit.run("mcpp-lottery", SAMPLE, seed="x"), "whole number"),
    ],
)
def test_misuse_is_refused(make, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        make()


def test_a_fractional_workload_is_told_what_to_declare():
    with pytest.raises(mechkit.ContractError, match="divisible=True"):
        mechkit.run(
            mechkit.compose(mechkit.first_stage(lambda problem, bids: [0.5, 0.5])), Auction(None, [1, 2])
        )


def test_a_lottery_draws_by_its_chances_and_by_no_bid():
    def drawn(bids):
        runs = (mechkit.run(lottery, Auction(None, bids), seed=seed, payments=False) for seed in range(300))
        return [sum(outcome.workloads.values()) for outcome in runs]

    lottery = mechkit.lottery({ONE: "1/4", TWO: "3/4"})
    assert drawn([1, 2, 3]) == drawn([9, "0.5", 4])
    assert 55 < drawn([1, 2, 3]).count(1) < 95


def test_a_finite_lottery_gives_exact_means(tmp_path):
    lottery = mechkit.lottery({ONE: "1/3", mechkit.lottery([TWO, EVEN_TWICE]): "2/3"})
    for seed in range(4):
        outcome = mechkit.run(lottery, Auction(None, [1, 2, 5, 7]), seed=seed, output=tmp_path / "o.json")
        for each in (outcome, mechkit.load(tmp_path / "o.json")):
            assert (each.seed, each.expected_cost) == (seed, Fraction(1 + 3 + 2, 3))
            assert list(each.expected_payments.values()) == [Fraction(2 + 5 + 10, 3), Fraction(5, 3), 0, 0]
    assert mechkit.run(MADE["rng"], Auction(None, [1, 2, 5, 7])).expected_cost is None


def test_the_seed_reaches_every_command(cli, tmp_path):
    documents = [
        json.loads(cli("run", "mcpp-lottery", SAMPLE, "--seed", seed, "--json").stdout) for seed in range(6)
    ]
    costs = {each["cost"] for each in documents}
    assert [each["seed"] for each in documents] == list(range(6))
    assert {each["expected_cost"] for each in documents} == {sum(costs) / 2}
    assert "from the seed 0" in cli("run", "mcpp-lottery", SAMPLE).stderr
    assert "--seed has no effect" in cli("run", "mcpp", SAMPLE, "--seed", 1).stderr
    assert "seed 4" in cli("explain", "mcpp-lottery", SAMPLE, "high-street", "--seed", 4).stdout
    assert (
        "drew from the seed 2"
        in cli("compare", SAMPLE, "mcpp", "mcpp-lottery", "mcpp-switch", "--seed", 2).stdout
    )
    kept = ("run", "mcpp-lottery", SAMPLE, "--checkpoint", tmp_path / "kept", "--seed")
    fresh, first, resumed = cli("run", "mcpp-lottery", SAMPLE, "--seed", 1), cli(*kept, 1), cli(*kept, 1)
    assert (resumed.exit_code, "resuming from" in resumed.stderr) == (0, True)
    assert "Expected payments" in resumed.stdout
    assert fresh.stdout == first.stdout == resumed.stdout
    assert "other input or options" in cli(*kept, 2).stderr


@pytest.mark.parametrize("mechanism", ["mcpp-switch", "mcpp-lottery", MADE["rng"], MADE["nest"]])
def test_workers_give_the_same(mechanism):
    auction = random_network(Random(3), 14, one_way=0.6)
    with ThreadPoolExecutor(2) as executor:  # its jobs are pickled as a process's are
        assert mechkit.run(mechanism, auction, executor=executor, seed=5) == mechkit.run(
            mechanism, auction, seed=5
        )
