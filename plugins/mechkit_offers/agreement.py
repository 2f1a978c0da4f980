"""Whether the public figures on a returned form are still those that were sent out."""

import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

from mechkit import Agent, Auction, InputError
from mechkit.tables import Roles, folded, is_blank, key_of
from mechkit.text import cell_text, counted

_MOST_NAMED = 3


def require_to_fit_the_map(form: Roles, auction: Auction, agent_of: Callable[[Any], Agent | None]) -> None:
    """Refuse a form whose columns `u`, `v` or `length` describe other edges than its ids have in the network."""
    table, network = form.table, auction.problem
    stated = {folded(heading): table.cells(heading) for heading in form.free}
    if stated.keys().isdisjoint(["u", "length"]):
        return
    edges = {agent.id: edge for agent, edge in zip(auction.agents, network.edges, strict=True)}
    length = next((name for name in auction.agents[0].attributes if str(name).lower() == "length"), "")
    wrong = []
    for row, key in enumerate(table.cells(form.column("id") or "")):
        if (agent := agent_of(key)) is None:
            continue
        edge, faults = edges[agent.id], []
        u, v, given = (stated[name][row] if name in stated else None for name in ("u", "v", "length"))
        ends = [network.vertices[edge.u], network.vertices[edge.v]]
        ways = [ends] if edge.directed else [ends, ends[::-1]]
        if not (is_blank(u) or is_blank(v) or any(_is_vertex(u, a) and _is_vertex(v, b) for a, b in ways)):
            faults.append(f"runs from {u} to {v} on the form, but from {ends[0]} to {ends[1]} on the map")
        own = agent.attributes.get(length)
        if not (is_blank(given) or is_blank(own) or is_rounded(given, own)):
            faults.append(f"has the length {given} on the form, but {own} on the map")
        if faults:
            wrong.append(f"{table.places[row]}: {key!r} {', and '.join(faults)}")
    if wrong:
        raise InputError(
            f"the form contradicts the map in {counted(len(wrong), 'row')}, so its bids may be for other edges. "
            f"{'; '.join(wrong[:_MOST_NAMED])}. Use the map from which the form was made, or send out a new form"
        )


def _is_vertex(cell: Any, vertex: Any) -> bool:
    """Return whether a cell names the vertex. A spreadsheet drops leading zeros, and writes long ids as 1.2E+11."""
    text, name = (key_of(cell_text(each)).lstrip("'0") for each in (cell, vertex))
    return text == name or ("e+" in text.lower() and is_rounded(text, name))


def is_rounded(cell: Any, figure: Any) -> bool:
    """Return whether a cell is the figure, to as many digits as the cell shows, under either decimal mark."""
    if key_of(cell) == key_of(figure):
        return True
    for shown in _readings(cell):
        half_a_digit = 10.0 ** int(shown.as_tuple().exponent) / 2
        for exact in map(float, _readings(figure)[:1]):
            if abs(float(shown) - exact) <= half_a_digit + abs(exact) * 1e-14:
                return True
    return False


def _readings(cell: Any) -> list[Decimal]:
    """Return the numbers that a cell may mean, the likelier first. A unit after the number is passed over."""
    text, found = re.sub(r"[\s'\u2019]|(?<=[\d\s])k?m$", "", key_of(cell)), []
    for plain in (
        text,
        text.replace(",", "."),
        text.replace(",", ""),
        text.replace(".", "").replace(",", "."),
    ):
        with suppress(InvalidOperation):
            if (number := Decimal(plain)).is_finite() and abs(number.adjusted()) < 100:
                found.append(number)
    return found
