"""A simulation's means against the size of the auction."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mechkit import InputError
from mechkit.text import counted, optional

_MARKERS = "os^Dv<>"
_LINES = ("-", "--", "-.", ":")

Estimates = Mapping[str, Sequence[tuple[float, float]]]
"""For each mechanism, a mean and its standard error at each size."""


def plot_by_size(sizes: list[int], panels: Mapping[str, Estimates], draws: int, ax: Any) -> list[Any]:
    """Draw a panel for each figure. Markers and dashes tell the mechanisms apart in a print without colour."""
    pyplot = optional("matplotlib.pyplot", "plot", "plotting")
    is_own_figure = ax is None
    if is_own_figure:
        ax = pyplot.subplots(1, len(panels), figsize=(3.6 * len(panels), 3.4), layout="constrained")[1]
    axes = list(np.ravel(ax))
    if len(axes) != len(panels):
        raise InputError(
            f"this plot has {counted(len(panels), 'panel')}, so give ax as a list of as many axes"
        )
    for panel, (label, estimates) in zip(axes, panels.items(), strict=True):
        for at, (name, pairs) in enumerate(estimates.items()):
            means, errors = np.where(np.isfinite(pairs), pairs, np.nan).T
            style = {"marker": _MARKERS[at % len(_MARKERS)], "linestyle": _LINES[at % len(_LINES)]}
            panel.errorbar(sizes, means, 2 * errors, label=name, capsize=3, markersize=4, **style)
        if missing := [name for name, pairs in estimates.items() if not np.isfinite(pairs)[:, 0].all()]:
            note = f"Unbounded or unknown means are left out:\n{', '.join(missing)}"
            panel.set_title(note, fontsize="x-small", parse_math=False)
        if sizes[-1] >= 4 * sizes[0]:
            panel.set_xscale("log")
            panel.minorticks_off()
        panel.set_xticks(sizes, map(str, sizes))
        panel.set(xlabel="size", ylabel=f"mean {label}")
        panel.spines[["top", "right"]].set_visible(False)
    title = f"{counted(draws, 'draw')} each, ± 2 standard errors"
    handles, names = axes[0].get_legend_handles_labels()
    look = {"title": title, "fontsize": "small", "title_fontsize": "small", "frameon": False}
    if is_own_figure:
        legend = axes[0].figure.legend(
            handles, names, loc="outside upper center", ncols=2 * len(axes), **look
        )
    else:
        legend = axes[0].legend(**look)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return axes
