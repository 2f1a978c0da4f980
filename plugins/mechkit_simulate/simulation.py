"""Several mechanisms' results on the same random auctions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mechkit import Auction, Outcome, Side
from mechkit.text import counted, html_block, html_table, optional, printable, table
from mechkit_simulate.size_plot import plot_by_size

Floats = NDArray[np.float64]

FIGURES = ("costs", "payments", "overpayments", "optima", "ratios")
"""What is measured for each mechanism in each draw."""
_ROUNDING = 1e-9  # an optimum that was computed in floats may be off by this share


@attrs.frozen(eq=False, repr=False)
class Simulation:
    """By each mechanism's name, its total `costs` and `payments` in each draw, as arrays of floats.

    If a mechanism sells, its cost is the value that the buyers win, and its payment is the revenue. If it is
    two-sided, they are the gains from trade and the budget surplus. An unbounded payment is infinite, and one that was
    not computed is NaN. `overpayments` is what the bidders keep, at their true values.

    With an optimum there are `optima` and `ratios` too. `worst` then has the auction with each mechanism's largest
    ratio, at the true values, and `worst_seeds` has the seed with which a random mechanism ran on it.

    With several sizes, `by_size` has a simulation for each. The arrays then hold one size's draws after another's.
    """

    costs: Mapping[str, Floats]
    payments: Mapping[str, Floats]
    seed: int
    _market: Side = attrs.field(default=Side.shared_by([]))
    _not_truthful: Mapping[str, str] = attrs.Factory(dict)
    _shading: Sequence[str] = ()
    overpayments: Mapping[str, Floats] = attrs.Factory(dict)
    optima: Mapping[str, Floats] = attrs.Factory(dict)
    ratios: Mapping[str, Floats] = attrs.Factory(dict)
    worst: Mapping[str, Auction] = attrs.Factory(dict)
    worst_seeds: Mapping[str, int] = attrs.Factory(dict)
    by_size: Mapping[int, "Simulation"] = attrs.Factory(dict)

    @property
    def means(self) -> dict[str, Any]:
        """Each mechanism's mean payment. With several sizes, each has a mapping from size to mean."""
        return self._of_payments(0)

    @property
    def standard_errors(self) -> dict[str, Any]:
        """The standard error of each of the `means`."""
        return self._of_payments(1)

    def to_pandas(self) -> Any:
        """Return a DataFrame with the columns mechanism, draw, cost and payment: a row for each mechanism and draw.

        Sizes add the column size, and an optimum adds optimum and ratio. Either adds overpayment, as strategies do.
        """
        columns = {"mechanism": np.repeat(list(self.costs), self._draws * len(self._parts))}
        if self.by_size:
            columns["size"] = np.tile(np.repeat(list(self.by_size), self._draws), len(self.costs))
        columns["draw"] = np.tile(np.arange(self._draws), len(self.costs) * len(self._parts))
        for heading, figure in zip(
            ("cost", "payment", "overpayment", "optimum", "ratio"), FIGURES, strict=True
        ):
            if getattr(self, figure) and (figure != "overpayments" or self._shows_overpayment):
                columns[heading] = np.concatenate(list(getattr(self, figure).values()))
        return optional("pandas", "pandas", "to_pandas").DataFrame(columns)

    def plot(self, ax: Any = None) -> Any:
        """Draw the means as bars, with two standard errors either way, and return the matplotlib axes.

        With several sizes it draws the ratio, or else the cost, against the size, and the overpayment beside it if
        there are payments. It then takes and returns a list of axes, with one for each panel.
        """
        words = self._market.words
        if self.by_size:
            panels = {"ratio": "ratios"} if self.ratios else {words.total: "costs"}
            if self._is_priced:
                panels[words.surplus_heading.lower()] = "overpayments"
            estimates_of = {label: self._by_size(figure) for label, figure in panels.items()}
            return plot_by_size(list(self.by_size), estimates_of, self._draws, ax)
        pyplot = optional("matplotlib.pyplot", "plot", "plotting")
        ax = ax or pyplot.subplots(figsize=(7, 1.5 + 0.7 * len(self.costs)), layout="constrained")[1]
        places = np.arange(len(self.costs))
        for shift, label, values in ((-0.2, words.balance, self.payments), (0.2, words.total, self.costs)):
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
        """The number of draws of each size."""
        return len(next(iter(self.costs.values()))) // len(self._parts)

    @property
    def _parts(self) -> list["Simulation"]:
        return list(self.by_size.values()) or [self]

    @property
    def _is_priced(self) -> bool:
        return not all(np.isnan(each).all() for each in self.payments.values())

    @property
    def _shows_overpayment(self) -> bool:
        return bool(self._shading or self.ratios or self.by_size)

    def _by_size(self, figure: str) -> dict[str, list[tuple[float, float]]]:
        """Return, for each mechanism, the figure's mean and standard error at each size."""
        return {name: [_estimate(getattr(part, figure)[name]) for part in self._parts] for name in self.costs}

    def _of_payments(self, at: int) -> dict[str, Any]:
        found = {name: [pair[at] for pair in pairs] for name, pairs in self._by_size("payments").items()}
        if self.by_size:
            return {name: dict(zip(self.by_size, each, strict=True)) for name, each in found.items()}
        return {name: each[0] for name, each in found.items()}

    def _rows(self) -> list[list[str]]:
        rows = [
            {"mechanism": name, **({"size": str(size)} if size else {}), **self._cells(part, name)}
            for size, part in (self.by_size or {0: self}).items()
            for name in self.costs
        ]
        return [list(rows[0]), *(list(row.values()) for row in rows)]

    def _cells(self, part: "Simulation", name: str) -> dict[str, str]:
        """Return, by heading, a mechanism's figures in the draws of one size."""
        words, (baseline, *others) = self._market.words, self.costs
        cells = {words.total: _shown(*_estimate(part.costs[name]))}
        if self.ratios:
            cells["ratio"] = _shown(*_estimate(part.ratios[name]))
            cells["worst ratio"] = _shown(np.fmax.reduce(part.ratios[name]), 0)
        if not self._is_priced:
            return cells
        cells[words.balance] = _shown(*_estimate(part.payments[name]))
        if self._shows_overpayment:
            cells[words.surplus] = _shown(*_estimate(part.overpayments[name]))
        if others:
            with np.errstate(invalid="ignore"):
                difference = _shown(*_estimate(part.payments[name] - part.payments[baseline]))
            cells[f"{words.balance} less that of {baseline}"] = "" if name == baseline else difference
        return cells

    def _remarks(self) -> Iterator[str]:
        draws = counted(self._draws, "draw") + (" of each size" if self.by_size else "")
        yield f"Means of {draws} from the seed {self.seed}, with their standard errors."
        for name in self._shading:
            yield f"The bidders of {name} follow a strategy. Payments are at their bids, and the rest at true values."
        for name, reason in self._not_truthful.items():
            if name not in self._shading:
                yield f"{name} is not truthful, but its bidders bid truthfully here: {reason}."
        for name, payments in self.payments.items():
            if unbounded := int(np.isinf(payments).sum()):
                yield f"{name} met a monopolist in {counted(unbounded, 'draw')}. A reserve would bound its payments."
        yield from self.doubts()
        for name, ratios in self.ratios.items():
            if count := int(np.isinf(ratios).sum()):
                yield f"The ratio of {name} is unbounded in {counted(count, 'draw')}, where it divides by 0 or less."
            if count := int(np.isnan(ratios).sum()):
                yield f"{name} has no ratio in {counted(count, 'draw')}, where neither total is positive."

    def doubts(self) -> Iterator[str]:
        """Yield a sentence for each mechanism that did better than the optimum."""
        beats = self._market.words.beats
        for name, optima in self.optima.items():
            gains = self._market.sign * (optima - self.costs[name])
            if count := int((gains > _ROUNDING * abs(optima)).sum()):
                yield f"{name} {beats} than the optimum in {counted(count, 'draw')}, so that is wrong."

    def __repr__(self) -> str:
        rows = self._rows()
        return "\n".join([*table(rows, right=range(1, len(rows[0]))), "", *map(printable, self._remarks())])

    def _repr_html_(self) -> str:
        headings, *rows = self._rows()
        return html_block(
            [html_table(rows, headings), *(f"<p>{escape(each)}</p>" for each in self._remarks())]
        )


def simulation_of(
    outcomes: Sequence[Outcome], totals: Floats, seed: int, shading: Sequence[str], has_optimum: bool
) -> Simulation:
    names = [each.mechanism for each in outcomes]
    figures: dict[str, Any] = {
        figure: dict(zip(names, totals[:, :, at].T, strict=True))
        for at, figure in enumerate(FIGURES)
        if has_optimum or figure not in ("optima", "ratios")
    }
    reasons = {each.mechanism: each.not_truthful for each in outcomes if each.not_truthful}
    market = Side.shared_by(outcomes)
    return Simulation(seed=seed, market=market, not_truthful=reasons, shading=shading, **figures)


def joined(by_size: Mapping[int, Simulation]) -> Simulation:
    """Return the simulation of all these sizes. Of equally bad auctions, the smallest is the worst."""
    parts = list(by_size.values())
    figures: dict[str, Any] = {
        figure: {
            name: np.concatenate([getattr(part, figure)[name] for part in parts])
            for name in getattr(parts[0], figure)
        }
        for figure in FIGURES
    }
    worst, seeds = {}, {}
    for name, ratios in figures["ratios"].items():
        part = parts[int(np.nan_to_num(ratios, nan=-math.inf).argmax()) * len(parts) // len(ratios)]
        if name in part.worst:
            worst[name], seeds[name] = part.worst[name], part.worst_seeds[name]
    return attrs.evolve(parts[0], by_size=by_size, worst=worst, worst_seeds=seeds, **figures)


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
