"""Myerson's auction earns what the prior allows, whatever its atoms, its scale and its tail."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mechkit


def price(prior, bid=10**13):
    """With one buyer, the optimal auction is the best posted price."""
    return mechkit.run(mechkit.myerson("second-price", prior), {"a": bid}).payments["a"]


def table(values, chances, **shift):
    return stats.rv_discrete(values=(values, chances))(**shift)


@pytest.mark.parametrize(
    ("prior", "best"),
    [
        ([123456.78], "123456.78"),
        ([123456.78, 130000], "123456.78"),
        ([12345678, 13000000], "12345678"),
        (np.array([79.99, 81.99], "float32"), "79.99"),
        ([1 / 3, 0.4], "0.333333"),
        (table([1, 1000, 1001], [0.9981, 0.0018, 0.0001]), "1000"),
        (table([1, 2, 5000, 6000], [0.5, 0.4985, 0.001, 0.0005]), "5000"),
        (table([1, 10**12], [1 - 1e-11, 1e-11]), "1000000000000"),
        (table([1, 2], [0.5, 0.5], loc=19.99), "20.99"),
        (stats.rv_discrete(values=([0.25, 0.3], [0.5, 0.5])), "0.25"),
    ],
)
def test_the_price_is_exactly_the_best_atom(prior, best):
    assert price(prior) == price(prior, best) == Fraction(best)


@pytest.mark.parametrize("loc", ["0", "19.99", "0.1", "-2.5"])
@pytest.mark.parametrize(
    ("family", "shapes"), [(stats.poisson, [5]), (stats.binom, [40, 0.5]), (stats.geom, [0.01])]
)
def test_a_shifted_family_gets_its_best_atom(family, shapes, loc):
    counts = np.arange(1000)
    revenues = (counts + float(loc)) * family(*shapes).sf(counts - 1)
    chosen = price(family(*shapes, loc=float(loc))) - Fraction(loc)
    assert chosen.denominator == 1
    assert revenues[int(chosen)] == pytest.approx(revenues.max(), rel=1e-9)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="this scipy lacks the newer discrete classes")
def test_the_newer_discrete_classes_are_atoms():
    for prior in stats.Binomial(n=10, p=0.5), stats.binom(10, 0.5):
        assert dict(mechkit.run(mechkit.myerson("second-price", prior), {"a": 9, "b": 10}).payments) == {
            "a": 0,
            "b": 10,
        }


def far_out(share, where):
    """Uniform on [0, 1], but for a share that is uniform on [where, 1.2 where]."""
    return stats.rv_histogram(([1 - share, 0, share], [0, 1, where, 1.2 * where]), density=False)


@pytest.mark.parametrize(
    ("prior", "prices"),
    [
        (far_out(1e-3, 1000), [0.5, 1000]),
        (far_out(1e-3, 100), [0.5, 100]),
        (far_out(1e-7, 10**8), [0.5, 10**8]),
        (stats.uniform(123456.78, 0.01), [123456.78]),
        (stats.lognorm(5), np.geomspace(1, 1e12, 2000)),
        (stats.expon(), [1]),
        (stats.randint(0, 10**9), [5 * 10**8]),
    ],
)
def test_the_revenue_is_within_a_thousandth_of_the_best(prior, prices):
    chosen = float(price(prior))
    assert chosen * prior.sf(chosen) >= 0.999 * max(prices * prior.sf(prices))


@given(st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=3), min_size=2, max_size=2))
def test_a_buyer_with_samples_pays_no_more_than_without_them(samples):
    lowest = mechkit.compose(
        mechkit.first_stage(lambda _, bids: {int(bids[1] < bids[0])}, minimises_cost=True)
    )
    plain, best = (
        sum(mechkit.run(mechanism, mechkit.Auction(None, bids)).total_payment for bids in product(*samples))
        for mechanism in (lowest, mechkit.myerson(lowest, samples))
    )
    assert best <= plain


def test_a_seller_is_paid_no_more_than_its_highest_atom():
    lowest = mechkit.first_stage(lambda _, bids: {int(bids[1] < bids[0])}, minimises_cost=True)
    mechanism = mechkit.myerson(lowest, [[1, 2], [50, 100]])
    assert {mechkit.run(mechanism, {"a": a, "b": b}).total_payment for a in (1, 2) for b in (50, 100)} == {2}


@pytest.mark.parametrize(
    "sample",
    [[12345678, 13000000], np.array([79.99, 81.99], "float32"), [1 / 3, 0.4], [98765432109.87, 99e9]],
)
def test_in_a_simulation_myerson_earns_at_least_second_price(sample):
    both = ["second-price", mechkit.myerson("second-price", sample)]
    plain, best = mechkit.simulate(both, [sample] * 2, draws=100, jobs=1).means.values()
    assert best >= plain


@pytest.mark.parametrize(("prior", "clips"), [(stats.norm(1, 1), True), (stats.uniform(0, 1), False)])
def test_a_simulation_says_how_many_draws_it_clipped(prior, clips, caplog):
    zeros = (mechkit.simulate("second-price", [prior], draws=50, jobs=1).costs["second-price"] == 0).sum()
    assert (f"clipped {zeros} of the 50 values" in caplog.text) == ("clipped" in caplog.text) == clips


@pytest.mark.skipif(not hasattr(stats, "truncate"), reason="this scipy lacks the newer classes")
def test_a_transformed_distribution_is_a_density():
    prior, prices = stats.truncate(stats.Normal(mu=5, sigma=2), 0, 10), np.linspace(0, 10, 10001)
    assert float(price(prior)) == pytest.approx(prices[np.argmax(prices * prior.ccdf(prices))], abs=0.01)


@pytest.mark.parametrize("prior", [stats.zipf(2.5), stats.zipf(2.2), stats.yulesimon(2)])
def test_a_heavy_discrete_tail_is_taken_as_far_as_scipy_can_invert_it(prior):
    assert price(prior) == price(prior, 1) == 1


def test_a_seller_beyond_its_prior_is_shunned_whatever_the_scales():
    lowest = mechkit.first_stage(lambda _, bids: {int(bids[1] < bids[0])})
    mechanism = mechkit.myerson(lowest, [[5_000_000], [1]])
    assert list(mechkit.run(mechanism, {"a": 5_000_000, "b": 1}).payments.values()) == [0, 1]
    assert list(mechkit.run(mechanism, {"a": 5_000_000, "b": 3_000_000}).workloads.values()) == [1, 0]
