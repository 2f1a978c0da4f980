"""A pass claims only what was shown."""

import json
import types

import pytest

import mechkit
from mechkit import Auction, generate
from mechkit.auditing import budget
from tests.core import stages
from tests.support import SAMPLE


def alone(function, **options):
    return mechkit.compose(mechkit.first_stage(function, **options))


def cheapest(problem, bids):
    return {min(range(len(bids)), key=bids.__getitem__)}


def market(rng, size):
    return Auction(None, [rng.randint(1, 9) for _ in range(size)])


@pytest.fixture
def taking(monkeypatch):
    """A stage that takes so many seconds a solve, on a clock of its own."""
    now = [0]
    monkeypatch.setattr(budget, "time", types.SimpleNamespace(monotonic=lambda: now[0]))

    def slowed(seconds, function):
        def stage(problem, bids):
            now[0] += seconds
            return function(problem, bids)

        return alone(stage, generator=market)

    return slowed


def test_a_clock_that_cuts_the_work_short_gives_no_pass_and_names_the_budget(taking):
    slow = taking(0.7, cheapest)
    report = mechkit.audit(slow, Auction(None, range(1, 488)))
    assert (report.verdict, report.passed, report.timed_out) == ("inconclusive", False, True)
    assert report.solves < 20
    assert f"--budget {report.needed_budget:g} would do" in str(report)
    assert mechkit.audit(
        slow, Auction(None, range(1, 488)), budget=report.needed_budget, agents="1,2,3"
    ).passed


def test_a_busy_machine_does_the_same_work(taking):
    idle, busy = (mechkit.audit(taking(seconds, cheapest), budget=1) for seconds in (0, 0.02))
    assert (busy.passed, busy.solves, busy.findings) == (True, 2000, idle.findings)


def test_too_small_a_budget_has_its_own_status(cli):
    result = cli("audit", "gtsp", "--budget", 0.005, "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["passed"], document["verdict"]) == (3, False, "inconclusive")
    assert cli("audit", "mst", "--budget", min(0.5, document["needed_budget"])).exit_code == 0


def test_the_report_counts_the_agents_that_were_covered_at_every_bid():
    exact = mechkit.audit("mcpp", SAMPLE)
    assert (exact.agents, exact.covered) == (12, 12)
    floats = mechkit.audit(alone(stages.float_tree), generate.grid(2, 2))
    assert (floats.passed, floats.agents, floats.covered) == (True, 4, 0)
    assert "0 agents covered at every bid, 4 only sampled: a stage computes in floats" in str(floats)


@pytest.mark.parametrize(
    "is_odd", [lambda bid: 1234.5678 < bid < 1234.5679, lambda bid: 7 * bid == 1000, lambda bid: bid > 10**40]
)
def test_a_walk_misses_no_bid(is_odd):
    def odd(problem, bids):
        return cheapest(problem, bids) | {agent for agent, bid in enumerate(bids) if is_odd(bid)}

    fault = mechkit.audit(alone(odd), Auction(None, [1, 2])).findings["monotone"].witness.fault
    assert (fault.workloads, is_odd(fault.bids[1])) == ((0, 1), True)


def test_a_stage_that_stands_alone_need_not_be_stable():
    report = mechkit.audit(alone(stages.set_cover, generator=stages.random_sets), budget=1)
    assert (report.passed, report.findings["a1-stable"].status) == (True, "skipped")


def test_a_generator_that_cannot_go_large_is_kept_small():
    def few(rng, size):
        return Auction(None, rng.sample(range(13), size))

    report = mechkit.audit(alone(cheapest, generator=few), budget=1)
    assert (report.passed, report.largest <= 12) == (True, True)


def test_the_knapsack_scheme_that_rounds_by_the_largest_bid_is_refuted_where_it_fails():
    auction = Auction(([6, 1, 5, 6, 9, 5, 8], 20), [1, 50, 45, 46, 1, 22, 42])
    witness = mechkit.audit(alone(stages.fptas), auction, agents="5").findings["monotone"].witness
    problem, bids, agent = witness.auction.problem, witness.auction.bids, witness.position
    assert [agent in stages.fptas(problem, bids.replace(agent, bid)) for bid in witness.fault.bids] == [
        False,
        True,
    ]


def test_a_long_first_solve_is_not_broken_off():
    """Numba does not recover from an import that stopped halfway."""
    warming = []

    @mechkit.first_stage
    def cheapest(problem, bids):
        if not warming:
            warming.append("begun")
            for _ in range(1_500_000):
                pass
            warming.append("done")
        return {min(range(len(bids)), key=bids.__getitem__)}

    assert mechkit.audit(mechkit.compose(cheapest), Auction(None, [3, 4, 5])).passed
    assert warming == ["begun", "done"]
