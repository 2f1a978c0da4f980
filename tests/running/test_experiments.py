"""Strategies, ratios and sizes in `simulate`, against closed forms and against separate runs."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import mechkit
from mechkit import Agent, Auction, generate

TWO = [stats.uniform(0, 1)] * 2
HALF = {"first-price": lambda value: value / 2}
FIRST_ROW = mechkit.compose(mechkit.first_stage(lambda _, bids: {0}), name="first-row")
FIRST_BUYER = mechkit.compose(mechkit.first_stage(lambda _, bids: {0}), name="first-buyer", selling=True)


def fixed(*bids, problem=None):
    return lambda rng: Auction(problem, bids)


def bidders(rng, size):
    return Auction(None, [rng.randint(1, 99) for _ in range(size)])


def towns(rng, size):
    return generate.bids(generate.streets(size, seed=rng.randrange(99)), seed=rng.randrange(99), high=20)


def figures(result, name):
    return result.costs[name][0], result.payments[name][0], result.overpayments[name][0]


def test_half_the_value_earns_what_the_second_price_does():
    result = mechkit.simulate(["second-price", "first-price"], TWO, draws=1500, strategies=HALF, jobs=1)
    assert abs(result.means["first-price"] - 1 / 3) < 3 * result.standard_errors["first-price"] < 0.01
    values = result.costs["second-price"]
    assert result.costs["first-price"].tolist() == values.tolist()
    assert result.payments["first-price"] == pytest.approx(values / 2, abs=1e-6)
    assert result.overpayments["first-price"] == pytest.approx(values / 2, abs=1e-6)
    assert "bid truthfully" not in str(result)
    assert "first-price follow a strategy" in str(result)


def test_only_those_without_a_strategy_are_said_to_bid_truthfully():
    result = mechkit.simulate(
        ["second-price", "first-price"], TWO, draws=2, strategies={"second-price": np.sqrt}
    )
    assert "first-price is not truthful, but its bidders bid truthfully" in str(result)


def test_a_strategy_needs_no_signature():
    result = mechkit.simulate("first-price", fixed(4, 9), draws=1, strategies={"first-price": math.log})
    assert figures(result, "first-price") == (9, 2.197225, 6.802775)


def test_a_seller_that_marks_up_can_lose_to_a_dearer_one():
    strategies = {"lowest-bid": lambda cost, agent: 3 * cost if agent.id == "1" else cost}
    result = mechkit.simulate(
        "lowest-bid", fixed(2, 5, 9), draws=1, strategies=strategies, optimum="lowest-bid"
    )
    assert figures(result, "lowest-bid") == (5, 6, 1)
    assert result.ratios["lowest-bid"][0] == 2.5


def test_each_side_of_a_double_auction_shades_its_own_way():
    market = fixed(10, 6, 1, 5, problem={"side": ["buy", "buy", "sell", "sell"]})
    strategies = {"double-vcg": lambda value, agent: value - 1 if agent.side == "buy" else value + 1}
    result = mechkit.simulate("double-vcg", market, draws=1, strategies=strategies, optimum="double-vcg")
    # At the bids 9, 5, 2 and 6 one unit is traded. Its buyer pays 5, and its seller is paid 6.
    assert figures(result, "double-vcg") == (9, -1, 10)
    assert result.ratios["double-vcg"][0] == 10 / 9


def test_the_cost_is_that_of_the_rival_that_wins_at_the_bids():
    offers = fixed(Agent("a", 2, owner="A", rivals={"B": 3}), Agent("b", 9))
    strategies = {"lowest-bid": lambda cost, agent: cost + (5 if agent.owner == "A" else 1)}
    result = mechkit.simulate("lowest-bid", offers, draws=1, strategies=strategies)
    assert figures(result, "lowest-bid") == (3, 7, 4)


def test_the_bid_decides_who_is_dropped():
    options = {
        "reserve": 10,
        "drop_above_reserve": True,
        "strategies": {"lowest-bid": lambda cost: 20 - cost},
    }
    result = mechkit.simulate("lowest-bid", fixed(1, 15, 12, problem=mechkit.Columns()), draws=1, **options)
    assert figures(result, "lowest-bid") == (15, 8, -7)


@pytest.mark.parametrize(
    ("name", "options"),
    [("gtsp", {}), ("cpp", {}), ("cpp", {"pay_obliged": True}), ("mst", {"by_owner": True})],
)
def test_overpayments_are_those_of_a_run(name, options):
    town = generate.bids(generate.streets(12), seed=3, high=20)
    result = mechkit.simulate(name, lambda rng: town, draws=1, reserve=30, **options)
    assert result.overpayments[name][0] == mechkit.run(name, town, reserve=30, **options).overpayment > 0


def test_the_ratio_is_at_least_one_on_either_side():
    buying = mechkit.simulate(FIRST_ROW, fixed(6, 2, 12), draws=1, optimum="lowest-bid", payments=False)
    selling = mechkit.simulate(
        FIRST_BUYER, fixed(6, 2, 12), draws=1, optimum=lambda auction: max(auction.bids)
    )
    assert (buying.ratios["first-row"][0], selling.ratios["first-buyer"][0]) == (3, 2)
    assert "wrong" not in str(buying) + str(selling)
    assert "payment" not in str(buying)


@pytest.mark.parametrize("source", [towns, (generate.streets(14), stats.uniform(1, 9))])
def test_the_worst_auction_gives_the_worst_ratio_again(source):
    result = mechkit.simulate("double-tree", source, draws=8, optimum="gtsp", payments=False, jobs=1)
    cost, optimum = (
        mechkit.run(name, result.worst["double-tree"], payments=False).cost
        for name in ("double-tree", "gtsp")
    )
    ratios = result.ratios["double-tree"]
    assert float(cost / optimum) == ratios.max() > ratios.min()


def test_a_lottery_repeats_its_worst_ratio_with_the_seed_that_is_kept():
    coin = mechkit.lottery([FIRST_BUYER, "second-price"], name="coin")
    for seed in range(8):
        result = mechkit.simulate(coin, bidders, draws=10, seed=seed, optimum="second-price", jobs=1)
        worst = result.worst["coin"]
        value = mechkit.run(coin, worst, seed=result.worst_seeds["coin"]).cost
        assert float(max(worst.bids) / value) == result.ratios["coin"].max() > 1


def test_an_auction_that_the_seed_does_not_repeat_is_not_called_the_worst(caplog):
    count = itertools.count(2)
    options = {"draws": 3, "optimum": "lowest-bid", "payments": False, "jobs": 1}
    assert not mechkit.simulate(FIRST_ROW, lambda rng: Auction(None, [next(count), 1]), **options).worst
    assert "worst auction of first-row is not kept" in caplog.text


def test_an_optimum_that_is_beaten_is_called_wrong(caplog):
    result = mechkit.simulate("lowest-bid", fixed(6, 2), draws=3, optimum=FIRST_ROW)
    assert result.ratios["lowest-bid"][0] == 1 / 3
    for text in (str(result), caplog.text):
        assert "lowest-bid costs less than the optimum in 3 draws, so that is wrong" in text


def test_an_optimum_of_zero():
    result = mechkit.simulate(
        [FIRST_ROW, "lowest-bid"], fixed(4, 0), draws=2, optimum="lowest-bid", reserve=9
    )
    assert (result.ratios["first-row"][0], result.ratios["lowest-bid"][0]) == (math.inf, 1)
    assert "ratio of first-row is unbounded in 2 draws" in str(result)
    assert list(result.worst["first-row"].bids) == [4, 0]


def test_each_size_is_a_simulation_of_its_own():
    names, options = [FIRST_BUYER, "second-price"], {"draws": 12, "optimum": "second-price", "jobs": 1}
    result = mechkit.simulate(names, bidders, size=[8, 2, 4], **options)
    frame, (left, right) = result.to_pandas(), result.plot()
    for at, size in enumerate([2, 4, 8]):
        alone = mechkit.simulate(names, bidders, size=size, **options)
        rows = frame[frame["size"] == size].drop(columns="size").reset_index(drop=True)
        assert rows.equals(alone.to_pandas())
        assert result.means["second-price"][size] == alone.means["second-price"]
        assert result.standard_errors["second-price"][size] == alone.standard_errors["second-price"]
        assert str(result).splitlines()[1 + 2 * at].split()[2:] == str(alone).splitlines()[1].split()[1:]
        ratios = alone.ratios["first-buyer"]
        line, _, (bars,) = left.containers[0]
        assert (line.get_xdata()[at], line.get_ydata()[at]) == (size, ratios.mean())
        assert np.ptp(bars.get_segments()[at][:, 1]) == pytest.approx(4 * stats.sem(ratios))
        assert right.containers[1][0].get_ydata()[at] == alone.overpayments["second-price"].mean()
    bids = result.worst["first-buyer"].bids
    assert float(Fraction(max(bids)) / bids[0]) == frame.ratio.max()
    assert (left.get_ylabel(), right.get_ylabel()) == ("mean ratio", "mean buyers' surplus")


def test_without_payments_the_plot_has_one_panel():
    (panel,) = mechkit.simulate("lowest-bid", bidders, size=[2, 3], draws=3, payments=False).plot()
    assert panel.get_ylabel() == "mean cost"
    assert [text.get_text() for text in panel.figure.legends[0].get_texts()] == ["lowest-bid"]


def test_the_plot_takes_axes_and_says_which_means_are_unbounded():
    from matplotlib.figure import Figure

    result = mechkit.simulate("lowest-bid", bidders, size=[1, 2], draws=3, jobs=1)
    left, right = result.plot(Figure().subplots(1, 2))
    assert left.get_legend()
    assert (left.get_title(), right.get_title().splitlines()[-1]) == ("", "lowest-bid")
    with pytest.raises(mechkit.InputError, match="has 2 panels"):
        result.plot(left)


def test_workers_give_the_same_result():
    def found(**workers):
        options = {
            "draws": 10,
            "size": [2, 3],
            "strategies": HALF,
            "optimum": lambda auction: max(auction.bids),
        }
        result = mechkit.simulate([FIRST_BUYER, "first-price"], bidders, **options, **workers)
        return result.to_pandas().to_dict(), result.worst

    with ThreadPoolExecutor(2) as threads:
        assert found(jobs=1) == found(jobs=2) == found(executor=threads)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"strategies": {"first-prize": abs}}, "Did you mean 'first-price'"),
        ({"strategies": abs}, "must be a mapping"),
        ({"strategies": {"first-price": 0.5}}, "must be a function"),
        (
            {"strategies": {"first-price": lambda v: 1 / 0}},
            "draw 0, the strategy for first-price failed with Zero",
        ),
        ({"strategies": {"first-price": lambda v: None}}, "draw 0, the strategy for first-price: its bid"),
        (
            {"strategies": {"first-price": lambda v: math.nan}},
            "draw 0, the strategy for first-price: its bid",
        ),
        (
            {"strategies": {"first-price": lambda v: v - 0.1}},
            "draw 1, the strategy for first-price: .*negative",
        ),
        ({"optimum": 3}, "must be a mechanism"),
        ({"optimum": lambda auction: None}, "draw 0, the optimum"),
        ({"optimum": "lowest-bid"}, "one side of the market"),
        ({"size": [2, 3]}, "needs a generator"),
        ({"size": []}, "at least one size"),
    ],
)
def test_bad_input_is_refused(options, complaint):
    with pytest.raises(mechkit.MechkitError, match=complaint):
        mechkit.simulate("first-price", TWO, draws=20, jobs=1, **options)


def test_an_error_names_the_size():
    with pytest.raises(mechkit.MechkitError, match="at the size 3, in the draw 0, the generator"):
        mechkit.simulate(
            "first-price", lambda rng, size: bidders(rng, 3 - size or None), size=[1, 3], draws=2
        )
