"""Pictures of outcomes and of curves. Importing it lets a `Curve` draw itself."""

from mechkit.core.values.curve import Curve
from mechkit.results.pictures.curve_plot import plot_curve
from mechkit.results.pictures.curve_svg import curve_html

Curve.plotter, Curve.html_plotter = staticmethod(plot_curve), staticmethod(curve_html)
