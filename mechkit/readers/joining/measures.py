"""The public column to which reserves are in proportion."""

from collections.abc import Callable
from fractions import Fraction

from mechkit.core.values.amounts import amount
from mechkit.core.values.auction import Agent, Auction
from mechkit.errors import InputError, notice
from mechkit.readers.joining.choosing import attribute_names, holds_bids
from mechkit.readers.roles.deciding import Roles
from mechkit.readers.tables import headings
from mechkit.readers.tables.cells import is_blank
from mechkit.readers.tables.numerals import numbers_in
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions


def measure_of(
    auction: Auction, column: str, roles: Roles | None, options: ReadOptions
) -> Callable[[Agent], Fraction]:
    """It is the network's own column. A table of bids is the owners' word, and has no say in a reserve."""
    agents = auction.agents
    try:
        name = headings.named(column, attribute_names(auction), "column or attribute")
    except InputError as error:
        raise InputError(f"--reserve-per looks in the network's own file: {error}") from None
    places, delimiter = [agent.place for agent in agents], roles.table.delimiter if roles else ","
    table = Table([name], places, [[agent.attributes.get(name)] for agent in agents], delimiter)
    is_bid = holds_bids(name, auction, roles, options)
    cells = numbers_in(table, [name], options, are_public=not is_bid)[0]
    by_id = {agent.id: (place, cell) for agent, place, cell in zip(agents, places, cells, strict=True)}

    def measure(agent: Agent) -> Fraction:
        place, cell = by_id[agent.id]
        return amount(None if is_blank(cell) else cell, f"{place}: {name}, which --reserve-per needs,")

    if is_bid:
        notice(
            f"{name!r} sets both the bids and the reserves. That will do for a simulation, but a real owner "
            "could raise its own reserve: join real bids with --bids"
        )
    return measure
