"""A mechanism is judged only once it is complete, and an operator honours or refuses each property of a part."""

import sys
from fractions import Fraction

import pytest

import mechkit
from mechkit import Agent, Auction, compose, first_stage


def best(among, selling=False, **options):
    pick = max if selling else min
    return first_stage(
        lambda _, bids: {pick(among, key=bids.__getitem__)}, name=f"best-of-{among}", **options
    )


def paid(*arguments, **options):
    return list(mechkit.run(*arguments, **options).payments.values())


def sized(rng, size):
    return Auction(size, [rng.randint(1, 9) for _ in range(size)])


GREEDY = compose(
    first_stage(lambda _, bids: {min(range(3), key=lambda at: bids[at] * [1, 2, 1][at])}, name="greedy")
)
OPTIMAL = compose(best([0, 1, 2], minimises_cost=True))
USUALLY_OPTIMAL = compose(OPTIMAL.first, name="usual", variant=lambda own, _, fast=0: GREEDY if fast else own)
OWNED = Auction(None, [Agent("a", 3, owner="X"), Agent("b", 2, owner="X"), Agent("c", 9)])


@pytest.mark.parametrize(
    "mechanism", [USUALLY_OPTIMAL, mechkit.sum_of([USUALLY_OPTIMAL]), compose(USUALLY_OPTIMAL)]
)
def test_paying_by_owner_is_judged_after_the_variant(mechanism):
    assert mechkit.run(mechanism, OWNED, by_owner=True, reserve=10).owners[0].payment == 9
    for command in (mechkit.run, lambda *given, **options: mechkit.compare(*given[::-1], **options)):
        with pytest.raises(mechkit.InputError, match="cannot pay by owner"):
            command(mechanism, OWNED, by_owner=True, reserve=10, settings={"fast": 1})


def test_a_variant_can_make_a_mechanism_fit_for_owners():
    mechanism = compose(GREEDY.first, variant=lambda own, _: OPTIMAL)
    assert mechkit.run(mechanism, OWNED, by_owner=True, reserve=10).owners[0].payment == 9


def test_a_switch_judges_its_terms_after_their_variants():
    mechanism = mechkit.switch(USUALLY_OPTIMAL, best([2], minimises_cost=True))
    assert paid(mechanism, OWNED) == [0, 3, 0]
    with pytest.raises(mechkit.InputError, match="does not declare minimises_cost"):
        paid(mechanism, OWNED, settings={"fast": 1})


def test_a_variant_keeps_the_side_and_its_own_variant_runs():
    inner = compose(best([0], True), variant=lambda own, _: compose(best([0, 1, 2], True)))
    mechanism = compose(best([1], True), selling=True, variant=lambda own, _: inner)
    assert paid(mechanism, Auction(None, [10, 7, 3])) == [7, 0, 0]


def test_a_variant_sees_the_network_that_a_repair_leaves(file):
    seen = []

    def variant(own, network):
        seen.append(len(network.edges))
        return own

    network = file("u,v,bid\na,b,1\nb,c,1\nc,a,1\nx,y,1\n")
    mechkit.run(compose("gtsp", variant=variant), network, largest_component=True)
    assert seen[-1] == 3


def test_a_selling_switch_runs_the_more_valuable_part_wherever_the_side_is_declared():
    a, b = (best(among, True, minimises_cost=True) for among in ([0, 1], [2, 3]))
    for mechanism in (
        mechkit.switch(compose(a), compose(b), selling=True),
        compose(mechkit.switch(a, b), selling=True),
        mechkit.switch(compose(a, selling=True), compose(b, selling=True)),
        mechkit.sum_of([mechkit.switch(a, b)], selling=True),
    ):
        assert paid(mechanism, Auction(None, [10, 7, 4, 3])) == [7, 0, 0, 0]


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_a_switch_scores_the_draw_that_it_runs(is_wrapped):
    def of_a_random_two(problem, bids, rng):
        return {min(rng.sample(range(3), 2), key=bids.tie_broken.__getitem__)}

    a, b = (first_stage(of_a_random_two, name=name, minimises_cost=True) for name in "ab")
    mechanism = mechkit.switch(
        a, b, {mechkit.sum_of([a]): -1, mechkit.sum_of([b]): 1} if is_wrapped else None
    )
    wins = 0
    for seed in range(12):
        awards = [
            mechkit.run(mechanism, Auction(None, [bid, 5, 2]), seed=seed, reserve=10).awards[0]
            for bid in (1, 4, 7)
        ]
        honest, *lying = (award.payment - award.workload for award in awards)
        assert max(lying) <= honest
        wins += awards[0].workload
    assert wins > 6


OPERATORS = {
    "sum": lambda part: mechkit.sum_of([part]),
    "lottery": lambda part: mechkit.lottery([part]),
    "switch": lambda part: mechkit.switch(part, best([1], minimises_cost=True)),
    "nest": lambda part: compose(part, name="outer"),
    "second stage": lambda part: compose(
        part, mechkit.create_instance(lambda _, solution: None), mechkit.second_stage(lambda _, bids: [])
    ),
}


@pytest.mark.parametrize("name", OPERATORS)
def test_a_parts_test_of_feasibility_still_counts(name):
    never = compose(best([0, 1], minimises_cost=True), feasible=lambda problem, workloads, solution: False)
    with pytest.raises(mechkit.ContractError, match="not feasible"):
        paid(OPERATORS[name](never), Auction(None, [3, 5]))
    report = mechkit.audit(OPERATORS[name](never), Auction(None, [3, 5]), budget=0.2)
    assert report.findings["feasible"].status == "failed"


@pytest.mark.parametrize("name", OPERATORS)
def test_a_parts_payment_rule_is_honoured_or_refused(name):
    part = compose(best([0, 1], minimises_cost=True), payment_rule=lambda claim: claim.bid * claim.workload)
    mechanism, auction = OPERATORS[name](part), Auction(None, [3, 5])
    assert mechkit.run(mechanism, auction, payments=False).cost == 3
    if name in ("lottery", "nest"):
        assert paid(mechanism, auction) == [3, 0]
        return
    for command in (mechkit.run, mechkit.audit):
        with pytest.raises(mechkit.InputError, match="payment rule of its own"):
            command(mechanism, auction)


def test_the_audit_resolves_each_auction_for_itself():
    good = first_stage(lambda size, bids: {min(range(size), key=bids.__getitem__)}, generator=sized)
    dearest = compose(first_stage(lambda size, bids: {max(range(size), key=bids.__getitem__)}))
    report = mechkit.audit(compose(good, variant=lambda own, size: own if size <= 4 else dearest), budget=1)
    assert (report.verdict, len(report.witness.auction.agents)) == ("failed", 5)


def test_a_check_that_only_later_auctions_need_is_run():
    good = first_stage(
        lambda size, bids: {min(range(size), key=bids.tie_broken.__getitem__)}, generator=sized
    )
    dearest = mechkit.second_stage(lambda size, bids: [max(range(size), key=bids.__getitem__)])
    followed = compose(good, mechkit.create_instance(lambda size, solution: size), dearest)
    report = mechkit.audit(compose(good, variant=lambda own, size: own if size <= 4 else followed), budget=1)
    assert report.findings["a2-monotone"].status == "failed"


def test_the_audit_claims_no_loss_only_on_paid_work(file):
    network = file("u,v,bid\nx,y,4\ny,z,5\nz,x,6\nx,y,3\n")
    assert (
        min(award.payment - award.agent.bid * award.workload for award in mechkit.run("cpp", network).awards)
        < 0
    )
    finding = mechkit.audit("cpp", network, reserve=20, budget=1, timed=False).findings["no-loss"]
    assert (finding.status, "paid work" in finding.claim) == ("passed", True)


@pytest.mark.parametrize(
    ("selling", "own", "stated", "payment"),
    [
        (False, "", 1000, 10),
        (False, "", 6, 6),
        (False, 8, 1000, 8),
        (False, 20, 15, 15),
        (True, "", 1, 10),
        (True, "", 12, 12),
        (True, 11, 1, 11),
        (True, 2, 4, 4),
    ],
)
def test_a_table_of_bids_can_tighten_a_reserve_and_never_loosen_it(selling, own, stated, payment, file):
    everyone = compose(first_stage(lambda _, bids: {0, 1}), selling=selling)
    bid = 30 if selling else 3
    network = file(f"id,u,v,bid,reserve\na,x,y,1,{own}\nb,y,z,1,\n")
    bids = file(f"id,bid,reserve\na,{bid},{stated}\nb,{bid},\n", "bids.csv")
    assert paid(everyone, network, bids=bids, reserve=10) == [Fraction(payment), 10]
    assert paid(everyone, mechkit.read(network, bids=bids), reserve=10) == [payment, 10]


def posted(price, then=None):
    """All its variants share their code."""
    stage = first_stage(lambda _, bids: [bid <= price for bid in bids])
    return compose(stage, variant=lambda own, _: then() if then else own)


def test_variants_from_one_factory_all_run():
    assert paid(posted(3, lambda: posted(5, lambda: posted(7))), Auction(None, [1])) == [7]


def test_a_variant_that_calls_its_own_factory_runs_once():
    def rising(price):
        return posted(price, lambda: rising(price + 1))

    assert paid(rising(3), Auction(None, [1])) == [4]


@pytest.mark.parametrize("chance", ["1/2", "1/4"])
@pytest.mark.slow
def test_the_mean_of_a_switch_of_lotteries_is_that_of_its_real_draws(chance):
    a, b = best([0], minimises_cost=True), best([1], minimises_cost=True)
    mechanism = mechkit.switch(mechkit.lottery([a, b]), mechkit.lottery({a: chance, b: 1 - Fraction(chance)}))
    outcomes = [
        mechkit.run(mechanism, Auction(None, [0, 1]), seed=seed, payments=False) for seed in range(600)
    ]
    assert abs(sum(each.cost for each in outcomes) / 600 - outcomes[0].expected_cost) < 0.06


def test_a_floor_above_every_bid_does_not_hide_a_first_price_auction():
    stage = best(range(4), True, generator=sized)
    first_price = compose(stage, selling=True, payment_rule=lambda claim: claim.bid * claim.workload)
    assert mechkit.audit(first_price, reserve=10, budget=0.5).findings["truthful"].status == "failed"


def test_an_audit_that_can_compare_no_lie_is_inconclusive():
    report = mechkit.audit(compose(best(range(4), generator=sized)), reserve=0, budget=0.5)
    assert (report.verdict, report.doubt) == ("inconclusive", "it compared no lie with the truth")


def test_the_audit_tests_the_solution_that_is_left_after_the_floors():
    sale = compose(best(range(3), True), selling=True, feasible=lambda _, workloads, solution: any(workloads))
    auction = Auction(None, [1, 2, 3])
    with pytest.raises(mechkit.ContractError, match="not feasible"):
        mechkit.run(sale, auction, reserve=5)
    assert mechkit.audit(sale, auction, reserve=5, budget=0.5).findings["feasible"].status == "failed"


def test_an_oracle_that_exits_when_asked_whether_it_suits_is_named():
    oracle = mechkit.oracle(serves=GREEDY.first, available=lambda _: sys.exit(0), name="rude")(
        lambda *given: None
    )
    with pytest.raises(mechkit.ContractError, match=r"oracle 'rude' called sys\.exit"):
        paid(compose(GREEDY.first, oracles=[oracle]), Auction(None, [1, 2, 3]))
