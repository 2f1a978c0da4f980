"""Who buys and who sells, where one market has both."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import attrs

from mechkit import plain
from mechkit.core.values.auction import Agent, Auction, side_named
from mechkit.core.values.columns import Columns
from mechkit.core.values.side import Side
from mechkit.core.values.work import Work
from mechkit.errors import InputError, counted, notice


def with_sides(auction: Auction) -> Auction:
    """Return the auction with each side stated both by its agent and, if the problem is a table, in its column."""
    problem = Columns() if auction.problem is None else auction.problem
    if type(problem) not in (dict, Columns):
        return auction
    agents = auction.agents
    if "side" in problem:
        cells = list(plain.cells(problem["side"]))
        if len(cells) != len(agents):
            raise InputError(
                f"the column 'side' has {counted(len(cells), 'cell')} for {counted(len(agents), 'agent')}"
            )
        agents = tuple(map(_with_side, agents, cells))
    problem = type(problem)({**problem, "side": tuple(agent.side for agent in agents)})
    return attrs.evolve(auction, problem=problem, agents=agents)


def _with_side(agent: Agent, cell: Any) -> Agent:
    if agent.side is None:
        return attrs.evolve(agent, side=side_named(cell, agent.place))
    if cell in ("buy", "sell") and cell != agent.side:
        raise InputError(f"{agent.place} {agent.side}s, but the column 'side' says {cell!r}")
    return agent


def require_sides(agents: Iterable[Agent], name: str) -> None:
    for agent in agents:
        if agent.side is None:
            raise InputError(
                f"{name} is two-sided, but {agent.place} does not say whether it buys or sells. "
                "Give the table a column side, name one with --column side=HEADING, or pass Agent(side=...)"
            )


def require_one_side(auction: Auction, side: Side, name: str, heading: str | None) -> None:
    """Refuse an agent of the other side. `heading` is that of the column of sides, if they come from a table."""
    for agent in auction.agents:
        if side.of(agent) != side:
            wanted, found = ("buyers", "sells") if side.selling else ("sellers", "buys")
            advice = "Use a two-sided mechanism, such as double-vcg"
            if heading:
                found += f", by the column {heading!r}"
                advice = (
                    "Keep one side with --where, or use a two-sided mechanism such as double-vcg. "
                    "If the column means something else, pass --column side=none"
                )
            raise InputError(f"{name} takes only {wanted}, but {agent.place} {found}. {advice}")
    # A program may price one side at a time, so a column alone is no ground for a refusal.
    cells = auction.problem.get("side") if isinstance(auction.problem, dict) else None
    if isinstance(cells, list | tuple) and {"buy", "sell"} <= set(map(str, cells)):
        notice(
            f"warning: the column 'side' has buyers and sellers, but {name} prices every agent as a "
            f"{'buyer' if side.selling else 'seller'}. To price each on its own side, compose it with two_sided=True"
        )


def net(agents: Iterable[Agent], amounts: Iterable[Any]) -> Any:
    """Return the buyers' amounts less the sellers'."""
    pairs = zip(agents, amounts, strict=True)
    return sum((each if agent.side == "buy" else -each for agent, each in pairs if each), Fraction(0))


def total_bid(auction: Auction, workloads: Iterable[Work], two_sided: bool) -> Fraction:
    """Return the sum of bid times workload. If the market is two-sided, the sellers' share counts against it."""
    if not two_sided:
        return auction.bids.cost(workloads)
    pairs = zip(auction.agents, workloads, strict=True)
    return Fraction(net(auction.agents, (agent.bid * work for agent, work in pairs)))
