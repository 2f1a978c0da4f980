"""Tenders, buyers with quantities and the two uniform prices, against closed forms that go unit by unit."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Auction
from mechkit.testing import check_mechanism
from mechkit_markets.order_book import OrderBook
from tests.plugins.test_markets import PLANTS, assert_as_generic

HALF = Fraction(1, 2)
PERMITS = {"name": ["ash", "birch", "cedar", "elm"], "bid": [12, 10, 8, 6], "quantity": [40, 50, 30, 60]}
ORDERS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=6)
SEEDED = settings(max_examples=120)


def payments(*given, **options):
    return list(mechkit.run(*given, **options).payments.values())


@SEEDED
@given(st.lists(st.integers(0, 5), min_size=1, max_size=6), st.data())
def test_a_tender_pays_the_lowest_losing_bid(bids, data):
    units, reserve = data.draw(st.integers(1, len(bids))), data.draw(st.sampled_from([None, 5, 8]))
    options = {"settings": {"units": units}, "reserve": reserve}
    outcome = mechkit.run("lowest-bid", Auction(None, bids), **options)
    winners = sorted(range(len(bids)), key=lambda at: (bids[at], at))[:units]
    price = [*sorted(bids), reserve or UNBOUNDED][units]
    assert list(outcome.payments.values()) == [price if at in winners else 0 for at in range(len(bids))]
    assert_as_generic(outcome, "lowest-bid", Auction(None, bids), **options)


def test_a_tender_buys_one_job_by_default_and_passes_the_audit():
    assert payments("lowest-bid", {"ash": 18900, "birch": 19400, "cedar": 24400}) == [19400, 0, 0]
    check_mechanism("lowest-bid", budget=0.5)


@SEEDED
@given(ORDERS, st.integers(0, 16), st.sampled_from([None, 2]))
def test_a_buyer_with_a_quantity_pays_for_the_units_that_it_keeps_others_from(orders, halves, floor):
    auction = Auction({"quantity": [count * HALF for _, count in orders]}, [bid for bid, _ in orders])
    options = {"settings": {"units": halves * HALF}, "reserve": floor}
    outcome = mechkit.run("second-price", auction, **options)
    asked = [(bid, at) for at, (bid, count) in enumerate(orders) for _ in range(count) if bid >= (floor or 0)]
    asked.sort(key=lambda unit: -unit[0])
    for at, award in enumerate(outcome.awards):
        won = sum(buyer == at for _, buyer in asked[:halves])
        kept_out = [bid for bid, buyer in asked[halves:] if buyer != at] + [floor or 0] * won
        assert (award.workload, award.payment) == (won * HALF, sum(kept_out[:won]) * HALF)
    assert_as_generic(outcome, "second-price", auction, **options)


def test_buyers_with_quantities_pass_the_audit():
    assert mechkit.audit("second-price", PERMITS, settings={"units": 100}).passed


@pytest.mark.parametrize(
    ("rule", "units", "expected"),
    [
        ("uniform-price", 100, [320, 400, 80, 0]),
        ("last-accepted", 100, [320, 400, 80, 0]),
        ("uniform-price", 90, [320, 400, 0, 0]),
        ("last-accepted", 90, [400, 500, 0, 0]),
        ("uniform-price", 200, [0, 0, 0, 0]),
        ("last-accepted", 200, [240, 300, 180, 360]),
        ("pay-as-bid", 100, [480, 500, 80, 0]),
    ],
)
def test_the_uniform_prices_of_buyers(rule, units, expected):
    outcome = mechkit.run("second-price", PERMITS, settings={"units": units}, payment_rule=rule)
    assert list(outcome.payments.values()) == expected
    assert outcome.not_truthful


def test_a_quantity_can_have_another_heading_or_be_set_aside():
    table = {"bid": PERMITS["bid"], "Quantity sold": PERMITS["quantity"]}
    named = {"columns": {"quantity": "Quantity sold"}, "settings": {"units": 100}}
    assert payments("second-price", table, **named) == [280, 340, 60, 0]
    for given_table in (table, PERMITS):
        assert payments("second-price", given_table, columns={"quantity": None}) == [10, 0, 0, 0]


def test_first_price_takes_quantities_too():
    assert payments("first-price", PERMITS, settings={"units": 100}) == [480, 500, 80, 0]


def test_a_bid_below_the_floor_is_not_the_last_accepted():
    options = {"settings": {"units": 200}, "reserve": 7, "payment_rule": "last-accepted"}
    assert payments("second-price", PERMITS, **options) == [320, 400, 240, 0]


@pytest.mark.parametrize(
    ("rule", "demand", "price"),
    [("uniform-price", 80.5, 35), ("last-accepted", 80.5, 25), ("last-accepted", 100, 35)],
)
def test_the_uniform_prices_of_sellers(rule, demand, price):
    outcome = mechkit.run("merit-order", PLANTS, settings={"demand": demand}, payment_rule=rule)
    assert [award.payment for award in outcome.awards] == [price * each.workload for each in outcome.awards]


def test_the_audit_refutes_the_last_accepted_bid():
    for name in ("second-price", "lowest-bid"):
        report = mechkit.audit(mechkit.compose(name, payment_rule="last-accepted"), budget=0.3)
        assert [each.check for each in report.failures] == ["truthful"]


def test_a_seller_without_a_capacity_has_one_whole_unit():
    bids = {"a": 3, "b": 9, "c": 5}
    assert payments("merit-order", bids, settings={"demand": 2}) == [9, 0, 9]
    with pytest.raises(mechkit.InputError, match="needs a column named capacity"):
        mechkit.run("merit-order", bids, settings={"demand": 1.5})


@settings(max_examples=400)
@given(ORDERS, st.integers(0, 30), st.data())
def test_the_order_book_answers_for_changed_bids_as_a_new_book_would(orders, wanted, data):
    bids, amounts = mechkit.Bids.of(bid for bid, _ in orders), [count * HALF for _, count in orders]
    agents = st.sampled_from(range(len(orders)))
    buyers = data.draw(st.sets(agents))
    changes = data.draw(st.dictionaries(agents, st.sampled_from([*map(Fraction, range(6)), HALF, UNBOUNDED])))
    book = OrderBook(bids, amounts, wanted * HALF, buyers)
    changed = bids.replace_all({agent: min(bid, 99) for agent, bid in changes.items()})
    answer = {agent: amount for agent, amount in (book.trades() | book.rebid(changes)).items() if amount}
    assert answer == OrderBook(changed, amounts, wanted * HALF, buyers).trades()


@pytest.mark.parametrize(
    ("name", "given"), [("merit-order", "demand"), ("lowest-bid", "units"), ("second-price", "units")]
)
def test_owners_are_priced_without_a_further_solve(name, given, monkeypatch):
    table = {"bid": [at * 7 % 11 for at in range(30)], "owner": [f"firm {at % 10}" for at in range(30)]}
    table |= {"capacity": [1, 2] * 15} if name == "merit-order" else {}
    table |= {"quantity": [1, 2] * 15} if name == "second-price" else {}
    options = {"settings": {given: 13}, "by_owner": True}
    generic = mechkit.run(name, table, oracles="generic", **options)
    solves, solve = [], mechkit.FirstStage.__call__
    monkeypatch.setattr(mechkit.FirstStage, "__call__", lambda *given: solves.append(1) or solve(*given))
    assert mechkit.run(name, table, **options).owners == generic.owners
    assert len(solves) == 1


@SEEDED
@given(ORDERS, st.integers(0, 20), st.sampled_from([None, 2, 4]))
def test_the_merit_order_pays_for_the_units_that_it_displaces_at_negative_bids_too(orders, halves, reserve):
    bids = [bid - 3 for bid, _ in orders]
    offered = sorted((bids[at], at) for at, (_, count) in enumerate(orders) for _ in range(count))
    halves = halves if reserve else min(halves, len(offered))
    auction = Auction({"capacity": [count * HALF for _, count in orders]}, bids)
    options = {"settings": {"demand": halves * HALF}, "reserve": reserve}
    outcome = mechkit.run("merit-order", auction, **options)
    for at, award in enumerate(outcome.awards):
        sold = sum(seller == at for _, seller in offered[:halves])
        displaced = [bid for bid, seller in offered[halves:] if seller != at] + [reserve or UNBOUNDED] * sold
        assert (award.workload, award.payment) == (sold * HALF, sum(displaced[:sold]) * HALF)
    missing = max(0, halves - len(offered)) * HALF
    assert outcome.solution == ({"shortfall": missing} if missing else None)
    assert_as_generic(outcome, "merit-order", auction, **options)


@pytest.mark.parametrize("name", ["merit-order", "merit-order-uniform"])
def test_a_shortfall_is_reported_and_stored(name, caplog, tmp_path):
    options = {"settings": {"demand": 130}, "reserve": 40, "drop_above_reserve": True}
    mechkit.run(name, PLANTS, output=tmp_path / "out.json", **options)
    stored = mechkit.load(tmp_path / "out.json")
    assert (stored.total_payment, stored.solution) == (40 * 120.5, {"shortfall": 9.5})
    assert caplog.text.count("a shortfall of 9.5") == 1


def test_a_tender_with_too_few_sellers_needs_a_reserve():
    bids = {"a": 3, "b": 5}
    outcome = mechkit.run("lowest-bid", bids, settings={"units": 3}, reserve=8)
    assert (list(outcome.payments.values()), outcome.solution) == ([8, 8], {"shortfall": 1})
    with pytest.raises(mechkit.InputError, match="set a reserve"):
        mechkit.run("lowest-bid", bids, settings={"units": 3})


def test_a_uniform_price_leaves_out_a_column_that_the_stage_does_not_read():
    table = {"bid": [3, 5, 8], "capacity": [9, 9, 9]}
    outcome = mechkit.run("lowest-bid", table, payment_rule="uniform-price")
    assert list(outcome.payments.values()) == [5, 0, 0]


def test_the_last_accepted_bid_is_not_that_of_a_buyer_below_its_own_floor():
    auction = mechkit.Auction(
        None, [mechkit.Agent("a", 9), mechkit.Agent("b", 7), mechkit.Agent("c", 4, reserve=6)]
    )
    outcome = mechkit.run("second-price", auction, settings={"units": 3}, payment_rule="last-accepted")
    assert list(outcome.payments.values()) == [7, 7, 0]
