"""Several mechanisms' results on the same random auctions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit.core.values.side import BUYING, market_of
from mechkit.errors import counted
from mechkit.extras import optional
from mechkit.results.outcome import Outcome
from mechkit.results.views.notebook import html_block, html_table
from mechkit.results.views.text import printable, table

Floats = NDArray[np.float64]


@attrs.frozen(eq=False, repr=False)
class Simulation:
    """By each mechanism's name, its total `costs` and `payments` in each draw, as arrays of floats.

    If a mechanism sells, its cost is the value that the buyers win, and its payment is the revenue. If it is
    two-sided, they are the gains from trade and the budget surplus. An unbounded payment is infinite, and one that was
    not computed is NaN.
    """

    costs: Mapping[str, Floats]
    payments: Mapping[str, Floats]
    seed: int
    _total: str = "cost"
    _not_truthful: Mapping[str, str] = attrs.Factory(dict)
    _balance: str = "payment"

    @property
    def means(self) -> dict[str, float]:
        """Each mechanism's mean payment."""
        return {name: _estimate(each)[0] for name, each in self.payments.items()}

    @property
    def standard_errors(self) -> dict[str, float]:
        """The standard error of each of the `means`."""
        return {name: _estimate(each)[1] for name, each in self.payments.items()}

    def to_pandas(self) -> Any:
        """Return a DataFrame with the columns mechanism, draw, cost and payment: a row for each mechanism and draw."""
        columns = {
            "mechanism": np.repeat(list(self.costs), self._draws),
            "draw": np.tile(np.arange(self._draws), len(self.costs)),
            "cost": np.concatenate(list(self.costs.values())),
            "payment": np.concatenate(list(self.payments.values())),
        }
        return optional("pandas", "pandas", "to_pandas").DataFrame(columns)

    def plot(self, ax: Any = None) -> Any:
        """Draw the means as bars, with two standard errors either way, and return the matplotlib axes."""
        pyplot = optional("matplotlib.pyplot", "plot", "plotting")
        ax = ax or pyplot.subplots(figsize=(7, 1.5 + 0.7 * len(self.costs)), layout="constrained")[1]
        places = np.arange(len(self.costs))
        for shift, label, values in ((-0.2, self._balance, self.payments), (0.2, self._total, self.costs)):
            estimates = np.array([_estimate(each) for each in values.values()])
            means, errors = np.where(np.isfinite(estimates), estimates, 0).T
            bars = ax.barh(places + shift, means, 0.38, xerr=2 * errors, label=label)
            ax.bar_label(bars, [_shown(*each).partition(" ")[0] for each in estimates], padding=3)
        ax.set_yticks(places, list(self.costs), parse_math=False)
        ax.set(xlabel=f"mean of {counted(self._draws, 'draw')}", ylim=(len(places) - 0.4, -0.6))
        ax.margins(x=0.15)
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
        return ax

    @property
    def _draws(self) -> int:
        return len(next(iter(self.costs.values())))

    def _rows(self) -> Iterator[list[str]]:
        baseline, *others = self.payments
        yield [
            "mechanism",
            self._total,
            self._balance,
            *([f"{self._balance} less that of {baseline}"] if others else []),
        ]
        for name, payments in self.payments.items():
            row = [name, _shown(*_estimate(self.costs[name])), _shown(*_estimate(payments))]
            if others:
                with np.errstate(invalid="ignore"):
                    row.append(
                        "" if name == baseline else _shown(*_estimate(payments - self.payments[baseline]))
                    )
            yield row

    def _remarks(self) -> Iterator[str]:
        yield f"Means of {counted(self._draws, 'draw')} from the seed {self.seed}, with their standard errors."
        for name, reason in self._not_truthful.items():
            yield f"{name} is not truthful, but its bidders bid truthfully here: {reason}."
        for name, payments in self.payments.items():
            if unbounded := int(np.isinf(payments).sum()):
                yield f"{name} met a monopolist in {counted(unbounded, 'draw')}. A reserve would bound its payments."

    def __repr__(self) -> str:
        return "\n".join([*table(self._rows(), right=range(1, 4)), "", *map(printable, self._remarks())])

    def _repr_html_(self) -> str:
        headings, *rows = self._rows()
        return html_block(
            [html_table(rows, headings), *(f"<p>{escape(each)}</p>" for each in self._remarks())]
        )


def simulation_of(outcomes: Sequence[Outcome], totals: Floats, seed: int) -> Simulation:
    names, sides = [each.mechanism for each in outcomes], {market_of(each) for each in outcomes}
    costs, payments = (dict(zip(names, totals[:, :, at].T, strict=True)) for at in (0, 1))
    reasons = {each.mechanism: each.not_truthful for each in outcomes if each.not_truthful}
    words = (sides.pop() if len(sides) == 1 else BUYING).words
    return Simulation(costs, payments, seed, words.total, reasons, words.balance)


def _estimate(values: Floats) -> tuple[float, float]:
    """Return the mean, and its standard error."""
    if not np.isfinite(values).all():
        return (math.inf if np.isposinf(values).any() else math.nan), math.nan
    return float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values))) if len(
        values
    ) > 1 else math.nan


def _shown(mean: float, error: float) -> str:
    """Return a mean with its error as text, to the second digit of the error."""
    if not math.isfinite(mean):
        return "-" if math.isnan(mean) else "unbounded"
    if not error > 1e-12 * abs(mean):
        return f"{mean:.6g}"
    places = max(0, 1 - math.floor(math.log10(error)))
    return f"{mean:.{places}f} ± {error:.{places}f}"
