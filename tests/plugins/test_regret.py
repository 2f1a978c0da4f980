"""`mechkit.regret`, against worked examples and a grid of lies."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import Agent, Auction, InputError
from tests.support import ROOT, SAMPLE


def next_bid(claim):
    bids = claim.market.bids
    ranking = sorted(range(len(bids)), key=lambda agent: -bids[agent])
    below = ranking[ranking.index(claim.agent) + 1 :]
    return claim.workload * bids[below[0]] if below else 0


def test_the_generalised_second_price_auction():
    found = mechkit.regret("positions", Auction({"rates": [0.3, 0.2]}, [10, 9, 2]), payment_rule=next_bid)
    assert (found[1].gain, found[1].exact, found[1].attained) == (Fraction(13, 10), True, True)
    assert 2 < found[1].bid < 9
    assert found[2].gain == found[3].gain == 0


def test_a_supremum_is_attained_only_if_the_tie_is_won():
    assert mechkit.regret("first-price", {"a": 10, "b": 7})["a"].attained
    found = mechkit.regret("first-price", {"b": 7, "a": 10})
    assert (found["a"].bid, found["a"].gain, found["a"].exact, found["a"].attained) == (7, 3, True, False)
    assert str(found).splitlines()[1:] == [
        "b      7         none found    at least 0  0, by the samples",
        "a      10        just above 7  3           0",
    ]


@pytest.mark.parametrize(
    ("mechanism", "source", "options"),
    [
        ("second-price", {"a": 10, "b": 7, "c": 2}, {"reserve": 3}),
        ("merit-order", ROOT / "examples/markets/plants.csv", {"settings": {"demand": 100}, "reserve": 500}),
        ("trade-reduction", Auction({"side": ["buy", "buy", "sell", "sell"]}, [9, 7, 2, 4]), {}),
        ("mcpp", SAMPLE, {"reserve": 1000, "agents": ["wharf", "towpath"]}),
    ],
)
def test_truthful_mechanisms_leave_no_regret(mechanism, source, options):
    found = mechkit.regret(mechanism, source, **options)
    assert {(each.gain, each.exact, each.error) for each in found.values()} == {(0, True, 0)}


@pytest.mark.parametrize("rule", ["pay-as-bid", "last-accepted", "uniform-price"])
@pytest.mark.parametrize(
    ("mechanism", "problem", "options"),
    [
        ("second-price", {}, {"reserve": 2, "settings": {"units": 2}}),
        ("merit-order", {"capacity": [2, 1, 2, 1]}, {"reserve": 8, "settings": {"demand": 3}}),
        ("double-vcg", {"side": ["buy", "sell", "buy", "sell"], "quantity": [2, 1, 1, 2]}, {}),
    ],
)
@settings(max_examples=5, derandomize=True, deadline=None)
@given(bids=st.lists(st.integers(0, 8), min_size=4, max_size=4), at=st.integers(0, 3))
def test_it_agrees_with_a_grid_of_lies(mechanism, problem, options, rule, bids, at):
    def kept(bid):
        auction = Auction(problem, [*bids[:at], bid, *bids[at + 1 :]])
        award = mechkit.run(mechanism, auction, payment_rule=rule, **options).awards[at]
        return (award.payment - bids[at] * award.workload) * (-1 if award.selling else 1)

    found = mechkit.regret(mechanism, Auction(problem, bids), payment_rule=rule, agents=[at + 1], **options)
    best, near = found[at + 1], Fraction(1, 1000)
    grid = [whole + offset for whole in range(9) for offset in (-near, 0, near, Fraction(1, 2))]
    gain = max(kept(bid) for bid in grid if 0 <= bid <= 8) - kept(bids[at])
    assert gain <= best.gain <= gain + 2 * near
    assert best.exact == (best.gain > 0)
    assert best.error == 0
    if best.attained:
        assert kept(best.bid) - kept(bids[at]) == best.gain


def test_a_domain_limits_the_lies():
    @mechkit.first_stage(domain=mechkit.Domain(low=2, high=20, step=2))
    def highest(problem, bids):
        return {max(range(len(bids)), key=bids.__getitem__)}

    sale = mechkit.compose(highest, selling=True, payment_rule="pay-as-bid")
    best = mechkit.regret(sale, Auction(None, [6, 14]))[2]
    assert (best.bid, best.gain, best.exact, best.attained) == (8, 6, True, True)


def test_a_payment_that_is_not_linear_gives_a_lower_bound():
    def curved(claim):
        return claim.workload * (1 + (claim.bid - 8) ** 2)

    best = mechkit.regret("second-price", {"a": 10, "b": 3}, payment_rule=curved)["a"]
    assert not best.exact
    assert 3.9 < best.gain <= 4
    assert best.error == mechkit.UNBOUNDED  # the payment turns between two samples


def test_a_narrow_rebate_is_not_declared_absent():
    def rebate(claim):
        return claim.workload * (2 if Fraction("4.01") < claim.bid < Fraction("4.02") else 3)

    assert not mechkit.regret("second-price", {"a": 10, "b": 3}, payment_rule=rebate)["a"].exact


@pytest.mark.slow
def test_a_continuous_workload_gives_a_lower_bound():
    @mechkit.first_stage(continuous=True)
    def shares(problem, bids):
        return [(1 + bid) / (len(bids) + sum(bids)) for bid in bids]

    sale = mechkit.compose(shares, selling=True, payment_rule="pay-as-bid")
    best = mechkit.regret(sale, Auction(None, [7, 0]), agents=[1])[1]
    assert not best.exact
    assert 3.9 < best.gain <= 4  # (7 - bid)(1 + bid) / (2 + bid) is largest at 1
    assert 4 <= best.gain + best.error < 4.5


def test_a_seller_without_competition_gains_without_limit():
    market, options = Auction({"capacity": [2, 2]}, [1, 2]), {"settings": {"demand": 3}}
    assert mechkit.regret("merit-order-pay-as-bid", market, **options)[1].gain == mechkit.UNBOUNDED
    with pytest.raises(InputError, match="unbounded"):
        mechkit.regret("merit-order", market, **options)


@pytest.mark.parametrize(
    ("agents", "options", "named"),
    [
        ([3, 4], {"by_owner": True}, "by_owner"),
        ([3, 4], {"lots": "hour"}, "lots"),
        ([3, 4], {"payments": False}, "needs payments"),
        ([Agent("a", 3, owner="x", rivals={"y": 2}), Agent("b", 1)], {}, "rival offers"),
    ],
)
def test_it_refuses_by_name(agents, options, named):
    with pytest.raises(InputError, match=named):
        mechkit.regret("second-price", Auction({}, agents), **options)


def test_the_lies_give_no_notices(caplog):
    mechkit.regret("first-price", {"a": 10, "b": 7}, reserve=5)
    assert not caplog.records


def test_a_payment_with_a_far_cap_has_no_unbounded_regret():
    def capped(claim):
        return claim.workload * min(claim.bid, 10**7)

    sole = mechkit.compose(mechkit.first_stage(lambda problem, bids: {0}))
    found = mechkit.regret(sole, {"a": 1}, payment_rule=capped)["a"]
    assert (found.gain, found.exact, found.error) == (10**7 - 1, False, mechkit.UNBOUNDED)


def best_bid(problem, bids):
    return {(max if problem == "sale" else min)(range(len(bids)), key=bids.__getitem__)}


def best_root(problem, bids):
    return best_bid(problem, [math.sqrt(bid) for bid in bids])


def squared(claim):
    return claim.workload * claim.bid**2 / 10


def in_floats(claim):
    return claim.workload * math.sqrt(claim.bid)


@pytest.mark.parametrize(
    ("stage", "rule", "problem", "bids", "truly", "largest_error"),
    [
        # The liar is second, so it loses a tie, and does best just short of the other's bid.
        (best_bid, squared, "sale", [3, 10], Fraction(100 - 9, 10), 1e-4),
        (best_bid, squared, "tender", [9, 4], Fraction(81 - 16, 10), 1e-4),
        (best_bid, in_floats, "sale", [4, 9], 1, 1e-4),
        (best_bid, in_floats, "tender", [9, 1], 2, 1e-4),
        (best_root, "pay-as-bid", "sale", [3, 10], 7, 1e-4),
        (best_root, "pay-as-bid", "tender", [9, 4], 5, 1e-4),
        (best_root, squared, "sale", [3, 10], Fraction(100 - 9, 10), 1),
        (best_root, None, "sale", [3, 10], 0, 1e-4),
        (best_root, None, "tender", [9, 4], 0, 1e-4),
    ],
)
def test_the_error_covers_the_true_regret(stage, rule, problem, bids, truly, largest_error):
    mechanism = mechkit.compose(mechkit.first_stage(stage), selling=problem == "sale")
    best = mechkit.regret(mechanism, Auction(problem, bids), payment_rule=rule, agents=[2])[2]
    assert not best.exact
    assert 0 < best.error < largest_error
    assert best.gain <= truly <= best.gain + best.error + Fraction(1, 10**20)  # a lie has 30 decimals


@pytest.mark.slow
def test_the_error_covers_a_sellers_regret_on_a_continuous_share():
    @mechkit.first_stage(continuous=True)
    def shares(problem, bids):
        return [max(0, 1 - bid / 10) for bid in bids]

    tender = mechkit.compose(shares, payment_rule="pay-as-bid")
    best = mechkit.regret(tender, Auction(None, [1]), reserve=9)[1]
    assert best.gain <= Fraction(81, 40) <= best.gain + best.error < 3  # (bid - 1)(1 - bid / 10), at 5.5


def test_a_payment_that_keeps_rising_has_no_bound():
    sole = mechkit.compose(mechkit.first_stage(lambda problem, bids: {0}))
    found = mechkit.regret(sole, {"a": 1}, payment_rule=in_floats)
    assert found["a"].error == mechkit.UNBOUNDED
    assert str(found).endswith("unbounded")


@pytest.mark.parametrize("bids", [[9, 7, 3, 2, 4, 8], [8, 8, 5, 1, 5, 6]])
@pytest.mark.parametrize("mechanism", ["double-uniform", "mcafee"])
def test_a_two_sided_market_agrees_with_a_grid_of_lies(mechanism, bids):
    problem, near = {"side": ["buy"] * 3 + ["sell"] * 3}, Fraction(1, 1000)

    def kept(at, bid):
        auction = Auction(problem, [*bids[:at], bid, *bids[at + 1 :]])
        award = mechkit.run(mechanism, auction, agents=[at + 1]).awards[at]
        return (award.payment - bids[at] * award.workload) * (-1 if at < 3 else 1)

    found = mechkit.regret(mechanism, Auction(problem, bids))
    grid = [0, *(whole + offset for whole in range(1, 11) for offset in (-near, 0, near))]
    for at, best in enumerate(found.values()):
        gain = max(kept(at, bid) for bid in grid) - kept(at, bids[at])
        assert gain <= best.gain <= gain + near
        assert best.error == 0
    assert any(best.gain for best in found.values()) == (mechanism == "double-uniform")
