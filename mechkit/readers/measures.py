"""Public columns of figures, such as the lengths to which reserves are in proportion."""

from collections.abc import Callable, Mapping
from fractions import Fraction

import attrs

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError, notice
from mechkit.readers.reading import Reading
from mechkit.readers.roles.prices import is_price
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import is_blank
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions

Measure = Callable[[Agent], Fraction]


@attrs.frozen(eq=False)
class Measures:
    """The main input's columns, as figures. A table of bids is the owners' word, and has no say in them."""

    reading: Reading
    options: ReadOptions = attrs.Factory(ReadOptions)
    _known: dict[str, Measure] = attrs.field(factory=dict, init=False)
    asked: set[str] = attrs.field(factory=set, init=False)
    """The names of the columns whose figures were wanted."""

    def column(self, auction: Auction, name: str, purpose: str) -> list[Fraction]:
        """Return a public column's figures for the agents of this auction, who are some of the input's."""
        self.asked.add(name)
        if isinstance(auction.problem, Mapping) and name in auction.problem:
            cells = zip(auction.agents, auction.problem[name], strict=True)
            return [amount(cell, f"{agent.place}: {name}, which {purpose} needs,") for agent, cell in cells]
        if name not in self._known:
            if is_price(name) and self.reading.holds_bids(name):
                raise InputError(f"{purpose} needs a public column, but {name!r} holds the bids")
            self._known[name] = self.of(name, purpose)
        return list(map(self._known[name], auction.agents))

    def used(self, auction: Auction) -> dict[str, list[Fraction]]:
        """Return the figures of each column that has been asked for, by name."""
        return {name: list(map(measure, auction.agents)) for name, measure in self._known.items()}

    def of(self, column: str, purpose: str) -> Measure:
        """Return a function from an agent to its figure in the column. `purpose` names the option that needs it."""
        agents = self.reading.auction.agents
        try:
            name = headings.named_heading(column, self.reading.attribute_names(), "column or attribute")
        except InputError as error:
            raise InputError(f"{purpose} looks in the main input: {error}") from None
        for agent in agents if self.reading.unfit_for_reserves else ():
            if why := self.reading.unfit_for_reserves.get((name, agent.place)):
                raise InputError(f"{purpose} needs a public column, but {why}")
        self.asked.add(name)
        places, delimiter = (
            [agent.place for agent in agents],
            self.reading.roles.table.delimiter if self.reading.roles else ",",
        )
        table = Table([name], places, [[agent.attributes.get(name)] for agent in agents], delimiter)
        is_bid = self.reading.holds_bids(name)
        cells = numbers_in(table, [name], self.options, are_public=not is_bid)[0]
        by_id = {agent.id: (place, cell) for agent, place, cell in zip(agents, places, cells, strict=True)}

        def measure(agent: Agent) -> Fraction:
            place, cell = by_id[agent.id]
            return amount(None if is_blank(cell) else cell, f"{place}: {name}, which {purpose} needs,")

        if is_bid:
            notice(
                f"{name!r} sets both the bids and {purpose}. That will do for a simulation, but a real owner "
                "could then gain by lying: join real bids with --bids"
            )
        return measure
