"""A two-sided outcome, with matplotlib: supply against demand."""

from itertools import accumulate
from typing import Any

from mechkit import Outcome
from mechkit.text import optional, order_book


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
