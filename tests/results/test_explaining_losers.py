"""What a loser is told, against plain runs at other bids."""

from fractions import Fraction
from itertools import product

import pytest

import mechkit


def best_bid(selling, step):
    domain = mechkit.Domain(low=1, high=4, step=step)

    @mechkit.first_stage(domain=domain)
    def best(problem, bids):
        assert all(bid in domain for bid in bids)
        return {(max if selling else min)(range(len(bids)), key=lambda agent: bids[agent])}

    return mechkit.compose(best, selling=selling)


@pytest.mark.parametrize("selling", [False, True])
@pytest.mark.parametrize("step", [None, 1])
def test_a_loser_hears_of_the_bids_that_win_within_the_domain(selling, step):
    mechanism = best_bid(selling, step)
    grid = [1, 2, 3, 4] if step else [Fraction(half, 2) for half in range(2, 9)]
    for a, b in product(range(1, 5), repeat=2):
        bids = {"a": a, "b": b}
        outcome = mechkit.run(mechanism, bids)
        winner, loser = sorted(bids, key=outcome.workloads.get, reverse=True)
        wins = [x for x in grid if mechkit.run(mechanism, bids | {loser: x}, payments=False).workloads[loser]]
        if not wins:
            expected = "No bid, however"
        elif wins == [4 if selling else 1] and (step or bids[winner] in wins):
            expected = "Only the highest bid, 4," if selling else "Only the lowest bid, 1,"
        elif step:
            expected = f"of {wins[0]} or more" if selling else f"of {wins[-1]} or less"
        else:
            expected = f"a bid {'above' if selling else 'below'} {bids[winner]}."
        said = " ".join(outcome.explain(loser).split())
        assert expected in said
        assert ("lost a tie to 'a'" in said) == (a == b and bool(wins) and not step)
        if (
            step and wins and outcome.payments[winner] != (1 if selling else 4)
        ):  # else the domain's end sets it
            assert f"+1 for {loser}" in outcome.explain(winner)


def test_a_buyer_can_lose_a_tie_at_zero():
    outcome = mechkit.run("second-price", {"a": 0, "b": 0})
    assert outcome.explainer().of_agent(1).result == "lost a tie"
    assert "lost a tie to 'a'" in outcome.explain("b")


@pytest.mark.parametrize(
    ("selling", "work", "bids", "expected"),
    [
        (True, lambda bid: bid / (bid + 1), [0, 1], "above about 0."),
        (False, lambda bid: max(0, 3 - bid), [4, 1], "below about 3."),
    ],
)
def test_a_loser_hears_where_its_smooth_curve_begins(selling, work, bids, expected):
    stage = mechkit.first_stage(lambda _, bids: list(map(work, bids)), continuous=True)
    outcome = mechkit.run(mechkit.compose(stage, selling=selling), mechkit.Auction(None, bids))
    assert f"{expected}\n" in outcome.explain("1")
