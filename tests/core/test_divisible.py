"""Workloads that are not whole: in steps, which are priced exactly, and smooth, which are integrated."""

import math
from fractions import Fraction
from random import Random

import pytest

import mechkit
from mechkit import UNBOUNDED, Auction, Domain

ALLOWED = Fraction(1, 10**6)


def smooth(function, selling=True, **options):
    return mechkit.compose(mechkit.first_stage(function, continuous=True, **options), selling=selling)


def share(problem, bids):
    return [bid / (sum(bids) or 1) for bid in bids]


def price_of_a_share(bid, others):
    return others * (math.log1p(bid / others) - bid / (bid + others))


def slots(rates, bids):
    return dict(zip(sorted(range(len(bids)), key=lambda agent: -bids[agent]), rates, strict=False))


SLOTS = mechkit.compose(mechkit.first_stage(slots, divisible=True), selling=True)
CLICKS = Auction([0.3, 0.2, 0.1], [4, 10, 2, 7])


def assert_paid(award, wanted):
    assert 0 < award.payment_error <= ALLOWED
    assert abs(award.payment - Fraction(wanted)) <= award.payment_error


def test_a_float_counts_as_it_prints_and_the_payments_are_exact():
    outcome = mechkit.run(SLOTS, CLICKS)
    assert list(outcome.workloads.values()) == [Fraction(1, 10), Fraction(3, 10), 0, Fraction(1, 5)]
    assert list(outcome.payments.values()) == [Fraction("0.2"), Fraction("1.3"), 0, Fraction("0.6")]
    assert not any(award.payment_error for award in outcome.awards)


def test_an_undeclared_fraction_is_refused_with_both_options():
    with pytest.raises(
        mechkit.ContractError, match=r"is 0\.3, not a natural.*divisible=True.*continuous=True"
    ):
        mechkit.run(mechkit.compose(mechkit.first_stage(slots), selling=True), CLICKS)


def test_a_smooth_stage_declared_divisible_is_told_so():
    mechanism = mechkit.compose(mechkit.first_stage(share, divisible=True), selling=True)
    with pytest.raises(mechkit.ContractError, match="continuous=True"):
        mechkit.run(mechanism, Auction(None, [3, 5]))


@pytest.mark.parametrize("kind", ["divisible", "continuous"])
def test_a_second_stage_is_refused_with_the_reason(kind):
    first, link = (
        mechkit.first_stage(slots, **{kind: True}),
        mechkit.create_instance(lambda problem, found: None),
    )
    for before in (first, mechkit.sum_of([first]), mechkit.lottery([first, first])):
        with pytest.raises(mechkit.InputError, match=r"not whole, so Theorem 3\.2 does not cover"):
            mechkit.compose(before, link, mechkit.second_stage(lambda instance, bids: []))


@pytest.mark.parametrize("bids", [[3, 5, 2], [1, 1000], [0.01, 0.02], [123456.78, 5, 99999], [7, 0, 7]])
@pytest.mark.parametrize("number", [Fraction, float])
def test_the_proportional_share_pays_its_closed_form_in_few_solves(bids, number):
    solves = []

    def counted(problem, seen):
        solves.append(seen)
        return share(problem, list(map(number, seen)))

    outcome = mechkit.run(smooth(counted), Auction(None, bids))
    assert len(solves) <= 300 * len(bids)
    for bid, award in zip(bids, outcome.awards, strict=True):
        if bid:
            assert_paid(award, price_of_a_share(bid, sum(bids) - bid))
        else:
            assert award.payment == 0


@pytest.mark.parametrize("seed", range(12))
def test_jumps_and_kinks_anywhere_are_found(seed):
    rng = Random(seed)
    jumps = [(rng.choice([rng.uniform(0, 9), 9 - 10 ** -rng.randint(1, 4)]), rng.random()) for _ in range(3)]
    kink = rng.uniform(0, 9)

    def workload(bid):
        return min(bid, kink) / 10 + sum(height for at, height in jumps if bid > at)

    (award,) = mechkit.run(smooth(lambda _, bids: [workload(float(bids[0]))]), Auction(None, [9])).awards
    assert_paid(award, kink**2 / 20 + sum(at * height for at, height in jumps))


@pytest.mark.parametrize(
    ("workload", "area"),
    [
        (lambda bid: 1 / (1 + bid) ** 2, 1 / 3),
        (lambda bid: math.exp(-bid), math.exp(-2)),
        (lambda bid: max(0, 5 - bid), 4.5),
        (lambda bid: (1 + bid) ** -1.5, 2 / math.sqrt(3)),
    ],
)
def test_a_tail_that_converges_is_paid(workload, area):
    mechanism = smooth(lambda _, bids: [workload(float(bids[0]))], selling=False)
    assert_paid(mechkit.run(mechanism, Auction(None, [2])).awards[0], 2 * workload(2) + area)


@pytest.mark.parametrize("workload", [lambda bid: 1 / (1 + bid), lambda bid: 0.1 + math.exp(-bid)])
def test_a_tail_that_does_not_is_a_monopolists(workload):
    mechanism = smooth(lambda _, bids: [workload(float(bids[0]))], selling=False)
    assert mechkit.run(mechanism, Auction(None, [2])).awards[0].payment == UNBOUNDED


def test_a_reserve_or_a_domain_ends_the_integral():
    def fading(problem, bids):
        return [1 / (1 + bids[0])]

    for domain, reserve in ((Domain(), 9), (Domain(high=9), None), (Domain(high=9), 50)):
        outcome = mechkit.run(smooth(fading, False, domain=domain), Auction(None, [2]), reserve=reserve)
        assert_paid(outcome.awards[0], 2 / 3 + math.log(10 / 3))


def test_a_floor_is_charged():
    award = mechkit.run(smooth(share), Auction(None, [3, 5]), reserve=1).awards[0]
    assert_paid(award, price_of_a_share(3, 5) - price_of_a_share(1, 5) + 1 / 6)


def test_a_smooth_workload_that_goes_the_wrong_way_is_refused():
    with pytest.raises(mechkit.ContractError, match="rises with the bid"):
        mechkit.run(smooth(share, selling=False), Auction(None, [3, 5]), reserve=10)


def test_operators_take_both_kinds():
    parts, bids = (smooth(share), SLOTS), [4, 10, 2, 7]
    wanted = [price_of_a_share(bid, 23 - bid) for bid in bids], [0.2, 1.3, 0, 0.6]
    added = mechkit.run(mechkit.sum_of(zip(parts, (0.5, 2), strict=True)), CLICKS)
    drawn = mechkit.run(mechkit.lottery(parts), CLICKS, seed=1)
    for at, (one, other) in enumerate(zip(*wanted, strict=True)):
        assert_paid(added.awards[at], one / 2 + 2 * other)
        assert abs(drawn.awards[at].expected_payment - (one + other) / 2) <= ALLOWED


def test_a_switch_between_divisible_stages_pays_as_vcg():
    def optimal(rates):
        stage = mechkit.first_stage(lambda _, bids: slots(rates, bids), divisible=True, minimises_cost=True)
        return mechkit.compose(stage, selling=True)

    def best(bids):
        first, second = sorted(bids, reverse=True)[:2]
        return max(Fraction("0.5") * first, Fraction("0.3") * (first + second))

    outcome = mechkit.run(mechkit.switch(optimal([0.5]), optimal([0.3, 0.3])), CLICKS)
    bids = list(CLICKS.bids)
    for at, award in enumerate(outcome.awards):
        assert (
            award.payment == best([*bids[:at], 0, *bids[at + 1 :]]) - best(bids) + bids[at] * award.workload
        )


@pytest.mark.parametrize("mechanism", [SLOTS, smooth(share)])
def test_outcomes_are_stored_resumed_explained_and_drawn(mechanism, tmp_path):
    outcome = mechkit.run(mechanism, CLICKS, checkpoint=tmp_path / "progress", output=tmp_path / "out.json")
    assert mechkit.run(mechanism, CLICKS, checkpoint=tmp_path / "progress") == outcome
    loaded = mechkit.load(tmp_path / "out.json")
    for award, again in zip(outcome.awards, loaded.awards, strict=True):
        assert (award.workload, award.payment) == (again.workload, again.payment)
        assert award.payment_error == again.payment_error
    assert str(loaded) == str(outcome)
    assert f"{float(outcome.payments['2']):.9f}"[:3] in outcome.explain("2")
    curve = outcome.curve("2")
    assert curve(5) == mechanism.first(CLICKS.problem, CLICKS.bids.replace(1, 5)).workloads[1]
    assert curve.plot().lines or curve.plot().patches
    assert "<svg" in curve._repr_html_()


def test_the_audit_takes_both_kinds_and_finds_a_dip():
    def dipping(problem, bids):
        return [
            work / (2 if 4 < bid < 6 else 1) for work, bid in zip(share(problem, bids), bids, strict=True)
        ]

    assert mechkit.audit(SLOTS, CLICKS).passed
    assert mechkit.audit(smooth(share), CLICKS).passed
    assert [each.check for each in mechkit.audit(smooth(dipping), CLICKS).failures] == ["monotone"]
