"""Outcomes and comparisons, and what turns them into text, pictures and files."""

from mechkit.core.values.curve import Curve
from mechkit.results.pictures.curve_plot import plot_curve

Curve.plotter = staticmethod(plot_curve)
