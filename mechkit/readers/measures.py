"""The public column to which reserves are in proportion."""

from collections.abc import Callable
from fractions import Fraction

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError, notice
from mechkit.readers import headings
from mechkit.readers.cells import is_blank
from mechkit.readers.options import log_of
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions


def measure_of(auction: Auction, column: str, options: ReadOptions) -> Callable[[Agent], Fraction]:
    """It is the network's own column. A table of bids is the owners' word, and has no say in a reserve."""
    agents, log = auction.agents, log_of(options)
    names = list(dict.fromkeys(str(name) for agent in agents for name in agent.attributes))
    try:
        name = headings.named(column, names, "column or attribute")
    except InputError as error:
        raise InputError(f"--reserve-per looks in the network's own file: {error}") from None
    places = [agent.place for agent in agents]
    table = Table([name], places, [[agent.attributes.get(name)] for agent in agents], log.delimiter)
    holds_bids = name == log.bid_column
    cells = numbers_in(table, [name], options, are_public=not holds_bids)[0]
    by_id = {agent.id: (place, cell) for agent, place, cell in zip(agents, places, cells, strict=True)}

    def measure(agent: Agent) -> Fraction:
        place, cell = by_id[agent.id]
        return amount(None if is_blank(cell) else cell, f"{place}: {name}, which --reserve-per needs,")

    if holds_bids or (options.bids is None and not log.bid_column and _equals_bids(measure, auction)):
        notice(
            f"{name!r} sets both the bids and the reserves. That will do for a simulation, but a real owner "
            "could raise its own reserve: join real bids with --bids"
        )
    return measure


def _equals_bids(measure: Callable[[Agent], Fraction], auction: Auction) -> bool:
    try:
        return all(measure(agent) == agent.bid for agent in auction.agents)
    except InputError:
        return False
