"""A tour in the user's own terms: begun at the start, and listed step by step."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from mechkit import InputError, Network, Outcome, Tour
from mechkit.text import counted, listing, printable, show

Record = dict[str, Any]


def through_stops(tour: Tour, network: Network, mechanism: str) -> Tour:
    """Return the tour, begun at the network's start. A mechanism that knows nothing of stops may have missed them."""
    if missed := set(network.stops).difference(tour.nodes):
        names = listing(network.vertices[vertex] for vertex in sorted(missed))
        raise InputError(
            f"{mechanism} takes no account of --start, --end and --visit: its tour misses {names}"
        )
    if network.start is None:
        return tour
    if tour.nodes[0] == tour.nodes[-1]:
        if network.open_ends:
            raise InputError(f"{mechanism} gives closed tours only, so it cannot take --end")
        at = tour.nodes.index(network.start)
        tour = Tour(tour.nodes[at:-1] + tour.nodes[: at + 1], tour.edges[at:] + tour.edges[:at])
    if (tour.nodes[0], tour.nodes[-1]) != (network.open_ends or (network.start, network.start)):
        raise InputError(f"{mechanism} takes no account of --start and --end: its tour has other ends")
    return tour


def tour_records(outcome: Outcome) -> list[Record]:
    """Return a record for each step of the outcome's tour."""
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


def directions(outcome: Outcome) -> str:
    """Return the tour as text, with the steps along one street under its name."""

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


def tour_rows(outcome: Outcome) -> list[Sequence[Any]]:
    return [TOUR_COLUMNS, *(list(record.values()) for record in tour_records(outcome))]
