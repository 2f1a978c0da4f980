"""An outcome as a map, with matplotlib."""

import math
from typing import Any

from mechkit import UNBOUNDED, Outcome
from mechkit.text import optional, unknown_name
from mechkit_networks.pictures.courses import drawn_courses

_COLOURINGS = ("workload", "overpayment")


def plot_map(outcome: Outcome, by: str, ax: Any) -> Any:
    if by not in _COLOURINGS:
        raise unknown_name("colouring", by, _COLOURINGS)
    pyplot = optional("matplotlib.pyplot", "plot", "plotting")
    lines_of = optional("matplotlib.collections", "plot", "plotting").LineCollection
    ax = ax or pyplot.subplots(figsize=(7, 6), layout="constrained")[1]
    courses, width = drawn_courses(outcome.auction), max(0.6, 4 - math.log10(len(outcome.awards)) * 0.8)
    values = outcome.workloads if by == "workload" else outcome.surpluses
    rows = [
        (line, float(values.get(award.agent.id, 0)))
        for line, award in zip(courses, outcome.awards, strict=True)
    ]
    ax.add_collection(lines_of(courses, colors="0.85", linewidths=width / 2))
    if finite := [row for row in rows if 0 < row[1] < UNBOUNDED]:
        coloured = lines_of(
            [line for line, _ in finite], array=[value for _, value in finite], linewidths=width
        )
        bar = ax.figure.colorbar(ax.add_collection(coloured), ax=ax, label=by, shrink=0.7)
        if by == "workload":
            bar.ax.yaxis.set_major_locator(pyplot.MaxNLocator(integer=True))
    if unbounded := [line for line, value in rows if value == UNBOUNDED]:
        ax.add_collection(lines_of(unbounded, colors="crimson", linewidths=width, label="unbounded"))
        ax.legend()
    ax.set_title(outcome.mechanism, parse_math=False)
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()
    return ax
