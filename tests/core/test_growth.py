"""The paths that keep large markets from taking quadratic time, against those that solve again."""

import pickle
from fractions import Fraction
from functools import partial
from itertools import accumulate, product
from random import Random

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechkit
from mechkit import UNBOUNDED, Agent, Auction, ContractError, Curve, Offer
from mechkit.core.composition.shared_curve import SharedCurve
from mechkit.core.composition.thresholds import Step, curve_of
from mechkit.core.values.scaled import ScaledNumbers
from mechkit.core.values.side import BUYING, SELLING
from mechkit_markets.slots import positions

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


@st.composite
def advertisers(draw):
    """Up to 30 buyers, so that many curves are too long to be written out."""
    count = draw(st.integers(1, 30))
    bids = st.integers(0, 40).map(lambda halves: Fraction(halves, 2))
    agents = [Agent(f"a{at}", draw(bids), reserve=draw(st.none() | bids)) for at in range(count)]
    rates = draw(st.lists(st.integers(0, 60).map(lambda rate: Fraction(rate, 30)), min_size=1, max_size=35))
    return Auction({"quality": [draw(sizes) for _ in agents], "rates": rates}, agents)


def without_shared_curves(mechanism):
    (fast,) = mechanism.oracles

    @mechkit.oracle(serves=mechanism.first, name=fast.name)
    def only_pieces(*given):
        return fast.function(*given).__call__

    return attrs.evolve(mechanism, oracles=(only_pieces,))


@seeded
@given(advertisers())
def test_a_shared_curve_gives_the_awards_of_the_pieces(auction):
    fast, slow = run(positions, auction), run(without_shared_curves(positions), auction)
    assert fast.awards == slow.awards
    assert repr(fast.awards) == repr(slow.awards)
    assert str(fast) == str(slow)


@settings(seeded, max_examples=25)
@given(advertisers())
def test_positions_charges_what_the_generic_oracle_does(auction):
    assert run(positions, auction).awards == run(positions, auction, oracles=["generic"]).awards


def many_positions(count):
    rng = Random(count)
    problem = {
        "quality": [Fraction(rng.randint(1, 4), 2) for _ in range(count)],
        "rates": [Fraction(rate, 100) for rate in range(1, count - 3)],
    }
    return Auction(problem, [rng.randint(1, count) for _ in range(count)])


def test_long_curves_are_stored_and_explained_as_if_they_were_written_out(tmp_path):
    auction, texts = many_positions(40), []
    for mechanism in (positions, without_shared_curves(positions)):
        outcome = run(mechanism, auction, reserve=3, output=[tmp_path / "out.json", tmp_path / "out.csv"])
        texts.append([path.read_text() for path in sorted(tmp_path.iterdir())])
        texts[-1] += [outcome.explain(agent.id) for agent in auction.agents[:5]]
        assert mechkit.load(tmp_path / "out.json").payments == outcome.payments
    assert texts[0] == texts[1]


def test_long_curves_pass_through_workers_and_checkpoints(tmp_path):
    auction = many_positions(40)
    awards = run(positions, auction).awards
    assert pickle.loads(pickle.dumps(awards)) == awards
    for _ in range(2):
        assert run(positions, auction, checkpoint=tmp_path / "progress").awards == awards


def test_a_run_and_its_summary_read_few_of_the_thresholds(monkeypatch):
    read, scaled = [], ScaledNumbers._scaled
    monkeypatch.setattr(ScaledNumbers, "_scaled", lambda *given: read.append(1) or scaled(*given))
    outcome = run(positions, many_positions(1000), reserve=3)
    str(outcome)
    assert 0 < len(read) < sum(len(award.bare_curve.thresholds) for award in outcome.awards) / 5


@pytest.mark.parametrize("side", [BUYING, SELLING])
@seeded
@given(data=st.data())
def test_a_scaled_curve_acts_as_the_curve_that_is_written_out(side, data):
    bids = st.integers(1, 80).map(lambda halves: Fraction(halves, 2))
    thresholds = sorted(data.draw(st.lists(st.integers(0, 40), min_size=20, max_size=40)))
    rises = data.draw(st.lists(sizes, min_size=len(thresholds), max_size=len(thresholds)))
    shared = Curve(0, thresholds, sorted(accumulate(rises, initial=0), reverse=not side.selling))
    weight, bid = data.draw(st.sampled_from([Fraction(1), Fraction(2), Fraction(1, 3)])), data.draw(bids)
    start, end = (Fraction(0), bid) if side.selling else (bid, UNBOUNDED)
    steps = [
        Step(min(high / weight, end), workload * weight)
        for low, high, workload in shared.steps()
        if max(low / weight, start) < min(high / weight, end)
    ]
    at_bid = Step(bid, steps[-1 if side.selling else 0].workload + data.draw(sizes))
    written = curve_of(start, [*steps, at_bid] if side.selling else [at_bid, *steps], side)
    scaled = SharedCurve.of(shared, side).from_bid(weight, start, bid, at_bid.workload)
    assert (scaled, written, hash(scaled)) == (written, scaled, hash(written))
    assert (scaled.thresholds[1:], scaled.workloads[-1]) == (written.thresholds[1:], written.workloads[-1])
    for low, high in product([Fraction(0), bid, data.draw(bids)], [bid, data.draw(bids), UNBOUNDED]):
        assert scaled.area(low, high) == written.area(low, high)
        assert scaled.area(low, high, written.workloads[-1]) == written.area(low, high, written.workloads[-1])


def sharing(spoil):
    """Return `positions` with right pieces, and with a shared curve that `spoil` changes."""

    @mechkit.oracle(serves=positions.first)
    def spoilt(*given):
        right = positions.oracles[0].function(*given)
        pieces = partial(right)
        pieces.shared_curve = lambda agent: spoil(*right.shared_curve(agent))
        return pieces

    return attrs.evolve(positions, oracles=(spoilt,))


def test_the_audit_catches_a_wrong_shared_curve():
    def raised(curve, weight):
        return attrs.evolve(curve, thresholds=[at * Fraction(101, 100) for at in curve.thresholds]), weight

    wrong, right = (
        mechkit.audit(sharing(spoil), checks=lambda check: check == "a1-oracle:spoilt", budget=1)
        for spoil in (raised, lambda *given: given)
    )
    assert "the shared curve of oracle 'spoilt'" in " ".join(str(wrong).split())
    assert right.passed


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda curve, weight: (curve, 0), "a weight above 0"),
        (lambda curve, weight: (Curve(1, (), (0,)), Fraction(1, 10)), "must cover all the worse bids"),
        (lambda curve, weight: (Curve(0, (2, 1), (0, 0, 0)), weight), "in rising order"),
        (lambda curve, weight: (Curve(0, (1,), (1, 0)), weight), "the workload falls as the bid rises"),
        (lambda curve, weight: (Curve(0, (), (9,)), weight), "more work at a worse bid than the stage gave"),
        (lambda curve, weight: (Curve(0, (0.5,), (0, 1)), weight), "a threshold must be an int, a Fraction"),
    ],
)
def test_a_run_pays_nobody_if_a_shared_curve_is_seen_to_be_wrong(spoil, complaint):
    with pytest.raises(ContractError, match=f"spoilt.*{complaint}"):
        run(sharing(spoil), many_positions(10))


@pytest.mark.parametrize("selling", [False, True])
@seeded
@given(data=st.data())
def test_rebid_settles_the_ties_of_a_sampled_prior_as_solving_again_does(selling, data):
    auction = data.draw(owned_markets(selling))
    optimal = mechkit.myerson(filling(selling), data.draw(st.lists(amounts, min_size=1, max_size=6)))
    assert run(optimal, auction).awards == run(optimal, auction, oracles=["generic"]).awards


def test_with_rebid_no_tie_of_a_sampled_prior_takes_a_solve():
    counts = []
    for count in (20, 60):
        solves = []
        outcome = run(mechkit.myerson(filling(True, solves=solves), range(11)), plants(count))
        assert len(outcome.amounts) > count / 4
        counts.append(len(solves))
    assert counts[0] == counts[1]


def as_plants(auction):
    sizes, total = auction.problem["size"], auction.problem["total"]
    return Auction({"capacity": sizes, "demand": total}, auction.agents)


@seeded
@given(owned_markets(selling=False).map(as_plants))
def test_the_merit_order_pays_owners_what_solving_again_does(auction):
    fast, slow = (run("merit-order", auction, by_owner=True, oracles=each) for each in ([], ["generic"]))
    assert fast.owners == slow.owners


@seeded
@given(owned_markets(selling=False).map(as_plants), st.lists(amounts, min_size=1, max_size=6))
def test_the_merit_order_settles_the_ties_of_a_sampled_prior_as_solving_again_does(auction, sample):
    optimal = mechkit.myerson("merit-order", sample)
    assert run(optimal, auction).awards == run(optimal, auction, oracles=["generic"]).awards
