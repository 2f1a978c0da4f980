"""What a run gives back."""

import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import attrs

from mechkit.graphs.network import Network
from mechkit.results.pictures.bid_plot import plot_bids
from mechkit.results.pictures.map_plot import plot_map
from mechkit.results.saving import save
from mechkit.results.settlement import Settlement
from mechkit.results.views.explaining import explanation
from mechkit.results.views.notebook import notebook_html
from mechkit.results.views.objects import to_graph, to_pandas
from mechkit.results.views.summary import summary


@attrs.frozen(repr=False, kw_only=True)
class Outcome(Settlement):
    """A solution and its payments. Amounts are `Fraction`s, and an unbounded one is `UNBOUNDED`."""

    def explain(self, agent: Hashable) -> str:
        """In plain words: each of the agent's thresholds, who takes over there, and the payment.

        If the run paid by owner, it takes an owner's name too.
        """
        return explanation(self, agent)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the name's ending asks for, whole or not at all, and never over an input."""
        save(self, Path(path))

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each agent. Amounts are floats, and `payment_exact` is text."""
        return to_pandas(self)

    def to_graph(self) -> Any:
        """A copy of the input graph, or else a new networkx one, with the results as edge attributes."""
        return to_graph(self)

    def plot(self, by: str = "workload", ax: Any = None) -> Any:
        """Draw the network coloured by "workload" or "overpayment", and return the matplotlib axes.

        Without a network, it draws the payments against the bids, and the agents' workload curves beside them.
        """
        if isinstance(self.auction.problem, Network):
            return plot_map(self, by, ax)
        return plot_bids(self, ax)

    def _repr_html_(self) -> str:
        return notebook_html(self)

    def __str__(self) -> str:
        return summary(self)

    def __repr__(self) -> str:
        return f"<Outcome of {self.mechanism}: {len(self.awards):,} agents, {self.priced:,} priced>"
