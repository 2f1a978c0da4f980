"""Importing this lets curves and outcomes draw and explain themselves. Each plugin is imported on its first use."""

import importlib
from typing import Any

from mechkit.core.values.curve import Curve
from mechkit.results.outcome import Outcome


def _plots() -> Any:
    return importlib.import_module("mechkit_plots")


Curve.plotter = staticmethod(lambda curve, ax: _plots().plot_curve(curve, ax))
Curve.html_plotter = staticmethod(lambda curve: _plots().curve_html(curve))
Outcome.plotter = staticmethod(lambda outcome, ax: _plots().plot_outcome(outcome, ax))
Outcome._explainer = staticmethod(  # noqa: SLF001
    lambda *parts: importlib.import_module("mechkit_explain").Explainer(*parts)
)
