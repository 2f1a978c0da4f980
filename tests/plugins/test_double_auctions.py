"""The double auctions, against their textbook rules, VCG by brute force, the generic oracles and every lie."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import Auction
from mechkit.testing import check_mechanism

HALF = Fraction(1, 2)
TRUTHFUL = ["mcafee", "trade-reduction", "double-vcg"]
BIDS = st.integers(-3, 6).map(lambda halves: halves * HALF)
BOOK = {
    "side": ["buy"] * 4 + ["sell"] * 4,
    "bid": [12, 10, 8, 3, 2, 4, 5, 9],
    "quantity": [4, 2, 3, 5, 1, 2, 5, 4],
}


@st.composite
def books(draw, name="", most=5):
    """Orders of (side, bid, quantity) in mixed rows. Buyers bid a little more, so that most books trade."""
    quantities = st.just(1) if name == "mcafee" else st.sampled_from([1, 2, HALF, 3 * HALF, 0])
    buyers = draw(
        st.lists(st.tuples(st.just("buy"), BIDS.map(lambda bid: bid + 1), quantities), max_size=most)
    )
    sellers = draw(
        st.lists(st.tuples(st.just("sell"), BIDS, quantities), min_size=0 if buyers else 1, max_size=most)
    )
    return draw(st.permutations(buyers + sellers))


def auction_of(orders):
    sides, bids, quantities = map(list, zip(*orders, strict=True))
    return Auction({"side": sides, "quantity": quantities}, bids)


def results(outcome):
    return [(award.workload, award.payment) for award in outcome.awards]


def ranked_units(orders, unit):
    """Each side's units as (bid, row), from the best on, and the number of pairs that gain."""
    rows = [
        (side, bid, at) for at, (side, bid, amount) in enumerate(orders) for _ in range(int(amount / unit))
    ]
    buyers = sorted(((bid, at) for side, bid, at in rows if side == "buy"), key=lambda each: -each[0])
    sellers = sorted((bid, at) for side, bid, at in rows if side == "sell")
    return buyers, sellers, sum(buyer[0] >= seller[0] for buyer, seller in zip(buyers, sellers, strict=False))


def best_gains(orders):
    """By brute force over all amounts, in halves."""
    signs = [1 if side == "buy" else -1 for side, _, _ in orders]
    return HALF * max(
        sum(sign * count * bid for sign, count, (_, bid, _) in zip(signs, counts, orders, strict=True))
        for counts in product(*(range(int(2 * amount) + 1) for _, _, amount in orders))
        if not sum(sign * count for sign, count in zip(signs, counts, strict=True))
    )


@settings(max_examples=300)
@given(books("mcafee"))
def test_mcafee_follows_the_paper(orders):
    buyers, sellers, k = ranked_units(orders, 1)
    expected, surplus = [(0, 0)] * len(orders), 0
    mean = (buyers[k][0] + sellers[k][0]) / 2 if k < min(len(buyers), len(sellers)) else None
    if k and mean is not None and sellers[k - 1][0] <= mean <= buyers[k - 1][0]:
        for _, at in buyers[:k] + sellers[:k]:
            expected[at] = (1, mean)
    elif k:
        surplus = (k - 1) * (buyers[k - 1][0] - sellers[k - 1][0])
        for side in (buyers, sellers):
            for _, at in side[: k - 1]:
                expected[at] = (1, side[k - 1][0])
    outcome = mechkit.run("mcafee", auction_of(orders))
    assert results(outcome) == expected
    assert outcome.budget_surplus == surplus >= 0


@settings(max_examples=300)
@given(books(most=6))
def test_trade_reduction_trades_at_the_two_marginal_bids(orders):
    *sides, k = ranked_units(orders, HALF)
    expected = [(0, 0)] * len(orders)
    kept = [[at for _, at in side[:k] if at != side[k - 1][1]] for side in sides]
    for side, halves in zip(sides, kept, strict=True):
        for at in halves:
            amount = orders[at][2] * Fraction(min(map(len, kept)), len(halves))
            expected[at] = (amount, amount * side[k - 1][0])
    outcome = mechkit.run("trade-reduction", auction_of(orders))
    assert results(outcome) == expected
    assert outcome.budget_surplus >= 0


@settings(max_examples=100)
@given(books(most=3))
def test_double_vcg_leaves_each_trader_what_it_adds_to_the_gains(orders):
    outcome, best = mechkit.run("double-vcg", auction_of(orders)), best_gains(orders)
    assert outcome.gains_from_trade == best
    assert list(outcome.surpluses.values()) == [
        best - best_gains(orders[:at] + orders[at + 1 :]) for at in range(len(orders))
    ]
    assert outcome.budget_surplus <= 0


@settings(max_examples=200)
@given(books())
def test_double_uniform_trades_in_the_middle_of_the_prices_at_which_all_are_content(orders):
    outcome = mechkit.run("double-uniform", auction_of(orders))
    buyers, sellers, k = ranked_units(orders, HALF)
    traded = [sum(HALF for _, row in buyers[:k] + sellers[:k] if row == at) for at in range(len(orders))]

    def is_content(order, amount, price):
        side, bid, quantity = order
        gain = bid - price if side == "buy" else price - bid
        return gain * amount == max(0, gain * quantity)

    prices = [bid for _, bid, _ in orders if all(map(is_content, orders, traded, [bid] * len(orders)))]
    price = (min(prices) + max(prices)) / 2 if k else 0
    assert results(outcome) == [(amount, amount * price) for amount in traded]
    assert outcome.budget_surplus == 0
    assert outcome.not_truthful


def with_reserves(orders, data):
    """Give some buyers a floor, which may bar them, and some sellers a ceiling."""
    agents = []
    for at, (side, bid, _) in enumerate(orders):
        reserve = data.draw(st.none() | BIDS)
        if side == "sell" and reserve is not None:
            reserve = max(reserve, bid)
        agents.append(mechkit.Agent(str(at), bid, reserve=reserve, side=side))
    return Auction(auction_of(orders).problem, agents)


@pytest.mark.parametrize("name", TRUTHFUL)
@settings(max_examples=60)
@given(data=st.data())
def test_the_fast_oracle_gives_the_curves_of_the_generic_one(name, data):
    orders = data.draw(books(name))
    auction = with_reserves(orders, data) if data.draw(st.booleans()) else auction_of(orders)
    fast, generic = mechkit.run(name, auction), mechkit.run(name, auction, oracles="generic")
    assert (generic.oracles, generic.awards) == (("trace",), fast.awards)
    assert fast.oracles != generic.oracles
    assert [fast.curve(each) for each in fast.workloads] == [generic.curve(each) for each in fast.workloads]


@pytest.mark.parametrize("name", [*TRUTHFUL, "double-uniform"])
@settings(max_examples=100)
@given(data=st.data())
def test_reserves_keep_the_sides_level_and_only_help_the_budget(name, data):
    orders = data.draw(books(name))
    outcome = mechkit.run(name, with_reserves(orders, data))
    assert not sum(each.workload * (1 if each.agent.side == "buy" else -1) for each in outcome.awards)
    assert min(outcome.surpluses.values()) >= 0
    assert name == "double-vcg" or outcome.budget_surplus >= 0


@pytest.mark.parametrize("name", TRUTHFUL)
@settings(max_examples=40)
@given(data=st.data())
def test_amounts_are_monotone_and_no_lie_gains(name, data):
    """The lies are all the bids that tie with another, and those between them."""
    orders = data.draw(books(name))
    at = data.draw(st.sampled_from(range(len(orders))))
    side, truth, quantity = orders[at]
    sign, amounts, gains = 1 if side == "buy" else -1, [], {}
    for bid in (Fraction(quarters, 4) for quarters in range(-7, 18)):
        changed = [*orders[:at], (side, bid, quantity), *orders[at + 1 :]]
        amount, payment = results(mechkit.run(name, auction_of(changed)))[at]
        amounts.append(sign * amount)
        gains[bid] = sign * (truth * amount - payment)
    assert amounts == sorted(amounts)
    assert gains[truth] == max(gains.values()) >= 0


@pytest.mark.parametrize("name", TRUTHFUL)
def test_each_passes_the_audit(name):
    check_mechanism(name, budget=0.5)


def test_the_audit_refutes_the_single_price():
    assert [each.check for each in mechkit.audit("double-uniform", budget=0.5).failures] == ["truthful"]


def test_the_figures_of_pymarkets_first_order_book():
    """Its tests give the trades of Huang's auction, the greatest gains, and the volume and price that clear."""
    book = {"side": ["buy"] * 3 + ["sell"] * 3, "bid": [3, 4, 1, 2, 1, 6], "quantity": [1, 2, 5, 4, 1, 5]}
    assert results(mechkit.run("trade-reduction", book)) == [(0, 0), (1, 3), (0, 0), (0, 0), (1, 2), (0, 0)]
    cleared = mechkit.run("double-uniform", book)
    assert results(cleared) == [(amount, 2 * amount) for amount in (1, 2, 0, 2, 1, 0)]
    assert cleared.gains_from_trade == 6


def test_mcafee_refuses_other_quantities():
    with pytest.raises(mechkit.InputError, match=r"quantity of 1.*trade-reduction.*row 1"):
        mechkit.run("mcafee", BOOK)


@pytest.mark.parametrize("name", [*TRUTHFUL, "double-uniform"])
def test_pricing_takes_one_solve_for_each_side(name, monkeypatch):
    solves, solve = [], mechkit.FirstStage.__call__
    monkeypatch.setattr(mechkit.FirstStage, "__call__", lambda *given: solves.append(1) or solve(*given))
    outcome = mechkit.run(name, {"side": ["buy", "sell"] * 100, "bid": [at * 37 % 101 for at in range(200)]})
    assert sum(map(bool, outcome.payments.values())) > 80
    assert len(solves) <= 2


@pytest.mark.parametrize(
    ("rule", "buyers", "sellers"),
    [
        ("pay-as-bid", [12, 10, 8], [2, 4, 5]),
        ("last-accepted", [8] * 3, [5] * 3),
        ("uniform-price", [5] * 3, [8] * 3),
        ("midpoint-price", [6.5] * 3, [6.5] * 3),
    ],
)
def test_the_other_payment_rules_price_each_side(rule, buyers, sellers):
    outcome = mechkit.run("double-vcg", BOOK | {"quantity": [2] * 8}, payment_rule=rule)
    assert [payment / 2 for payment in outcome.payments.values()] == [*buyers, 0, *sellers, 0]
    assert outcome.not_truthful


def test_a_trader_who_is_served_in_part_sets_the_uniform_price_of_both_sides():
    outcome = mechkit.run("double-vcg", BOOK, payment_rule="uniform-price")
    assert results(outcome) == [(amount, 8 * amount) for amount in (4, 2, 2, 0, 1, 2, 5, 0)]


@pytest.mark.parametrize("rule", ["pay-as-bid", "last-accepted", "uniform-price", "midpoint-price"])
@settings(max_examples=60)
@given(name=st.sampled_from(TRUTHFUL), data=st.data())
def test_no_payment_rule_leaves_a_trader_with_a_loss(rule, name, data):
    outcome = mechkit.run(name, auction_of(data.draw(books(name))), payment_rule=rule)
    assert min(outcome.surpluses.values()) >= 0
    assert rule != "midpoint-price" or outcome.budget_surplus == 0


def test_a_rationed_side_has_its_last_accepted_bid_as_its_uniform_price():
    outcome = mechkit.run("trade-reduction", BOOK, payment_rule="uniform-price")
    assert results(outcome)[:2] == [(2, 20), (1, 10)]


def test_the_midpoint_needs_two_sides():
    with pytest.raises(mechkit.InputError, match="needs a two-sided market"):
        mechkit.run("second-price", {"a": 3, "b": 5}, payment_rule="midpoint-price")
