"""Importing this lets curves and outcomes draw themselves. `mechkit_plots` is imported when one first does."""

import importlib
from typing import Any

from mechkit.core.values.curve import Curve
from mechkit.results.outcome import Outcome


def _plots() -> Any:
    return importlib.import_module("mechkit_plots")


Curve.plotter = staticmethod(lambda curve, ax: _plots().plot_curve(curve, ax))
Curve.html_plotter = staticmethod(lambda curve: _plots().curve_html(curve))
Outcome.plotter = staticmethod(lambda outcome, ax: _plots().plot_outcome(outcome, ax))
