"""A workload curve, with matplotlib."""

from typing import Any

from mechkit import Curve
from mechkit.text import optional
from mechkit_plots.curve_shape import CurveShape


def plot_curve(curve: Curve, ax: Any) -> Any:
    pyplot = optional("matplotlib.pyplot", "plot", "plotting")
    ax = ax or pyplot.subplots(figsize=(6, 3.5), layout="constrained")[1]
    shape = CurveShape.of(curve)
    if curve.area_error:
        ax.plot(*zip(*shape.line, strict=True), linewidth=2, label="workload")
    else:
        ax.stairs(shape.levels, shape.ends, baseline=None, linewidth=2, label="workload")
    if paid := shape.paid:
        ax.stairs(paid.tops, paid.ends, baseline=paid.bottoms, fill=True, alpha=0.25, label="payment")
    if curve.bid is not None:
        ax.axvline(float(curve.bid), color="0.3", linestyle="--", label="bid")
    ax.set(xlabel="bid", ylabel="workload", xlim=(shape.left, shape.right), ylim=(0, shape.top))
    if shape.is_whole:
        ax.yaxis.get_major_locator().set_params(integer=True)
    ax.legend()
    return ax
