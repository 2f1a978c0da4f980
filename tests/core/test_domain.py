"""The bids that a stage can take."""

from fractions import Fraction

import pytest
from scipy import stats

import mechkit
from mechkit import Auction, Domain

DOMAINS = [Domain(low=1), Domain(high=40), Domain(step=0.5), Domain(low=1, high=40, step=0.25)]


def few_bids(rng, size):
    return Auction(None, [rng.randint(1, 20) for _ in range(size)])


def best_two(sign, domain, seen):
    def rule(problem, bids):
        seen.update(Fraction(bid) for bid in bids if type(bid) is Fraction)
        return set(sorted(range(len(bids)), key=lambda agent: sign * bids[agent])[:2])

    return mechkit.first_stage(rule, domain=domain, generator=few_bids)


@pytest.mark.parametrize("domain", DOMAINS, ids=repr)
@pytest.mark.parametrize("selling", [False, True])
def test_no_bid_outside_it_is_tried(domain, selling):
    seen = set()
    mechanism = mechkit.compose(best_two(-1 if selling else 1, domain, seen), selling=selling)
    step = domain.step or 0  # a price is the worst bid that still wins, and a later agent loses a tie
    for oracles in ((), "search"):
        outcome = mechkit.run(mechanism, Auction(None, [3, 9, 5.5, 12]), oracles=oracles)
        assert list(outcome.payments.values()) == (
            [0, 5.5, 0, 5.5 + step] if selling else [9, 0, 9 - step, 0]
        )
    assert outcome.curve("1")(0) == (0 if selling else 1)
    assert mechkit.audit(mechanism, budget=0.3).passed
    assert len(seen) > 20
    assert [bid for bid in seen if bid not in domain] == []


@pytest.mark.parametrize("bid", [0.5, 41, 2.1])
def test_a_real_bid_outside_it_is_refused(bid):
    mechanism = mechkit.compose(best_two(1, DOMAINS[-1], set()))
    with pytest.raises(mechkit.InputError, match=rf"agent 'b': the bid {bid} is outside.*low=1, high=40"):
        mechkit.run(mechanism, Auction(None, {"a": 3, "b": bid}))


@pytest.mark.parametrize(
    ("selling", "reserve", "price"),
    [(False, None, 40), (False, 30, 30), (False, 50, 40), (True, None, 1), (True, 2, 2)],
)
def test_its_far_end_is_a_reserve(selling, reserve, price):
    mechanism = mechkit.compose(best_two(-1 if selling else 1, DOMAINS[-1], set()), selling=selling)
    assert (
        list(mechkit.run(mechanism, Auction(None, [3, 9]), reserve=reserve).payments.values()) == [price] * 2
    )


@pytest.mark.parametrize(
    "given", [{"low": 5, "high": 4}, {"step": 0}, {"high": -1}, {"low": 1, "high": 2, "step": 5}]
)
def test_a_domain_without_bids_is_refused(given):
    with pytest.raises(mechkit.InputError, match=r"domain|holds no bid"):
        Domain(**given)


def test_the_domain_of_a_second_stage_or_of_a_part_binds_the_whole():
    seen = set()
    first, link = best_two(1, Domain(), seen), mechkit.create_instance(lambda problem, solution: None)
    everyone = mechkit.second_stage(lambda instance, bids: range(len(bids)), domain=Domain(high=15))
    outcome = mechkit.run(mechkit.compose(first, link, everyone), Auction(None, [3, 9, 5]))
    assert list(outcome.payments.values()) == [24, 15, 24]
    added = mechkit.sum_of([first, best_two(1, Domain(high=15), seen)])
    assert list(mechkit.run(added, Auction(None, [3, 9])).payments.values()) == [30, 30]
    assert max(seen) == 15


def myerson(priors, bids):
    virtual = [
        float(bid) - prior.sf(float(bid)) / prior.pdf(float(bid))
        for bid, prior in zip(bids, priors, strict=True)
    ]
    return {virtual.index(max(virtual))} if max(virtual) > 0 else set()


@pytest.mark.parametrize("oracles", [(), "search"])
def test_a_buyer_is_priced_without_a_bid_above_its_own(oracles):
    """Virtual values under these priors are the bid less 1, and the bid less 2."""
    auction = Auction([stats.expon(scale=1), stats.expon(scale=2)], [3, 3.5])

    def checked(priors, bids):
        assert all(bid <= own for bid, own in zip(bids, auction.bids, strict=True))
        return myerson(priors, bids)

    outcome = mechkit.run(
        mechkit.compose(mechkit.first_stage(checked), selling=True), auction, oracles=oracles
    )
    assert list(outcome.payments.values()) == [2.5, 0]


def by_value_for_money(values, bids):
    return {max(range(len(bids)), key=lambda agent: values[agent] / bids[agent])}


def valued(rng, size):
    return Auction([rng.randint(1, 9) for _ in range(size)], [rng.randint(1, 20) for _ in range(size)])


def test_a_crash_at_an_extreme_bid_is_reported_at_the_users_line_with_a_domain_that_passes():
    report = mechkit.audit(
        mechkit.compose(mechkit.first_stage(by_value_for_money, generator=valued)), budget=0.5
    )
    (failure,) = report.failures
    assert failure.check == "runs"
    line = by_value_for_money.__code__.co_firstlineno + 1
    assert f"test_domain.py, line {line})" in failure.witness.fault.text
    assert "domain=mechkit.Domain(low=1)" in failure.witness.fault.text
    mended = mechkit.first_stage(by_value_for_money, generator=valued, domain=Domain(low=1))
    assert mechkit.audit(mechkit.compose(mended), budget=0.5).passed


def test_a_run_that_crashes_at_a_trial_bid_names_a_domain():
    def small_only(problem, bids):
        return [1, 0, 0] if bids[0] < 1000 else 1 / 0

    with pytest.raises(mechkit.ContractError, match=r"at the trial bid.*test_domain.py, line.*Domain\(high="):
        mechkit.run(mechkit.compose(mechkit.first_stage(small_only)), Auction(None, [3, 9, 5]))
