"""Verdicts against brute force, on both sides and with the other features."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

import mechkit
from mechkit import Auction, Domain, InputError, Solution
from mechkit_proofs import prove
from tests.proofs.rules import assert_refutes, bidders, cheapest, greedy_cover, proof_of
from tests.support import auction_of

AGENTS = 3


def random_rule(rng, sign):
    """Return a monotone rule, or as often one that is changed on a thin set of bids, which may be a fault."""
    weights = [Fraction(rng.randint(1, 3), rng.randint(1, 2)) for _ in range(AGENTS)]
    bonuses = [rng.choice([0, 0, 1, Fraction(1, 2)]) for _ in range(AGENTS)]
    shares, price = sorted(rng.choices([0, 1, 2, Fraction(1, 2)], k=AGENTS), reverse=True), rng.randint(0, 4)
    one, two, three = rng.sample(range(AGENTS), AGENTS)
    at, has_price, rounds = rng.randint(0, 4), rng.random() < 0.5, rng.random() < 0.2
    is_thin = rng.choice(
        [
            *[lambda bids: False] * 5,
            lambda bids: bids[one] == at,
            lambda bids: bids[one] == bids[two] == bids[three],
            lambda bids: bids[one] + bids[two] == bids[three] + at,
            lambda bids: (bids[one], bids[two], bids[three]) == (at, 1, 2),
            lambda bids: abs(bids[one] - 2 * bids[two]) < Fraction(1, 10**9),
            lambda bids: bids[two] > 0 and bids[one] / bids[two] == 2,
            lambda bids: not bids[one],
        ]
    )

    def workloads(bids):
        seen = [round(min(max(bid, 0), 2)) for bid in bids] if rounds else bids
        order = sorted(
            range(AGENTS), key=lambda agent: sign * (weights[agent] * seen[agent] + bonuses[agent])
        )
        if is_thin(bids):
            order = [*order[1:], order[0]]
        given = dict(zip(order, shares, strict=True))
        return [0 if has_price and sign * bids[at] > sign * price else given[at] for at in range(AGENTS)]

    return workloads


def has_fault_on(grid, workloads, sign):
    table = {bids: workloads(bids) for bids in product(grid, repeat=AGENTS)}
    for bids, before in table.items():
        for agent, bid in enumerate(bids):
            if bid != grid[-1]:
                raised = (*bids[:agent], grid[grid.index(bid) + 1], *bids[agent + 1 :])
                if sign * table[raised][agent] > sign * before[agent]:
                    return True
    return False


@pytest.mark.parametrize(
    "first_seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (30, 60, 90))]
)
def test_no_faulty_rule_is_proved_and_every_witness_is_real(first_seed):
    verdicts = []
    for seed in range(first_seed, first_seed + 30):
        rng = Random(seed)
        selling, low = rng.random() < 0.5, rng.choice([0, 0, 1, -1])
        sign, step = -1 if selling else 1, rng.choice([None, None, 1])
        domain = Domain(low, 4 if step else rng.choice([None, 4]), step)
        workloads = random_rule(rng, sign)
        proof = proof_of(
            lambda problem, bids: workloads(bids),  # noqa: B023
            selling=selling,
            divisible=True,
            domain=domain,
        )
        grid = [bid for half in range(-2, 9) if (bid := Fraction(half, 2)) in domain]
        is_faulty = has_fault_on(grid, workloads, sign)
        if is_faulty or not proof:
            assert_refutes(proof, workloads, selling)
            assert all(bid in domain for bids, _ in proof.witness.profiles for bid in bids)
            assert is_faulty or not step  # on steps, the grid is the whole domain
        verdicts.append(proof.verdict)
    assert min(verdicts.count("proved"), verdicts.count("refuted")) >= 5


def test_the_greedy_cover_is_proved_and_the_text_says_what_was():
    proof = proof_of(greedy_cover, 4, [{1, 2}, {2, 3}, {3}, {1, 2, 3}])
    assert (proof.verdict, proof.problems, bool(proof), proof.ratio) == ("proved", 1, True, None)
    text = " ".join(str(proof).split())
    assert f"4 agents on the given problem, {proof.cases} cases" in text
    assert "'1', '2', '3', '4', the rule is monotone for all bids from 0, ties included" in text


def test_each_outcome_of_the_comparisons_is_one_case():
    assert proof_of(lambda problem, bids: {cheapest(bids)}, 5).cases == 2**4  # min compares four times


TRADERS = {"side": ["buy", "sell", "buy", "sell"], "quantity": [1, 2, 3, 1.5]}


@pytest.mark.parametrize(
    ("name", "problem", "settings"),
    [
        ("second-price", {"quantity": [1, 2, 3, 1.5]}, {"units": 4}),
        ("lowest-bid", None, {"units": 2}),
        ("merit-order", {"capacity": [1, 2, 3, 1.5]}, {"demand": 4}),
        ("positions", {"quality": [1, 2, 3, 0.5]}, {"rates": [0.3, 0.2]}),
        ("mcafee", {"side": TRADERS["side"]}, {}),
        ("trade-reduction", TRADERS, {}),
        ("double-vcg", TRADERS, {}),
    ],
)
def test_the_bundled_markets_are_proved(name, problem, settings):
    proof = prove(name, Auction(problem, [1] * 4), settings=settings)
    assert proof.verdict == "proved"
    assert proof.cases >= 24
    assert "truthful" not in str(proof)


def test_a_proof_does_not_vouch_for_another_payment_rule():
    assert "does not show that it is truthful" in " ".join(str(prove("first-price", bidders(2))).split())


@pytest.mark.parametrize("name", ["gtsp", "rpp", "mcpp"])
def test_the_tours_are_proved_on_a_small_network(name):
    rows = [(0, 1, 1, name == "mcpp", name == "rpp"), (1, 2, 1), (2, 3, 1, False, name == "rpp"), (3, 0, 1)]
    proof = prove(name, auction_of(rows))
    assert proof.verdict == "proved"
    assert "monotone and stable" in " ".join(str(proof).split())


def test_a_compiled_backend_is_undecided():
    assert (
        prove("gtsp", auction_of([(0, 1, 1), (1, 2, 1), (2, 0, 1)]), backend="igraph").verdict == "undecided"
    )


def test_each_trader_is_held_to_its_own_side():
    def highest_of_each_side(problem, bids):
        return {max([0, 1], key=bids.__getitem__), max([2, 3], key=bids.__getitem__)}

    mechanism = mechkit.compose(mechkit.first_stage(highest_of_each_side), two_sided=True)
    proof = prove(mechanism, Auction({"side": ["buy", "buy", "sell", "sell"]}, [1] * 4))
    assert proof.witness.position == 2
    assert_refutes(proof, lambda bids: [int(at in highest_of_each_side(None, bids)) for at in range(4)])


def test_a_setting_decides_the_verdict():
    @mechkit.first_stage
    def ranked(problem, bids, place: int = 0):
        return {sorted(range(len(bids)), key=bids.__getitem__)[place]}

    verdicts = [prove(mechkit.compose(ranked), bidders(3), settings={"place": at}).verdict for at in (0, 1)]
    assert verdicts == ["proved", "refuted"]


def test_a_domain_can_leave_out_the_fault():
    def dips(problem, bids):
        return [int(bids[0] < 5 and not Fraction(9, 4) < bids[0] < Fraction(5, 2))]

    domains = [Domain(), Domain(step=0.25), Domain(step=0.125), Domain(low=2.5), Domain(high=2.4)]
    verdicts = [proof_of(dips, 1, domain=domain).verdict for domain in domains]
    assert verdicts == ["refuted", "proved", "refuted", "proved", "proved"]


def test_a_value_over_a_bid_is_followed():
    def best_buy(values, bids):
        return {max(range(3), key=lambda agent: values[agent] / bids[agent])}

    assert proof_of(best_buy, 3, [3, 4, 5], domain=Domain(low=1)).verdict == "proved"
    crash = proof_of(best_buy, 3, [3, 4, 5])
    assert (crash.verdict, crash.finding.check) == ("refuted", "runs")
    assert 0 in crash.witness.auction.bids
    assert "ZeroDivisionError" in str(crash)


def followed_by(first, takes=lambda instance, bids: []):
    instance = mechkit.create_instance(lambda problem, solution: solution)
    return mechkit.compose(mechkit.first_stage(first), instance, mechkit.second_stage(takes), name="whole")


def settles_a_tie_by_a_third_bid(problem, bids):
    if bids[0] == bids[1]:
        return {0 if bids[2] > 7 else 1}
    return {cheapest(bids[:2])}


def test_a_first_stage_that_is_unstable_only_in_a_tie_is_refuted():
    assert proof_of(settles_a_tie_by_a_third_bid).verdict == "proved"  # alone, it need not be stable
    proof = prove(followed_by(settles_a_tie_by_a_third_bid), bidders(3))
    (low, left), (high, right) = proof.witness.profiles
    assert (proof.finding.check, proof.witness.position) == ("a1-stable", 2)
    assert low[0] == low[1]
    assert low[2] <= 7 < high[2]
    assert (list(left), list(right)) == ([0, 1, 0], [1, 0, 0])


def test_a_composition_inside_an_operator_must_be_stable_too():
    whole = mechkit.sum_of([followed_by(settles_a_tie_by_a_third_bid), "lowest-bid"], name="sum")
    assert "in its part whole" in prove(whole, bidders(3)).witness.fault.text


def test_a_second_stage_that_is_not_monotone_is_refuted():
    def dearest_of_the_rest(solution, bids):
        return [max((at for at in range(3) if not solution.workloads[at]), key=bids.__getitem__)]

    proof = prove(followed_by(lambda problem, bids: {cheapest(bids)}, dearest_of_the_rest), bidders(3))
    assert proof.finding.check == "monotone"


def test_a_detail_is_held_to_stability():
    def with_the_order(problem, bids):
        return Solution({cheapest(bids)}, sorted(range(3), key=bids.__getitem__))

    assert (
        "the solution's detail changes" in prove(followed_by(with_the_order), bidders(3)).witness.fault.text
    )


def test_equal_details_that_differ_in_their_order_hide_no_fault():
    def with_a_dict(problem, bids):
        return Solution(set(), dict.fromkeys([1, 2] if bids[1] != bids[2] + 1 else [2, 1]))

    proof = prove(followed_by(with_a_dict, lambda solution, bids: [next(iter(solution.detail))]), bidders(3))
    assert (proof.verdict, proof.finding.check) == ("refuted", "monotone")


def test_every_draw_of_a_lottery_is_proved():
    dearest = mechkit.compose(mechkit.first_stage(lambda problem, bids: {cheapest([-bid for bid in bids])}))
    assert prove(mechkit.lottery({"lowest-bid": 0.999, dearest: 0.001}), bidders(3)).verdict == "refuted"


def test_a_stage_with_rng_is_proved_for_its_seed_only():
    def sampled(problem, bids, rng):
        return {min(rng.sample(range(3), 2), key=bids.__getitem__)}

    assert "the seed 0 only" in " ".join(str(proof_of(sampled)).split())


def test_generated_problems_are_proved_in_turn_until_one_fails():
    def wrong_from_four(size, bids):
        return {cheapest(bids) if size < 4 else cheapest([-bid for bid in bids])}

    mechanism = mechkit.compose(mechkit.first_stage(wrong_from_four))
    options = {"generator": lambda rng, size: Auction(size, [rng.randint(1, 9)] * size), "progress": False}
    small, large = prove(mechanism, size=3, **options), prove(mechanism, size=6, **options)
    assert (small.verdict, small.problems) == ("proved", 2)  # a problem that comes again does not count
    assert (large.verdict, large.problems, large.auction.problem) == ("refuted", 3, 4)


def test_the_limit_on_cases_gives_undecided_but_keeps_a_refutation():
    proof = prove("second-price", bidders(4), limit=23)
    assert (proof.verdict, proof.cases) == ("undecided", 23)
    assert "limit on cases" in proof.doubt
    assert proof_of(lambda problem, bids: {sorted(range(4), key=bids.__getitem__)[1]}, 4, limit=20).finding


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limit": 0}, "limit must be a whole number"),
        ({"size": "3"}, "size must be a whole number"),
        ({"by_owner": True}, "does not take by_owner"),
        ({"lots": "hour"}, "one auction at a time"),
        ({"generator": print}, "either an auction or a generator"),
        ({"size": 2}, "either an auction or a generator"),
        ({"optimum": "lowest-bid", "reserve": 5}, "cannot honour the reserve"),
        ({"optimum": "mcafee"}, "two-sided"),
        ({"optimum": "second-price"}, "solves"),
        ({"settings": {"unit": 1}}, "Did you mean 'units'"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        prove("lowest-bid", bidders(2), **options)


def test_a_part_is_proved_on_the_scores_that_it_sees():
    first = mechkit.first_stage(lambda problem, bids: {2 if bids[0] < 0 else 1}, domain=Domain(low=-10))
    instance = mechkit.create_instance(lambda problem, solution: None)
    inner = mechkit.compose(first, instance, mechkit.second_stage(lambda none, bids: [], domain=first.domain))
    whole = mechkit.scored(inner, mechkit.Score([(0, -5), (1, -4)]), from_zero=True)
    assert prove(whole, bidders(3)).finding.check == "a1-stable"


def test_parts_whose_faults_cancel_are_refuted_since_their_curves_set_the_payments():
    parts = [
        mechkit.compose(mechkit.first_stage(lambda problem, bids: [int(bids[0] < 1)]), name="right"),
        mechkit.compose(mechkit.first_stage(lambda problem, bids: [int(bids[0] >= 1)]), name="wrong"),
    ]
    assert "in its part wrong" in prove(mechkit.sum_of(parts), bidders(1)).witness.fault.text


def test_a_witness_that_a_run_would_round_says_so():
    assert "would round" in str(proof_of(lambda problem, bids: [int(3 * bids[0] == 1)], 1))
