"""Exact thresholds from plain code, against Lemma 3.4's and against running the stage again."""

import math
import random
from collections import Counter
from fractions import Fraction
from random import Random

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import Auction, Bids, generate
from mechkit.core.tracing.interval import UntraceableError, interval_above
from mechkit_gtsp import mst
from tests.core import stages
from tests.support import BACKENDS, MECHANISMS, networks, workload_at


def alone(function, **options):
    return mechkit.compose(mechkit.first_stage(function, **options))


def counting(function, calls):
    return alone(lambda problem, bids: calls.append(1) or function(problem, bids))


def assert_exact(mechanism, auction, outcome):
    hair = Fraction(1, 10**40)
    for agent, award in enumerate(outcome.awards):
        curve = award.curve
        assert curve.tolerance == 0
        for at, before, after in zip(curve.thresholds, curve.workloads, curve.workloads[1:], strict=False):
            sides = [max(at - hair, award.agent.bid), at + hair]
            assert [workload_at(mechanism, auction, agent, bid, precision=60) for bid in sides] == [
                before,
                after,
            ]


def test_set_cover_takes_few_solves_and_has_no_error():
    auction, calls = stages.random_sets(Random(0), 2000, elements=60), []
    outcome = mechkit.run(counting(stages.lazy_set_cover, calls), auction, jobs=1)
    thresholds = sum(len(award.curve.thresholds) for award in outcome.awards)
    assert thresholds > 10
    assert len(calls) <= 15 * thresholds
    assert outcome.oracles == ("trace",)
    assert_exact(alone(stages.lazy_set_cover), auction, outcome)


@pytest.mark.parametrize("function", [stages.set_cover, stages.by_density])
@given(seed=st.integers(0, 999))
def test_thresholds_are_where_running_again_puts_them(function, seed):
    auction = stages.random_sets(Random(seed), 7)
    assert_exact(alone(function), auction, mechkit.run(alone(function), auction))


@pytest.mark.parametrize(
    "function", [stages.kruskal, stages.dijkstra, stages.cut, stages.matching, stages.own_tie_rule]
)
@settings(max_examples=25)
@given(auction=networks("gtsp").filter(lambda auction: len(auction.problem.vertices) > 1))
def test_networkx_is_traced_to_what_newton_finds(function, auction):
    traced, newton = (mechkit.run(alone(function, minimises_cost=claim), auction) for claim in (False, True))
    assert (traced.oracles, traced.awards) == (("trace",), newton.awards)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("mechanism", MECHANISMS)
@settings(max_examples=20)
@given(data=st.data())
def test_both_stages_are_traced_through_the_backend(mechanism, backend, data):
    auction = data.draw(networks(mechanism))
    traced, usual = (mechkit.run(mechanism, auction, backend=backend, oracles=each) for each in ("trace", ()))
    assert (traced.oracles, traced.awards) == (("trace", "trace"), usual.awards)


EXPRESSIONS = [
    lambda x, y: 3 * x - y < 7,
    lambda x, y: abs(y - x) <= Fraction(1, 2),
    lambda x, y: 7.1 < x < 7.4,
    lambda x, y: (y + 1) / (x + 1) > 2,
    lambda x, y: (x + 2) / (3 * x + 1) > y / 9,
    lambda x, y: 1 / (1 + 2 / (x + 1)) < y / 9,
    lambda x, y: (math.floor(x), math.ceil(x / 2), int(y - x), round(x), round(x, 1), x // 3, 20 // (x + 1)),
    lambda x, y: x % 2 < 1 and divmod(x, 3)[0],
    lambda x, y: (x == y, x != y, bool(x), min(x + math.inf, math.inf), math.isnan(x), x * np.int64(2) > 5),
    lambda x, y: (isinstance(x, Fraction), isinstance(x, int), x - x, [x] == [None]),
]


@pytest.mark.parametrize("expression", EXPRESSIONS)
@given(at=st.fractions(0, 12, max_denominator=10), other=st.fractions(0, 9, max_denominator=4))
def test_a_stretch_holds_what_plain_bids_give(expression, at, other):
    stretch = interval_above(lambda bids: expression(*bids), Bids.of([0, other]), 0, at)
    assert stretch.low <= at < stretch.high
    width = min(stretch.high - stretch.low, 10**6)
    for share in (Fraction(1, 10**9), Fraction(1, 3), 1 - Fraction(1, 10**9)):
        assert expression(stretch.low + share * width, other) == stretch.result


# From Python 3.13, one instruction may load the local `ask` and also store or load the name before it.
ON_ONE_LINE = [
    "z = bids[0]; return {ask}(z)",
    "return [{ask}(z) for z in bids][0]",
    "return (bids, {ask}(bids[0]))[1]",
]


def one_liner(line, ask):
    names = {"math": math}
    exec(f"def solve(bids, {ask}=math.{ask}):\n    {line.format(ask=ask)}", names)
    return names["solve"]


@pytest.mark.parametrize("line", ON_ONE_LINE)
@pytest.mark.parametrize("ask", ["isnan", "isinf", "isfinite"])
def test_asking_if_a_bid_is_finite_is_traced_wherever_the_call_stands(line, ask):
    stretch = interval_above(one_liner(line, ask), Bids.of([1, 2]), 0, Fraction(1))
    assert (stretch.low, stretch.high, stretch.result) == (0, mechkit.UNBOUNDED, ask == "isfinite")


@pytest.mark.parametrize(
    "line",
    [*ON_ONE_LINE, "isnan = {ask}; return {ask}(bids[0])", "isnan = 0; return isnan, {ask}(bids[0])"],
)
def test_another_function_in_the_same_place_is_an_escape(line):
    with pytest.raises(UntraceableError, match="floats"):
        interval_above(one_liner(line, "sqrt"), Bids.of([1, 2]), 0, Fraction(1))


def swallowing(bids):
    try:
        return float(bids[0])
    except BaseException:
        return 0


@pytest.mark.parametrize(
    ("solve", "how"),
    [
        (lambda bids: float(bids[0]), "floats"),
        (lambda bids: math.sqrt(bids[0]), "floats"),
        (lambda bids: math.isnan(math.sqrt(bids[0])), "floats"),
        (lambda bids: bids[0] * 0.5, "float"),
        (lambda bids: bids.integers[0] / 2, "gives a float"),
        (lambda bids: np.array(bids.integers, float), "floats"),
        (lambda bids: {bids[0]}, "hashes"),
        (lambda bids: f"{bids[0]}", "text"),
        (lambda bids: bids[0] * bids[0], "by itself"),
        (lambda bids: bids[0].numerator, "numerator"),
        (lambda bids: bids.integers[0] // 10, "too fine"),
        (lambda bids: Fraction(bids.integers[0], 3), "TypeError"),
        (swallowing, "floats"),
    ],
)
def test_an_escape_is_seen(solve, how):
    with pytest.raises(UntraceableError, match=how):
        interval_above(solve, Bids.of([1, 2]), 0, Fraction(1))


def cheapest_two(key):
    return lambda problem, bids: set(sorted(range(len(bids)), key=lambda agent: key(bids, agent))[:2])


@pytest.mark.parametrize(
    "key",
    [
        lambda bids, agent: float(bids[agent]),
        lambda bids, agent: np.array(bids.integers, np.int64)[agent],
        lambda bids, agent: bids[agent].numerator * (bids.denominator // bids[agent].denominator),
        lambda bids, agent: bids[agent] if type(bids[agent]) is Fraction else bids[agent] / 2,
    ],
)
def test_a_stage_that_cannot_be_traced_says_why_once_and_is_priced_rightly(key, caplog):
    outcome = mechkit.run(alone(cheapest_two(key)), Auction(None, ["700.1", "800.3", "900.7", 1000]))
    assert list(outcome.payments.values()) == [Fraction("900.7")] * 2 + [0, 0]
    assert (outcome.oracles, caplog.text.count("cannot be traced, since it")) == (("search",), 1)


@pytest.mark.parametrize("rounding", [float, lambda bid: Fraction(bid.numerator, bid.denominator)])
@given(threshold=st.fractions(1, 1000, max_denominator=12), share=st.integers(1, 9))
def test_search_is_short_for_a_small_denominator(rounding, threshold, share):
    calls, auction = [], Auction(None, [math.floor(threshold * share / 10), 5])
    stage = counting(lambda problem, bids: [int(rounding(bids[0]) < threshold), 0], calls)
    assert mechkit.run(stage, auction, agents=["1"]).payments["1"] == threshold
    assert len(calls) <= 35


@given(st.lists(st.integers(1, 10**9), min_size=4, max_size=4))
def test_the_bound_on_a_float_stage_is_true(millionths):
    def weighted(problem, bids):
        return [int(float(bids[0]) * 0.7 + float(bids[1]) < float(bids[2]) + float(bids[3]) + 1700), 0, 0, 0]

    bids = [Fraction(each, 10**6) for each in millionths]
    award = mechkit.run(alone(weighted), Auction(None, bids)).award("1")
    assert (
        abs(award.payment - (bids[2] + bids[3] + 1700 - bids[1]) / Fraction("0.7"))
        <= award.payment_error
        < 1e-8
    )


def test_a_native_solver_is_priced_as_the_exact_one_is():
    auction = generate.bids(generate.streets(30), high=10**5)
    native, exact = (mechkit.run(each, auction, reserve=10**6) for each in (alone(stages.float_tree), "mst"))
    assert dict(native.payments) == dict(exact.payments)


def fragile(problem, bids):
    if max(bids) > 10**15:
        raise ValueError("too large")
    return {min(range(problem), key=lambda agent: float(bids[agent]))}


@pytest.mark.parametrize(("claim", "remedy"), [(False, "set a reserve"), (True, "max_workload")])
def test_modest_bids_come_first_and_a_failing_one_is_named(claim, remedy):
    mechanism = alone(fragile, minimises_cost=claim)
    assert mechkit.run(mechanism, Auction(2, [3, 8])).payments["1"] == 8
    with pytest.raises(mechkit.ContractError, match=rf"trial bid [\d.]+e\+\d+, .*too large.*{remedy}"):
        mechkit.run(mechanism, Auction(1, [3, 8]))


def test_the_remedies_work():
    for mechanism in (alone(fragile), alone(fragile, minimises_cost=True, max_workload=1)):
        assert mechkit.run(mechanism, Auction(1, [3, 8]), reserve=50).payments["1"] == 50


@pytest.mark.parametrize("claim", [False, True])
@pytest.mark.parametrize("shuffle", [random.shuffle, Random(1).shuffle, np.random.shuffle])
def test_a_random_stage_is_named(shuffle, claim):
    def any_cheapest(problem, bids):
        agents = list(range(len(bids)))
        shuffle(agents)
        return set(sorted(agents, key=bids.__getitem__)[:3])

    mechanism, auction = alone(any_cheapest, minimises_cost=claim), Auction(None, [1] * 8)
    with pytest.raises(mechkit.ContractError, match=r"'any-cheapest' gave two answers .* random"):
        mechkit.run(mechanism, auction)
    assert [finding.check for finding in mechkit.audit(mechanism, auction).failures] == ["repeatable"]


def test_a_network_with_one_way_edges_is_exported_as_arcs():
    edges = [mechkit.Edge(0, 1, True), mechkit.Edge(1, 0), mechkit.Edge(1, 2)]
    network, bids = mechkit.Network("abc", edges), Bids.of([5, 3, 4])
    arcs = Counter({(0, 1, 0, 5), (1, 0, 1, 3), (0, 1, 1, 3), (1, 2, 2, 4), (2, 1, 2, 4)})
    plain = network.to_networkx(bids).edges(data=True)
    assert Counter((u, v, data["agent"], data["bid"]) for u, v, data in plain) == arcs
    assert (
        Counter((*edge.tuple, edge["agent"], edge["weight"]) for edge in network.to_igraph(bids).es) == arcs
    )
    assert network.to_networkx(bids, merge=min)[0][1]["agent"] == 1
    assert network.to_networkx(bids, merge=sum)[0][1]["bid"] == 8


def test_a_weighted_tree_needs_no_oracle():
    factors = [1 + edge % 3 for edge in range(99)]

    def weighted(network, bids):
        return mst(
            network, Bids(tuple(bid * factor for bid, factor in zip(bids.integers, factors, strict=False)))
        )

    mechanism = mechkit.compose(
        attrs.evolve(mst, function=weighted, minimises_cost=False), "odd-vertices", "path-matching"
    )
    auction = generate.streets(30)
    assert_exact(mechanism, auction, mechkit.run(mechanism, auction))


def test_a_loop_that_ends_for_every_plain_bid_ends_for_a_traced_one():
    @mechkit.first_stage
    def by_powers_of_two(problem, bids):
        def rounded(bid):
            power = Fraction(1024)
            while bid > 0 and power / 2 >= bid:
                power /= 2
            return power if bid > 0 else 0

        return {min(range(len(bids)), key=lambda agent: rounded(bids[agent]))}

    report = mechkit.audit(mechkit.compose(by_powers_of_two), {"a": 1, "b": 3}, checks="monotone".__eq__)
    assert report.passed
    assert "ever nearer amounts" in report.untraced
