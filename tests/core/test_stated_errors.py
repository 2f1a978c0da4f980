"""A stated error is a bound, and a tail that cannot be decided is not called unbounded."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import special

import mechkit
from mechkit import Auction


def award(function, bids, selling=False, **declared):
    mechanism = mechkit.compose(mechkit.first_stage(function, **declared), selling=selling)
    return mechkit.run(mechanism, Auction([0.9, 0.5, 0.7], bids), agents=["1"], jobs=1).awards[0]


def fading(workload):
    return award(lambda problem, bids: [workload(float(bids[0])), 0], [3, 1], continuous=True)


@pytest.mark.parametrize("power", [3, 1.5, 1.2, 1.05])
def test_a_slowly_converging_tail_is_finite(power):
    found = fading(lambda bid: (1 + bid) ** -power)
    assert abs(found.payment - 3 * 4**-power - 4 ** (1 - power) / (power - 1)) <= found.payment_error <= 1e-3


@pytest.mark.parametrize(
    "workload",
    [
        lambda bid: (1 + bid) ** -1.001,
        lambda bid: 1 / ((2 + bid) * math.log(2 + bid) ** 2),
        lambda bid: 1 - (1 - (1 + bid) ** -1.05),  # floats round its tail to 0
    ],
)
def test_a_tail_that_cannot_be_decided_is_refused(workload):
    with pytest.raises(mechkit.ContractError, match=r"whether the area under it converges\. Set a reserve"):
        fading(workload)


@pytest.mark.parametrize(
    "workload", [lambda bid: 1 / (1 + bid), lambda bid: 1 - bid / (1 + bid), lambda bid: 1 / max(bid - 1, 1)]
)
def test_a_tail_like_one_over_the_bid_is_unbounded(workload):
    assert fading(workload).payment == mechkit.UNBOUNDED


@pytest.mark.parametrize("top", [10**6, 10**8, 10**12])
def test_the_error_holds_at_a_large_bid(top):
    found = award(lambda _, bids: special.softmax(np.array(bids, float)), [top, 7, 3], True, continuous=True)
    assert (
        abs(found.payment - math.log(1 + math.e**7 + math.e**3))
        <= found.payment_error
        <= Fraction(top, 10**12)
    )


@pytest.mark.parametrize(
    ("scores", "most"),
    [
        (lambda rates, bids: np.array(bids, "f4") * np.array(rates, "f4"), 0.1),
        (lambda rates, bids: np.array(bids, "f") * np.array(rates, "f"), 0.1),
        (lambda rates, bids: (np.array(bids, float) * rates).astype(np.float32), 0.1),
        (lambda rates, bids: np.array(bids, float) * rates, 1e-9),
    ],
)
def test_the_error_holds_in_short_floats(scores, most):
    found = award(lambda rates, bids: {np.argmax(scores(rates, bids))}, [7000, 10000, 3000], True)
    assert abs(found.payment - 5000 / 0.9) <= found.payment_error
    assert float(found.payment_error) <= most


def test_a_continuous_stage_is_not_advised_a_step():
    def share(problem, bids):
        assert not 0.2 < bids[0] < 0.5
        return [bid / (sum(bids) or 1) for bid in bids]

    with pytest.raises(mechkit.ContractError, match=r"domain=mechkit\.Domain\(\.\.\.\)"):
        award(share, [0.9, 0.8, 0.7], True, continuous=True)
