"""Theorem 3.3, with β on and around every threshold of the first stage."""

from fractions import Fraction
from itertools import product

import pytest

from mechkit import UNBOUNDED, ContractError, Piece, Solution, Workloads
from mechkit.core.composition.thresholds import composed_steps, curve_of
from mechkit.core.values.margin import Threshold
from mechkit.core.values.side import BUYING, SELLING


def pieces_of(*steps):
    return [
        Piece(until, Solution(Workloads([workload]), number))
        for number, (until, workload) in enumerate(steps)
    ]


def curve(pieces, betas, side=BUYING):
    def beta(solution, low, high):
        return Threshold(betas[solution.detail])

    return curve_of(Fraction(0), composed_steps(0, (Fraction(0), UNBOUNDED), pieces, beta, side), side)


@pytest.mark.parametrize(
    ("workloads", "side"),
    [((2, 1, 0), BUYING), ((5, 2, 1), BUYING), ((0, 1, 2), SELLING), ((1, 2, 5), SELLING)],
)
def test_composed_curve_is_the_sum_of_the_stages(workloads, side):
    pieces = pieces_of(*zip((2, 4, UNBOUNDED), workloads, strict=True))
    for betas in product([*map(Fraction, range(6)), UNBOUNDED], repeat=3):
        composed = curve(pieces, betas, side)
        for bid in (whole + Fraction(1, 2) for whole in range(7)):
            piece = min(int(bid // 2), 2)
            assert composed(bid) == workloads[piece] + ((bid < betas[piece]) == (side is BUYING))
        assert list(composed.thresholds) == sorted(set(composed.thresholds) - {0})
        assert list(composed.workloads) == sorted(set(composed.workloads), reverse=side is BUYING)


@pytest.mark.parametrize(
    ("steps", "complaint"),
    [
        ([(2, 1)], "must reach"),
        ([(4, 2), (2, 1), (UNBOUNDED, 0)], "rising order"),
        ([(2, 0), (UNBOUNDED, 1)], "rises with the bid"),
        ([(2.5, 1), (UNBOUNDED, 0)], "must be an int, a Fraction"),
    ],
)
def test_nonsense_from_an_oracle_is_refused(steps, complaint):
    with pytest.raises(ContractError, match=complaint):
        curve(pieces_of(*steps), [0, 0, 0])
