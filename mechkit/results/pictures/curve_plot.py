"""A workload curve, with matplotlib."""

from fractions import Fraction
from typing import Any

from mechkit.core.values.curve import Curve
from mechkit.extras import optional


def plot_curve(curve: Curve, ax: Any) -> Any:
    pyplot = optional("matplotlib.pyplot", "plot", "plotting")
    ax = ax or pyplot.subplots(figsize=(6, 3.5), layout="constrained")[1]
    marks = [curve.start, *curve.thresholds, *([] if curve.bid is None else [curve.bid])]
    if curve.reserve is not None and curve.workloads[-1] > curve.obliged:
        marks.append(curve.reserve)
    right = 1.25 * float(max(marks)) or 1
    bids = [float(bid) for bid in (curve.start, *curve.thresholds)]
    ax.stairs(curve.workloads, [*bids, right], baseline=None, linewidth=2, label="workload")
    if curve.bid is not None and curve.selling:
        # A buyer pays for the area to the left of its curve, up to the workload that it wins.
        floor, won = curve.reserve or Fraction(0), curve(curve.bid)
        if floor <= curve.bid:
            ends = [
                floor,
                *(threshold for threshold in curve.thresholds if floor < threshold < curve.bid),
                curve.bid,
            ]
            lows = [curve.obliged, *map(curve, ends[:-1])]
            ax.stairs(
                [won] * len(lows),
                [0, *map(float, ends)],
                baseline=lows,
                fill=True,
                alpha=0.25,
                label="payment",
            )
    elif curve.bid is not None:
        top = right if curve.reserve is None else min(right, float(curve.reserve))
        above = [threshold for threshold in curve.thresholds if curve.bid < threshold < top]
        heights = [curve(bid) for bid in (curve.bid, *above)]
        ax.stairs(
            heights,
            [0, *map(float, above), top],
            baseline=curve.obliged,
            fill=True,
            alpha=0.25,
            label="payment",
        )
    if curve.bid is not None:
        ax.axvline(float(curve.bid), color="0.3", linestyle="--", label="bid")
    ax.set(xlabel="bid", ylabel="workload", xlim=(0, right), ylim=(0, max(curve.workloads) + 0.5))
    ax.yaxis.get_major_locator().set_params(integer=True)
    ax.legend()
    return ax
