"""An outcome as rows: one for each agent, or one for each step of the tour."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from mechkit.core.values.amounts import show
from mechkit.core.values.side import side_of
from mechkit.errors import counted
from mechkit.graphs.network import Network
from mechkit.results.settlement import Settlement
from mechkit.results.views.text import printable

Record = dict[str, Any]


def payment_records(outcome: Settlement) -> list[Record]:
    """Amounts are exact. Columns that no agent fills are left out.

    An owner's payment stands in the first of its rows alone, so that the column adds up to the total.
    """
    network, side, records = outcome.auction.problem, side_of(outcome), []
    by_first_agent = {each.agents[0]: each.payment for each in outcome.owners or () if each.agents}
    for position, award in enumerate(outcome.awards):
        agent, record = award.agent, dict[str, Any](id=award.agent.id)
        if isinstance(network, Network):
            edge = network.edges[position]
            record |= {"u": network.vertices[edge.u], "v": network.vertices[edge.v]}
            record |= {"directed": edge.directed, "required": edge.required}
        record |= {
            "name": agent.name or None,
            "owner": agent.owner,
            "bid": agent.bid,
            "runner_up": agent.rivals[0].owner if agent.rivals else None,
            "runner_up_bid": agent.rivals[0].bid if agent.rivals else None,
            "reserve": agent.reserve,
        }
        record |= {"workload": award.workload, "obliged": award.obliged, "payment": award.payment}
        record |= {
            "expected_payment": award.expected_payment,
            "owner_payment": by_first_agent.get(agent.id),
        }
        is_priced = award.payment is not None
        record[side.words.surplus] = outcome.surpluses[agent.id] if is_priced else None
        record["monopolist"] = award.monopolist if side.has_monopolists else None
        record["thresholds"] = None
        if is_priced and not award.bare_curve.area_error:
            record["thresholds"] = " ".join(map(show, award.bare_curve.thresholds))
        records.append(record)
    used = [key for key in records[0] if any(record[key] is not None for record in records)]
    return [{key: record[key] for key in used} for record in records]


def form_records(outcome: Settlement) -> list[Record]:
    """What a bidder needs to know of each edge, and empty cells for its name and its price. No bid is shown."""
    network, records = outcome.auction.problem, []
    for agent, edge in zip(outcome.auction.agents, network.edges, strict=True):
        record = {
            "id": agent.id,
            "name": agent.name or None,
            "u": network.vertices[edge.u],
            "v": network.vertices[edge.v],
        }
        length = next(
            (value for name, value in agent.attributes.items() if str(name).lower() == "length"), None
        )
        record["length"] = length
        if len(network.two_way) < len(network.edges):
            record["directed"] = edge.directed
        if network.required:
            record["required"] = edge.required
        records.append(record | {"owner": agent.owner, "bid": None})
    used = [
        key
        for key in records[0]
        if key in ("owner", "bid") or any(record[key] is not None for record in records)
    ]
    return [{key: record[key] for key in used} for record in records]


def owner_records(outcome: Settlement) -> list[Record]:
    words = side_of(outcome).words
    return [
        {
            "owner": each.owner,
            "agents": len(each.agents),
            "bid": each.bid,
            "payment": each.payment,
            words.surplus: each.surplus,
            f"set by the {words.reserve}": None if each.monopolist else each.at_reserve,
        }
        for each in outcome.owners or ()
    ]


def tour_records(outcome: Settlement) -> list[Record]:
    assert outcome.tour
    records, total = [], Fraction(0)
    for step, (edge, (here, there)) in enumerate(
        zip(outcome.tour.edges, pairwise(outcome.tour.nodes), strict=True), 1
    ):
        agent = outcome.award(edge).agent
        total += agent.bid
        records.append(
            dict(zip(TOUR_COLUMNS, (step, here, there, edge, agent.name, agent.bid, total), strict=True))
        )
    return records


TOUR_COLUMNS = ("step", "from", "to", "edge", "name", "bid", "cost so far")


def directions(outcome: Settlement) -> str:
    """The tour as text, with the steps along one street under its name."""

    def lines() -> Iterator[str]:
        records = tour_records(outcome)
        yield f"Tour by {outcome.mechanism}: {counted(len(records), 'step')}, cost {show(outcome.cost)}"
        for name, steps in groupby(records, key=lambda record: record["name"]):
            if any_named:
                yield from ("", name or "(no name)")
            for step in steps:
                yield f"{step['step']:6}. {step['from']} > {step['to']} by edge {step['edge']}, {show(step['bid'])}"

    any_named = any(award.agent.name for award in outcome.awards)
    return "".join(f"{printable(line)}\n" for line in lines())
