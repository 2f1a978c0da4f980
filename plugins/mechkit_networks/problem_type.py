"""Networks as a type of problem. Each member hands its work to the module for that."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NoReturn

import attrs

from mechkit import (
    Agent,
    Attempt,
    Auction,
    Bids,
    Columns,
    InputError,
    Network,
    Outcome,
    Picture,
    ProblemType,
    Reading,
    ReadOptions,
    Tour,
)
from mechkit.text import counted
from mechkit_networks import storing
from mechkit_networks.exporting import with_results
from mechkit_networks.nearness import near_together, without_distant_ties
from mechkit_networks.options import OPTIONS
from mechkit_networks.pictures.plot import plot_map
from mechkit_networks.pictures.report import map_picture
from mechkit_networks.reading.read import adjusted, read_network
from mechkit_networks.reading.vocabulary import ROLES
from mechkit_networks.repairs import accepted
from mechkit_networks.tours import through_stops, tour_rows

_MOST_STOPS = 12


class Networks(ProblemType):
    """Networks in which each edge is an agent."""

    name = "network"
    problem = Network
    options = OPTIONS
    roles = ROLES
    uses_backend = True
    noun = "edge"
    obliged_work = "first traversal"

    def from_columns(self, columns: Columns, options: ReadOptions) -> NoReturn:
        raise InputError(
            "the mechanism solves problems of type Network, not Columns. "
            "A dict or a Series lists bidders: give edges as a file, a DataFrame or a graph"
        )

    def read(self, source: Any, options: ReadOptions) -> Reading | None:
        return read_network(source, options)

    def adjust(self, reading: Reading, options: ReadOptions) -> Reading:
        return adjusted(reading, options)

    def without(self, problem: Network, agents: Collection[int]) -> Network:
        """Return the network without these edges. The vertices stay, since the job is the same."""
        kept = [at for at in range(len(problem.edges)) if at not in agents]
        shapes = problem.shapes and [problem.shapes[at] for at in kept]
        return attrs.evolve(problem, edges=[problem.edges[at] for at in kept], shapes=shapes)

    def restore(self, data: Any) -> Any:
        return data  # a network's file is a table, so a problem in JSON is never one

    def fingerprint(self, problem: Network) -> dict[str, Any]:
        return storing.fingerprint(problem)

    def write_outcome(self, outcome: Outcome, document: dict[str, Any]) -> None:
        storing.write_outcome(outcome, document)

    def read_outcome(
        self, document: Mapping[str, Any], agents: Sequence[Agent]
    ) -> tuple[Auction, Tour | None]:
        return storing.read_outcome(document, agents)

    def input_rows(self, problem: Network, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return storing.input_rows(problem, rows)

    def input_options(self, problem: Network) -> dict[str, Any]:
        return problem.named_stops()

    def unit(self, outcome: Outcome) -> str:
        return "traversal" if outcome.tour else "unit"

    def label(self, problem: Network, agent: int) -> str:
        edge = problem.edges[agent]
        return f"{problem.vertices[edge.u]} {'->' if edge.directed else '-'} {problem.vertices[edge.v]}"

    def columns(self, problem: Network) -> dict[str, list[Any]]:
        return {
            "u": [problem.vertices[edge.u] for edge in problem.edges],
            "v": [problem.vertices[edge.v] for edge in problem.edges],
            "directed": [edge.directed for edge in problem.edges],
            "required": [edge.required for edge in problem.edges],
        }

    def summary(self, outcome: Outcome) -> Iterator[tuple[str, str]]:
        network = outcome.auction.problem
        vertices = counted(len(network.vertices), "vertex", "vertices")
        yield "Network", f"{vertices}, {counted(len(network.edges), 'edge')}"
        if outcome.tour:
            stops = [str(node) for node in outcome.tour.nodes]
            route = " > ".join(stops if len(stops) <= _MOST_STOPS else [*stops[:5], "...", stops[-1]])
            yield "Tour", f"{counted(len(outcome.tour.edges), 'step')}: {route}"

    def sheets(self, outcome: Outcome) -> dict[str, list[Sequence[Any]]]:
        return {"Tour": tour_rows(outcome)} if outcome.tour else {}

    def picture(self, outcome: Outcome) -> Picture:
        return map_picture(outcome)

    def plot(self, outcome: Outcome, by: str, ax: Any) -> Any:
        return plot_map(outcome, by, ax)

    def to_graph(self, auction: Auction, records: list[dict[str, Any]]) -> Any:
        return with_results(auction, records)

    def prepare(self, auction: Auction, attempt: Attempt) -> Auction:
        return accepted(auction, attempt)

    def named(self, solution: Any, auction: Auction, mechanism: str) -> Any:
        if not isinstance(solution, Tour):
            return solution
        tour, names = through_stops(solution, auction.problem, mechanism), auction.problem.vertices
        return Tour(
            [names[vertex] for vertex in tour.nodes], [auction.agents[edge].id for edge in tour.edges]
        )

    def pricing_order(self, problem: Network, winners: list[int]) -> list[int]:
        return near_together(winners, problem.graph)

    def telling_changes(
        self, problem: Network, agent: int, changes: dict[int, Any], bids: Bids
    ) -> dict[int, Any]:
        return without_distant_ties(problem, agent, changes, bids)
