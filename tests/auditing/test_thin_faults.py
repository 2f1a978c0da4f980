"""The audit makes ties and looks beside kinks. It refutes the rules that fail only there, and passes their twins."""

from fractions import Fraction

import attrs
import pytest

import mechkit
from mechkit import Auction, Domain
from mechkit.core.values.amounts import decimal_text
from tests.auditing.thin_faults import DIPPING, UNSTABLE, best_solution, capped_share, whole

REACHING_EVERY_CAP = Auction(None, [500, 410, 400, 390])


def audit(rule, source=None, budget=1, **options):
    def wanted(name):
        return name in ("runs", "monotone", "a1-stable")

    return mechkit.audit(rule, source, budget=budget, timed=False, checks=wanted, **options)


def plain_runs(rule, witness):
    auction = witness.auction
    profiles = [auction.bids.replace(witness.position, bid) for bid in sorted(witness.fault.bids)]
    return [rule.first.function(auction.problem, bids) for bids in profiles]


def with_a_sequel(function, **traits):
    rule = UNSTABLE["tree-size"]
    return attrs.evolve(rule, first=mechkit.first_stage(function, **traits))


@pytest.mark.parametrize("name", UNSTABLE)
def test_a_tie_rule_that_reads_the_bids_is_refuted(name):
    witness = audit(UNSTABLE[name], budget=2).findings["a1-stable"].witness
    low, high = plain_runs(UNSTABLE[name], witness)
    assert low != high
    assert (witness.position in low) == (witness.position in high)


def test_a_tie_of_sums_is_made_in_a_given_auction():
    """The paths 0-1-2-4 and 0-1-3-4 cost 800 and 837, and share their first edge."""
    auction = Auction(None, [100, 310, 137, 2000, 390, 600, 3000, 4000])
    witness = audit(UNSTABLE["path-largest"], auction, budget=5).findings["a1-stable"].witness
    low, high = plain_runs(UNSTABLE["path-largest"], witness)
    assert low != high


def by_ratio(problem, bids):
    first, second = bids[0] / 3, bids[1] / 7
    return {0 if first < second or (first == second and bids[2] > 500) else 1}


def test_a_tie_at_a_bid_that_is_no_decimal_has_a_witness_in_decimals():
    witness = audit(with_a_sequel(by_ratio), Auction(None, [100, 200, 40])).findings["a1-stable"].witness
    bids = list(witness.auction.bids)
    assert bids[0] * 7 == bids[1] * 3
    assert [Fraction(decimal_text(bid)) for bid in bids] == bids


def test_ties_keep_to_the_domain():
    rule = with_a_sequel(by_ratio, domain=Domain(low=100, high=200))
    assert audit(rule, Auction(None, [100, 200, 140])).passed


def test_a_crash_at_a_tie_is_found():
    def cheaper(problem, bids):
        assert bids[0] != bids[1] or bids[2] < 500
        return {0 if bids[0] <= bids[1] else 1}

    assert audit(with_a_sequel(cheaper), Auction(None, [100, 200, 40])).findings["runs"].witness


@pytest.mark.parametrize("kind", ["path", "knapsack"])
def test_a_fixed_tie_rule_passes(kind):
    assert audit(best_solution(kind, "fixed", whole)).passed


@pytest.mark.parametrize("name", DIPPING)
def test_a_dip_beside_a_cap_is_refuted(name):
    rule = DIPPING[name]
    witness = audit(rule, REACHING_EVERY_CAP).findings["monotone"].witness
    low, high = (shares[witness.position] for shares in plain_runs(rule, witness))
    assert low > high if name.startswith("buyer") else low < high


@pytest.mark.parametrize("selling", [False, True])
def test_a_cap_without_a_dip_passes(selling):
    rule = capped_share(0.4, 0, 0, selling)
    assert audit(rule, REACHING_EVERY_CAP).passed


def test_a_small_budget_says_what_it_misses():
    assert "below the default" in str(audit("second-price", budget=0.1))
    assert "below the default" not in str(audit("second-price", {"north": 10, "south": 7}, budget=0.1))
