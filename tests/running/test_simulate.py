from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mechkit
from mechkit import Auction

TWO = [stats.uniform(0, 1)] * 2


def test_two_uniform_buyers_give_the_textbook_revenues():
    result = mechkit.simulate(["second-price", mechkit.myerson("second-price", TWO)], TWO, draws=2500, jobs=1)
    for name, revenue in (("second-price", 1 / 3), ("myerson(second-price)", 5 / 12)):
        assert abs(result.means[name] - revenue) < 3 * result.standard_errors[name] < 0.02
        assert f"{result.means[name]:.4f} ± {result.standard_errors[name]:.4f}" in str(result)
    frame = result.to_pandas()
    assert (list(frame.columns), len(frame)) == (["mechanism", "draw", "cost", "payment"], 5000)
    assert frame.groupby("mechanism").payment.mean().to_dict() == pytest.approx(result.means)
    assert [bar.get_width() for bar in result.plot().patches[:2]] == list(result.means.values())
    assert "±" in result._repr_html_()


def some_plants(rng):
    return Auction({"capacity": [rng.randint(1, 5) for _ in range(4)]}, [rng.random() * 9 for _ in range(4)])


@pytest.mark.parametrize(
    ("mechanism", "options"),
    [
        ("second-price", {"reserve": 4, "settings": {"units": 2}}),
        ("merit-order", {"settings": {"demand": 3}, "reserve": 9}),
        ("merit-order-uniform", {"settings": {"demand": 3}}),
        ("merit-order", {"settings": {"demand": 3}, "by_owner": True, "reserve": 9}),
    ],
)
def test_each_draw_is_what_a_run_gives(mechanism, options):
    drawn = []

    def generator(rng):
        drawn.append(some_plants(rng))
        return drawn[-1]

    result = mechkit.simulate(mechanism, generator, draws=20, jobs=1, **options)
    outcomes = [mechkit.run(mechanism, auction, **options) for auction in drawn[1:]]
    assert result.payments[mechanism].tolist() == [float(each.total_payment) for each in outcomes]
    assert result.costs[mechanism].tolist() == [float(each.cost) for each in outcomes]


def test_a_network_with_priors_has_the_same_draws_for_each_mechanism():
    town = mechkit.generate.streets(12)
    result = mechkit.simulate(
        ["gtsp", "double-tree", "mst"], (town, stats.uniform(1, 9)), draws=15, reserve=10
    )
    assert (result.costs["double-tree"] == 2 * result.costs["mst"]).all()
    assert (result.costs["gtsp"] <= result.costs["double-tree"]).all()
    assert len(set(result.costs["mst"])) == 15


def test_the_result_and_the_notices_are_the_same_on_any_workers(caplog):
    import distributed

    in_floats = mechkit.first_stage(lambda _, bids: {int(float(bids[1]) > float(bids[0]))})
    mechanisms = [mechkit.compose(in_floats, selling=True), mechkit.lottery(["second-price", "first-price"])]

    def frame(**options):
        caplog.clear()
        result = mechkit.simulate(mechanisms, TWO, draws=30, seed=5, reserve=0.3, **options).to_pandas()
        return result.to_dict(), [each.getMessage() for each in caplog.records if each.name == "mechkit"]

    alone = frame(jobs=1)
    assert sum("cannot be traced" in text for text in alone[1]) == 1
    with (
        ThreadPoolExecutor(2) as threads,
        distributed.Client(processes=False, dashboard_address=None) as client,
    ):
        for options in ({"jobs": 2}, {"executor": threads}, {"scheduler": client}):
            assert frame(**options) == alone


def test_a_lottery_draws_anew_each_time_and_a_notice_comes_once(caplog):
    coin = mechkit.lottery(["second-price", "first-price"], name="coin")
    result = mechkit.simulate([coin, "second-price"], some_plants, draws=40)
    assert 8 < np.sum(result.payments["coin"] == result.payments["second-price"]) < 32
    assert caplog.text.count("rounded") == 1


def test_a_monopolist_is_named():
    result = mechkit.simulate("merit-order", some_plants, draws=30, settings={"demand": 4})
    assert "met a monopolist" in str(result)
    assert result.means["merit-order"] == np.inf


@pytest.mark.parametrize(
    ("priors", "options", "complaint"),
    [
        (TWO[0], {}, "how many bidders"),
        (TWO, {"draws": 0}, "draws must be a whole number from 1"),
        (TWO, {"settings": {"unit": 2}}, "Did you mean 'units'"),
        (TWO, {"checkpoint": "x"}, "takes no checkpoint"),
        (lambda rng: [1, 2], {}, "in the draw 0, the generator: it must return a mechkit.Auction"),
        (({"a": 1}, TWO), {}, "2 priors for 1 agent"),
    ],
)
def test_bad_input_is_refused(priors, options, complaint):
    with pytest.raises(mechkit.MechkitError, match=complaint):
        mechkit.simulate("second-price", priors, **options)


def test_a_series_of_named_bids_is_a_table_and_no_sample():
    bids, prior = {"a": 1, "b": 2, "c": 3}, stats.uniform()
    as_dict, as_series = (
        mechkit.simulate("second-price", (each, prior), draws=5) for each in (bids, pd.Series(bids))
    )
    assert as_series.means == as_dict.means


def test_priors_cannot_stand_for_rival_bids():
    contested = Auction(None, [mechkit.Agent("a", 3, owner="A", rivals={"B": 2}), mechkit.Agent("b", 1)])
    with pytest.raises(mechkit.InputError, match="cannot stand for rival bids"):
        mechkit.simulate("second-price", (contested, stats.uniform()))


@pytest.mark.parametrize("is_seeded", [False, True])
def test_workers_do_not_replay_a_generators_own_randomness(is_seeded, caplog):
    prior = stats.uniform(0, 1)

    def generator(rng):
        return mechkit.Auction(None, prior.rvs(3, rng.randrange(2**32) if is_seeded else None).round(6))

    with ThreadPoolExecutor(4) as pool:
        result = mechkit.simulate("second-price", generator, draws=200, executor=pool)
    assert len(set(zip(result.costs["second-price"], result.payments["second-price"], strict=True))) == 200
    assert ("another source than its rng" in caplog.text) != is_seeded
