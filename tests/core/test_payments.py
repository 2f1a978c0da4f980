from fractions import Fraction

import attrs
import pytest

import mechkit
from mechkit import UNBOUNDED, Agent, Auction
from mechkit.core.values.amounts import amount, decimal_text
from mechkit.core.values.ties import second_costs
from tests.support import auction_of

LOLLIPOP = auction_of([(0, 1, 1, 0, 1), (1, 2, 2), (2, 0, 3), (2, 3, 4, 0, 1)])


def test_without_a_reserve_a_monopolist_is_unbounded_and_the_rest_are_paid():
    outcome = mechkit.run("rpp", LOLLIPOP)
    assert outcome.monopolists == ["4"]
    assert outcome.total_payment == UNBOUNDED
    assert outcome.finite_payment == sum(outcome.payments[agent] for agent in "123") > 0


def test_an_edges_own_reserve_comes_before_the_common_one():
    agents = [*LOLLIPOP.agents[:3], attrs.evolve(LOLLIPOP.agents[3], reserve=50)]
    assert mechkit.run("rpp", LOLLIPOP, reserve=10).payments["4"] == 10
    assert mechkit.run("rpp", Auction(LOLLIPOP.problem, agents), reserve=10).payments["4"] == 50


def test_obliged_work_is_paid_at_the_reserve_on_request():
    unpaid, paid = (mechkit.run("rpp", LOLLIPOP, reserve=10, pay_obliged=flag) for flag in (False, True))
    assert [paid.payments[agent] - unpaid.payments[agent] for agent in "1234"] == [10, 0, 0, 10]
    assert all(award.payment >= award.agent.bid * award.workload for award in paid.awards)
    assert paid.overpayment == paid.total_payment - paid.cost


def test_only_the_named_agents_are_priced():
    outcome = mechkit.run("rpp", LOLLIPOP, agents=[2])
    assert dict(outcome.payments) == {"2": mechkit.run("rpp", LOLLIPOP).payments["2"]}
    assert outcome.total_payment is None
    assert "3" not in outcome.payments


def test_digits_past_the_precision_are_rounded_with_a_notice(caplog):
    auction = auction_of([(0, 1, "1.2345674"), (0, 1, 0.1 + 0.2)])
    assert list(mechkit.run("gtsp", auction).auction.bids) == [Fraction("1.234567"), Fraction("0.3")]
    assert "rounded 2 bids to 6 decimal places" in caplog.text
    assert mechkit.run("gtsp", auction, precision=7).payments["2"] == 2 * Fraction("1.2345674")


def test_an_owner_of_several_edges_brings_a_warning(caplog):
    mechkit.run(
        "gtsp", Auction(LOLLIPOP.problem, [Agent(n, 1, owner=owner) for n, owner in enumerate("abca")])
    )
    assert "('a'). Truthfulness holds per edge only" in caplog.text


@pytest.mark.parametrize(
    "text", ["0", "10", "0.000001", "12345678901234567890123456789.000000000000000000001"]
)
def test_decimals_keep_all_their_digits(text):
    assert decimal_text(amount(text)) == text


def test_the_tie_rule_gives_an_agent_the_same_cost_in_any_network():
    assert second_costs(1000)[:10] == second_costs(10)
    assert len(set(second_costs(1000))) == 1000
