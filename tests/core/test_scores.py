"""A mechanism that sees scores, and Myerson's auction, against the definitions."""

import math
import re
from fractions import Fraction
from itertools import product
from random import Random

import pandas as pd
import pytest
from scipy import stats

import mechkit
from mechkit import Auction, Score
from mechkit.core.values.prior import Prior
from mechkit_myerson.virtual import virtual_scores
from mechkit_tours import random_network
from tests.support import integral


def virtual_score(prior, selling):
    (score,) = virtual_scores([Prior.of(prior)], selling, 6).values()
    return score


CHEAPEST = mechkit.first_stage(
    lambda problem, bids: {min(range(len(bids)), key=bids.__getitem__)}, name="cheapest"
)


def rugged(rng):
    """Flat pieces, jumps and negative values, all at whole numbers, so that ties are everywhere."""
    points = [(0, rng.randint(-2, 1))]
    for at in range(5):
        across, up = rng.choice([(1, 0), (2, 0), (1, 1), (1, 2), (2, 1), *([(0, 2)] if 0 < at < 4 else [])])
        points.append((points[-1][0] + across, points[-1][1] + up))
    return Score(points)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("inner", ["gtsp", "second-price", "in floats", "with a domain"])
def test_a_payment_is_the_integral_of_the_workload_in_plain_runs(inner, seed):
    rng, selling = Random(seed), inner == "second-price"
    problem = random_network(rng, 4).problem if inner == "gtsp" else None
    auction = Auction(problem, [rng.randint(0, 5) for _ in range(len(problem.edges) if problem else 3)])
    if inner == "in floats":
        inner = mechkit.first_stage(lambda _, bids: {min(range(3), key=lambda at: float(bids[at]))})
    elif inner == "with a domain":
        inner = mechkit.first_stage(CHEAPEST.function, domain=mechkit.Domain(high=6))
    mechanism = mechkit.scored(inner, [rugged(rng) for _ in auction.agents])
    options = {} if selling else {"reserve": 6}
    for at, award in enumerate(mechkit.run(mechanism, auction, **options).awards):
        low, high = (0, award.agent.bid) if selling else (award.agent.bid, 6)
        area = integral(mechanism, auction, at, low, high, Fraction(1, 4), **options) if award.workload else 0
        wanted = award.agent.bid * award.workload + (-area if selling else area)
        assert abs(award.payment - wanted) <= award.payment_error < 1e-6


def test_the_fast_oracles_still_serve(monkeypatch):
    auction, rng = mechkit.generate.streets(60), Random(0)
    solves, solve = [], mechkit.SecondStage.__call__
    monkeypatch.setattr(mechkit.SecondStage, "__call__", lambda *given: solves.append(1) or solve(*given))
    mechanism = mechkit.scored("gtsp", [rng.choice([1, 0.9]) for _ in auction.agents])
    assert mechkit.run(mechanism, auction, reserve=999).tour
    assert len(solves) == 1


def test_scores_come_from_a_column_a_mapping_or_a_list():
    table = {"name": ["a", "b"], "bid": [6, 10], "quality": [2, 1]}
    for scores in ("quality", {"b": 1, "a": 2}, [2, 1]):
        assert mechkit.run(mechkit.scored("second-price", scores), table).payments["a"] == 5


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: mechkit.scored("second-price", [1, 2, 3]), "there are 3 scores for 2 agents"),
        (lambda: mechkit.scored("second-price", {"a": 1}), "there is no score for 1 agent: 'b'"),
        (lambda: mechkit.scored("second-price", -1), "negative"),
        (lambda: Score([(0, 1), (1, 0)]), r"\(1, 0\) follows \(0, 1\)"),
        (lambda: Score([(0, "x"), (1, 2)]), "pairs of numbers"),
        (
            lambda: mechkit.scored(mechkit.first_stage(CHEAPEST.function, domain=mechkit.Domain(step=1)), 2),
            "in steps",
        ),
        (lambda: mechkit.myerson("second-price", "uniform"), "a prior must be a frozen"),
        (lambda: mechkit.myerson("second-price", stats.gamma), "valid parameters"),
        (lambda: mechkit.myerson("second-price", [1, float("nan")]), "finite numbers"),
    ],
)
def test_misuse_is_refused(make, complaint):
    with pytest.raises(mechkit.InputError, match=complaint):
        mechkit.run(make(), {"a": 1, "b": 2})


def test_myersons_auction_with_uniform_priors_is_exact():
    mechanism = mechkit.myerson("second-price", [stats.uniform(0, 1), stats.uniform(0, 2)])
    assert list(mechkit.run(mechanism, {"a": 0.9, "b": 1.2}).payments.values()) == [Fraction("0.7"), 0]
    assert list(mechkit.run(mechanism, {"a": 0.9, "b": 0.9}).payments.values()) == [Fraction("0.5"), 0]
    assert not any(mechkit.run(mechanism, {"a": 0.4, "b": 0.9}).workloads.values())
    assert mechkit.run(mechkit.myerson("second-price", stats.uniform(5, 1)), {"a": 5.5}).payments["a"] == 5


def test_a_seller_is_paid_no_more_than_the_top_of_its_prior():
    mechanism = mechkit.myerson(CHEAPEST, [stats.uniform(0, 1), stats.uniform(1, 2)])
    assert mechkit.run(mechanism, {"a": 0.2, "b": 1.2}).payments["a"] == Fraction("0.7")
    assert mechkit.run(mechanism, {"a": 0.2, "b": 2.5}).payments["a"] == 1


@pytest.mark.parametrize(
    "prior", [stats.expon(scale=3), stats.norm(10, 2), stats.lognorm(0.5), stats.beta(2, 3)]
)
@pytest.mark.parametrize("selling", [True, False])
def test_the_score_is_near_the_virtual_value(prior, selling):
    score = virtual_score(prior, selling)
    for bid in prior.ppf([0.05, 0.3, 0.5, 0.8, 0.97]):
        wanted = bid - prior.sf(bid) / prior.pdf(bid) if selling else bid + prior.cdf(bid) / prior.pdf(bid)
        assert math.isclose(score(Fraction(bid), selling), wanted, rel_tol=2e-3, abs_tol=2e-3)


def test_ironing_earns_what_the_best_truthful_auction_does():
    """Of two buyers with three values each. The best is that of a linear program over all mechanisms."""
    from scipy.optimize import linprog

    values, sample = [3, 4, 10], [3] * 6 + [4] + [10] * 3
    chance = {value: sample.count(value) / len(sample) for value in values}
    profiles = list(product(values, repeat=2))
    names = list(product(("wins", "pays"), profiles, range(2)))

    def row(*terms):
        return [sum(factor for name, factor in terms if name == each) for each in names]

    rows = [row((("wins", bids, 0), 1), (("wins", bids, 1), 1)) for bids in profiles]
    for bids, at in product(profiles, range(2)):
        loss = [(("wins", bids, at), -bids[at]), (("pays", bids, at), 1)]
        lies = [(*bids[:at], lie, *bids[at + 1 :]) for lie in values]
        rows += [
            row(*loss),
            *(row(*loss, (("wins", lie, at), bids[at]), (("pays", lie, at), -1)) for lie in lies),
        ]
    revenue = [-(kind == "pays") * chance[a] * chance[b] for kind, (a, b), _ in names]
    best = -linprog(revenue, rows, [1] * len(profiles) + [0] * (len(rows) - len(profiles))).fun

    mechanism = mechkit.myerson("second-price", sample)
    assert virtual_score(sample, True)(3, True) == virtual_score(sample, True)(4, True)
    earned = sum(
        chance[a] * chance[b] * mechkit.run(mechanism, Auction(None, [a, b])).total_payment
        for a, b in profiles
    )
    assert earned == pytest.approx(best)


@pytest.mark.parametrize(
    ("inner", "priors"),
    [
        ("second-price", [stats.expon(), [1, 1, 2, 9]]),
        ("merit-order", stats.lognorm(1)),
        ("gtsp", stats.uniform(1, 9)),
    ],
)
def test_it_passes_the_audit(inner, priors):
    assert mechkit.audit(mechkit.myerson(inner, priors), budget=0.3, timed=False).passed


def test_a_checkpoint_knows_the_scores(tmp_path):
    def run(factor):
        return mechkit.run(
            mechkit.scored("second-price", [factor, 1]), {"a": 9, "b": 6}, checkpoint=tmp_path / "c"
        )

    assert run(2) == run(2)
    with pytest.raises(mechkit.InputError, match="other input or options"):
        run(3)


@pytest.mark.parametrize(
    ("bids", "factors"),
    [
        ({"a": 6, "b": 10}, pd.Series({"b": 1, "a": 2})),
        ({7: 6, 3: 10}, pd.Series({3: 1, 7: 2})),
        (pd.DataFrame({"bid": [6, 10]}, index=[2, 1]), pd.Series([2, 1], index=[2, 1])),
        ({"a": 6, "b": 10}, pd.Series([2, 1])),
    ],
)
def test_a_series_of_scores_goes_by_its_labels_where_they_are_ids(bids, factors):
    assert list(mechkit.run(mechkit.scored("second-price", factors), bids).payments.values()) == [5, 0]


def test_a_bonus_does_not_let_a_buyer_below_its_floor_keep_others_out():
    bonus = mechkit.scored("second-price", [Score([(0, 10), (1, 11)]), 1, 1])
    assert list(mechkit.run(bonus, {"local": 2, "b": 9, "c": 7}, reserve=5).payments.values()) == [0, 7, 0]
    assert list(mechkit.run(bonus, {"local": 6, "b": 9, "c": 7}, reserve=5).payments.values()) == [5, 0, 0]
    assert mechkit.audit(bonus, {"local": 6, "b": 12, "c": 7}, reserve=5).passed


def test_a_long_fraction_is_shown_as_a_decimal():
    optimal = mechkit.myerson("second-price", [stats.uniform(0, 100), stats.expon(scale=30)])
    bids = {"a": 66, "b": 80}
    outcome = mechkit.run(optimal, bids)
    assert outcome.payments["b"].denominator > 10**6
    for text in (str(outcome), outcome.explain("b"), str(mechkit.compare(bids, optimal))):
        assert re.search(r"about 6(2\.00|1\.99)", text)
        assert "/" not in text


def test_a_list_of_scores_is_for_the_rows_of_the_input_though_one_withdraws():
    table, terms = {"bid": [50, 6, 10, 13], "capacity": [1] * 4}, {"reserve": 20, "drop_above_reserve": True}
    outcome = mechkit.run(mechkit.scored("merit-order", [1, 2, 1, 1]), table, settings={"demand": 1}, **terms)
    assert dict(outcome.payments) == {"2": 0, "3": 12, "4": 0}
