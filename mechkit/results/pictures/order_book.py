"""A two-sided outcome, with matplotlib: supply against demand."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from mechkit.core.values.work import Work, exact_work
from mechkit.extras import optional

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome


def order_book(outcome: Outcome, side: str) -> list[tuple[int, Work]]:
    """Return one side's agents by position, best bid first, each with the quantity that it would trade.

    That is its cell in the column `quantity` if the problem has one. Otherwise it is its workload, and at least 1.
    """
    problem, awards = outcome.auction.problem, outcome.awards
    quantities = problem.get("quantity") if isinstance(problem, dict) else None
    own = [at for at, award in enumerate(awards) if award.agent.side == side]
    own.sort(key=lambda at: (awards[at].agent.bid * (-1 if side == "buy" else 1), not awards[at].workload))
    stated = {at: None if quantities is None else exact_work(quantities[at]) for at in own}
    return [(at, max(awards[at].workload, 1) if size is None else size) for at, size in stated.items()]


def plot_order_book(outcome: Outcome, ax: Any) -> Any:
    pyplot = optional("matplotlib.pyplot", "plot", "plotting")
    ax = ax or pyplot.subplots(figsize=(6, 4), layout="constrained")[1]
    for side, label, paid, colour in (
        ("buy", "demand", "buyers pay", "C0"),
        ("sell", "supply", "sellers get", "C1"),
    ):
        if not (book := order_book(outcome, side)):
            continue
        awards = [outcome.awards[at] for at, _ in book]
        ends = [0, *map(float, accumulate(size for _, size in book))]
        ax.stairs(
            [float(each.agent.bid) for each in awards], ends, baseline=None, color=colour, label=label, lw=2
        )
        traded = float(sum(each.workload for each in awards))
        payments = [each.payment for each in awards if each.payment is not None]
        if traded and len(payments) == len(awards):
            price = float(sum(payments)) / traded
            ax.plot([0, traded], [price, price], color=colour, linestyle="--", label=f"{paid}, on average")
    ax.set(xlabel="quantity", ylabel="price of a unit")
    ax.set_title(outcome.mechanism, parse_math=False)
    ax.legend()
    return ax
