"""Any outcome, with matplotlib: payments against bids, and the agents' curves."""

from typing import Any

from mechkit import UNBOUNDED, Award, MechkitError, Outcome
from mechkit.text import optional
from mechkit_plots.curve_shape import CurveShape

_MOST_NAMED, _MOST_CURVES = 30, 10


def plot_bids(outcome: Outcome, ax: Any) -> Any:
    """Plot payments against bids, and the agents' curves beside them unless `ax` is given."""
    pyplot = optional("matplotlib.pyplot", "plot", "plotting")
    priced = [award for award in outcome.awards if award.payment is not None]
    if ax is None and priced:
        ax, of_curves = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")[1]
        _draw_curves(outcome, priced, of_curves)
    ax = ax or pyplot.subplots(figsize=(5, 4), layout="constrained")[1]
    height = "payment" if priced else "workload"
    shown = [award for award in priced or outcome.awards if award.payment != UNBOUNDED]
    points = [(float(award.agent.bid), float(getattr(award, height))) for award in shown]
    colours = ["C0" if award.workload else "0.7" for award in shown]
    ax.scatter([x for x, _ in points], [y for _, y in points], c=colours)
    for award, point in zip(shown, points, strict=True) if len(shown) <= _MOST_NAMED else ():
        ax.annotate(str(award.agent.id), point, xytext=(4, 4), textcoords="offset points", parse_math=False)
    for award in (award for award in priced if award.payment == UNBOUNDED):
        ax.axvline(float(award.agent.bid), color="crimson", linestyle=":")
    ax.set(xlabel="bid", ylabel=height)
    ax.set_title(outcome.mechanism, parse_math=False)
    return ax


def _draw_curves(outcome: Outcome, priced: list[Award], ax: Any) -> None:
    chosen = sorted(priced, key=lambda award: -(award.payment or 0))[:_MOST_CURVES]
    shapes = [CurveShape.of(_curve(outcome, award)) for award in chosen]
    right, lines = max(shape.right for shape in shapes), []
    for award, shape in zip(chosen, shapes, strict=True):
        lines += ax.plot(*zip(*shape.line, (right, shape.levels[-1]), strict=True), alpha=0.7)
        ax.plot(float(award.agent.bid), float(award.workload), "o", color=lines[-1].get_color())
    for text in ax.legend(lines, [str(award.agent.id) for award in chosen]).get_texts():
        text.set_parse_math(False)
    whose = "each agent" if len(chosen) == len(priced) else f"the {len(chosen)} largest payments"
    ax.set(xlabel="its own bid", ylabel="workload", title=f"Workload curves of {whose}")


def _curve(outcome: Outcome, award: Award) -> Any:
    try:
        return outcome.curve(award.agent.id)
    except MechkitError:  # the stage fails at a bid on which no payment depends
        return award.curve
