"""The pictures of curves, and of outcomes whose type of problem has none of its own."""

from typing import Any

from mechkit import Outcome
from mechkit_plots.bid_plot import plot_bids
from mechkit_plots.curve_plot import plot_curve
from mechkit_plots.curve_svg import curve_html
from mechkit_plots.order_book_plot import plot_order_book

__all__ = ["curve_html", "plot_curve", "plot_outcome"]


def plot_outcome(outcome: Outcome, ax: Any) -> Any:
    return plot_order_book(outcome, ax) if outcome.two_sided else plot_bids(outcome, ax)
