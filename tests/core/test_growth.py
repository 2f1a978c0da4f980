"""The paths that keep large markets from taking quadratic time, against those that solve again."""

from fractions import Fraction

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Agent, Auction, ContractError, Offer

seeded = settings(derandomize=True, deadline=None, max_examples=150)
amounts = st.sampled_from([0, 1, 1, 2, 3, Fraction(7, 2), Fraction(21, 4), 8])
sizes = st.sampled_from([0, 1, 1, 2, 5, Fraction(1, 3), Fraction(5, 2)])


def filled(problem, bids, selling):
    """The best bids get all that they can take, and of equal bids the later row comes first."""
    left, workloads = problem["total"], {}
    for agent in sorted(range(len(bids) - 1, -1, -1), key=bids.__getitem__, reverse=selling):
        workloads[agent] = min(left, problem["size"][agent])
        left -= workloads[agent]
    return workloads


def random_market(rng, size):
    problem = {"size": [rng.randint(1, 4) for _ in range(size)]}
    problem["total"] = rng.randint(1, sum(problem["size"]))
    return Auction(problem, [rng.randint(0, 9) for _ in range(size)])


def filling(selling, spoil=None, solves=None):
    """Return a mechanism whose oracle has `rebid`. `spoil` changes that method's answers."""

    @mechkit.first_stage(divisible=True, minimises_cost=True, generator=random_market)
    def fill(problem, bids):
        if solves is not None:
            solves.append(bids)
        return filled(problem, list(bids), selling)

    @attrs.frozen
    class Thresholds:
        problem: dict
        bids: list

        def __call__(self, agent, start):
            for end in [*sorted({bid for bid in self.bids if bid > start}), UNBOUNDED]:
                inside = start + 1 if end == UNBOUNDED else (start + end) / 2
                yield mechkit.Piece(end, self.workloads({agent: inside})[agent])
                start = end

        def workloads(self, changes):
            return filled(self.problem, [changes.get(at, bid) for at, bid in enumerate(self.bids)], selling)

        def rebid(self, changes):
            before = self.workloads({})
            changed = {at: work for at, work in self.workloads(changes).items() if work != before[at]}
            return spoil(changed, changes, self) if spoil else changed

    @mechkit.oracle(serves=fill)
    def by_sorting(stage, problem, bids, solved):
        return Thresholds(problem, list(bids))

    return mechkit.compose(fill, oracles=[by_sorting], selling=selling)


@st.composite
def owned_markets(draw, selling):
    agents = []
    for at in range(draw(st.integers(2, 7))):
        bid, owner, rivals = draw(amounts), draw(st.sampled_from("ABC")), []
        reserve = draw(st.none() | amounts)
        if reserve is not None and not selling:
            reserve += bid
        if draw(st.integers(0, 4)) == 0:
            rivals = [Offer("D", Fraction(bid) / 2 if selling else bid + draw(amounts) + 1)]
        agents.append(Agent(f"a{at}", bid, reserve=reserve, owner=owner, rivals=rivals))
    size = [draw(sizes) for _ in agents]
    return Auction({"size": size, "total": sum(size) * Fraction(draw(st.integers(0, 6)), 6)}, agents)


def run(mechanism, auction, **options):
    return mechkit.run(mechanism, auction, jobs=1, progress=False, **options)


@pytest.mark.parametrize("selling", [False, True])
@seeded
@given(data=st.data())
def test_rebid_gives_the_owners_prices_and_explanations_of_solving_again(selling, data):
    auction, mechanism = data.draw(owned_markets(selling)), filling(selling)
    fast, slow = (run(mechanism, auction, by_owner=True, oracles=each) for each in ([], ["generic"]))
    assert fast.owners == slow.owners
    for owner in fast.owners:
        assert fast.explain(owner.owner) == slow.explain(owner.owner)


@seeded
@given(owned_markets(selling=False))
def test_an_owner_is_paid_what_it_saves_the_buyer(auction):
    auction = Auction(auction.problem, [attrs.evolve(each, rivals=()) for each in auction.agents])

    def least_cost(bids):
        return sum(bids[at] * work for at, work in filled(auction.problem, bids, False).items() if work)

    for award in run(filling(False), auction, by_owner=True).owners:
        limits = [UNBOUNDED if each.reserve is None else each.reserve for each in auction.agents]
        pairs = zip(auction.agents, limits, strict=True)
        without = [limit if each.owner == award.owner else each.bid for each, limit in pairs]
        assert award.payment == award.bid + least_cost(without) - least_cost(list(auction.bids))


def plants(count):
    agents = [Agent(f"a{at}", at * 7 % 11, owner=f"o{at // 2}") for at in range(count)]
    return Auction({"size": [2] * count, "total": count + 1}, agents)


def test_with_rebid_no_owner_takes_a_solve():
    solves = []
    outcome = run(filling(False, solves=solves), plants(40), by_owner=True)
    assert len(outcome.amounts) > 10
    assert len(solves) == 1


def of_oracles(check):
    return check == "a1-oracle:by-sorting"


def forgets_who_takes_over(changed, changes, thresholds):
    return {at: work for at, work in changed.items() if at in changes}


def breaks_ties_the_other_way(changed, changes, thresholds):
    bids = [changes.get(at, bid) for at, bid in enumerate(thresholds.bids)]
    problem = thresholds.problem | {"size": thresholds.problem["size"][::-1]}
    return {len(bids) - 1 - at: work for at, work in filled(problem, bids[::-1], False).items()}


def withdraws_only_one(changed, changes, thresholds):
    withdrawn = [at for at, bid in changes.items() if bid == UNBOUNDED]
    return thresholds.workloads({at: bid for at, bid in changes.items() if at not in withdrawn[1:]})


@pytest.mark.parametrize("spoil", [forgets_who_takes_over, breaks_ties_the_other_way, withdraws_only_one])
def test_the_audit_catches_a_wrong_rebid(spoil):
    report = mechkit.audit(filling(False, spoil), checks=of_oracles, budget=1)
    assert not report.passed
    assert "the method rebid of oracle 'by-sorting'" in " ".join(str(report).split())


@pytest.mark.parametrize("selling", [False, True])
def test_the_audit_passes_a_right_rebid(selling):
    assert mechkit.audit(filling(selling), checks=of_oracles, budget=1).passed


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (forgets_who_takes_over, "declares minimises_cost, but missed a cheaper solution"),
        (lambda *_: {0: -1}, "by-sorting.*rebid gave -1, which is no workload"),
        (lambda *_: {-1: 1}, "by-sorting.*-1 is no agent"),
        (lambda *_: None, "by-sorting.*failed with AttributeError"),
    ],
)
def test_a_run_pays_nobody_if_rebid_is_seen_to_be_wrong(spoil, complaint):
    with pytest.raises(ContractError, match=complaint):
        run(filling(False, spoil), plants(10), by_owner=True)
