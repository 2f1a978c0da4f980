"""From what was read to what a mechanism accepts. `run`, `compare` and `audit` all begin here."""

from collections.abc import Mapping
from typing import Any

import attrs

from mechkit.core.auction import Auction
from mechkit.core.mechanism import Mechanism
from mechkit.core.terms import Terms
from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.backend import Backend
from mechkit.graphs.checks import DisconnectedError
from mechkit.graphs.network import Network
from mechkit.readers.formats.problem_json import rebuilt_problem
from mechkit.readers.read import Intake


@attrs.frozen
class Setup:
    """What the user has chosen, beside the input and the mechanism."""

    backend: Backend
    terms: Terms = attrs.Factory(Terms)
    ignore_directions: bool = attrs.field(default=False, kw_only=True)
    largest_component: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen
class Tender:
    """A mechanism and an auction that it accepts, with the terms applied."""

    mechanism: Mechanism
    auction: Auction
    setup: Setup

    @classmethod
    def of(
        cls, mechanism: Mechanism, settings: Mapping[str, Any] | None, intake: Intake, setup: Setup
    ) -> "Tender":
        """Holds the mechanism's variant for this input and these settings."""
        auction = intake.auction
        if mechanism.first.takes is not Network:
            auction = attrs.evolve(auction, problem=rebuilt_problem(auction.problem, mechanism.first.takes))
        mechanism = mechanism.adapted(auction.problem, settings or {})
        auction = setup.terms.applied(intake.with_bids(accepted(mechanism, auction, setup)))
        if setup.terms.pay_obliged:
            _require_reserves(mechanism, auction)
        return cls(mechanism, auction, setup)

    @property
    def backend_name(self) -> str | None:
        return self.setup.backend.name if isinstance(self.auction.problem, Network) else None


def accepted(mechanism: Mechanism, auction: Auction, setup: Setup) -> Auction:
    """Put a network on its backend, apply the user's repairs, and run the mechanism's checks."""
    if isinstance(auction.problem, Network):
        if len(auction.problem.edges) != len(auction.agents):
            raise InputError(f"there are {len(auction.agents)} bids for {len(auction.problem.edges)} edges")
        network = _undirected(auction.problem) if setup.ignore_directions else auction.problem
        auction = attrs.evolve(auction, problem=network.on(setup.backend))
    try:
        mechanism.check_problem(auction.problem)
    except DisconnectedError as error:
        if not setup.largest_component:
            raise
        auction = _within(auction, error.largest)
        mechanism.check_problem(auction.problem)
    return auction


def _require_reserves(mechanism: Mechanism, auction: Auction) -> None:
    obliged = mechanism.first.obliged_workloads(auction.problem, len(auction.agents))
    for agent, work in zip(auction.agents, obliged, strict=True):
        if work and agent.reserve is None:
            raise InputError(f"--pay-obliged pays at the reserve, but {agent.place} has none. Pass --reserve")


def _undirected(network: Network) -> Network:
    if one_way := len(network.edges) - len(network.two_way):
        notice(f"treating {counted(one_way, 'one-way edge')} as two-way")
    return network.undirected()


def _within(auction: Auction, vertices: frozenset[int]) -> Auction:
    network: Network = auction.problem
    inside = [edge.u in vertices and edge.v in vertices for edge in network.edges]
    kept = [index for index, keep in enumerate(inside) if keep]
    if not kept:
        raise InputError("the largest component has no edges")
    if outside := [network.vertices[stop] for stop in network.stops if stop not in vertices]:
        raise InputError(f"the tour must pass through {listing(outside)}, outside the largest component")
    dropped = [agent.id for agent, keep in zip(auction.agents, inside, strict=True) if not keep]
    required = sum(not inside[index] for index in network.required)
    notice(
        f"kept the largest component: {len(vertices):,} of {len(network.vertices):,} vertices. "
        f"Dropped {counted(len(dropped), 'edge')}"
        + (f", {required:,} of them required" if required else "")
        + (f": {listing(dropped)}" if dropped else "")
    )
    return attrs.evolve(
        auction, problem=network.restricted(kept), agents=[auction.agents[index] for index in kept]
    )
