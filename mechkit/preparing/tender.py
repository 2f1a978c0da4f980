"""From what was read to what a mechanism accepts. `run`, `compare` and `audit` all begin here."""

from collections.abc import Mapping
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import seeded
from mechkit.core.payments.terms import Terms
from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, MechkitError, counted, listing, notice
from mechkit.graphs.backend import Backend
from mechkit.graphs.checks import DisconnectedError, OneWayError
from mechkit.graphs.network import Network
from mechkit.readers.formats.problem_json import rebuilt_problem
from mechkit.readers.read import Intake
from mechkit.registry import kinds
from mechkit.registry.loader import registry


@attrs.frozen
class Setup:
    """What the user has chosen, beside the input and the mechanism."""

    backend: Backend
    terms: Terms = attrs.Factory(Terms)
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
        """Holds the mechanism's variant for this input, these settings and the seed."""
        auction = intake.auction
        if mechanism.first.takes is not Network:
            auction = attrs.evolve(auction, problem=rebuilt_problem(auction.problem, mechanism.first.takes))
        mechanism = mechanism.adapted(auction.problem, settings or {})
        mechanism = seeded(mechanism, setup.terms.seed or 0)
        auction = intake.with_bids(accepted(mechanism, auction, setup))
        auction = setup.terms.applied(auction, mechanism.selling, intake.measure)
        if setup.terms.pay_obliged:
            _require_reserves(mechanism, auction)
        if intake.options.required:
            _say_what_required_does(mechanism, auction)
        return cls(mechanism, auction, setup)

    @property
    def backend_name(self) -> str | None:
        return self.setup.backend.name if isinstance(self.auction.problem, Network) else None


def accepted(mechanism: Mechanism, auction: Auction, setup: Setup) -> Auction:
    """Put a network on its backend, apply the user's repairs, and run the mechanism's checks."""
    if isinstance(auction.problem, Network):
        if len(auction.problem.edges) != len(auction.agents):
            raise InputError(f"there are {len(auction.agents)} bids for {len(auction.problem.edges)} edges")
        auction = attrs.evolve(auction, problem=auction.problem.on(setup.backend))
    try:
        _check_links(mechanism, auction.problem, mechanism.name)
        mechanism.check_problem(auction.problem)
    except DisconnectedError as error:
        if not setup.largest_component:
            raise
        auction = _within(auction, error.largest)
        mechanism.check_problem(auction.problem)
    except OneWayError as error:
        able = [
            each.name for each in registry().parts(kinds.MECHANISM) if _can_stand_in(each, mechanism, auction)
        ]
        raise OneWayError(
            f"{error}, or use {' or '.join(able)} to obey them" if able else str(error)
        ) from None
    return auction


def _check_links(mechanism: Mechanism, problem: Any, name: str) -> None:
    """Not part of `check_problem`, by which one mechanism can borrow another's checks without its CreateInstance."""
    link = mechanism.create_instance
    if link and link.check and link.assemble is mechanism.assemble and isinstance(problem, link.takes):
        try:
            with blaming(f"the input check of {link!r}"):
                link.check(problem)
        except InputError as error:
            error.args = (str(error).replace("this mechanism", name, 1),)
            raise
    for part in mechanism.parts:
        _check_links(part, problem, name)


def _can_stand_in(other: Mechanism, mechanism: Mechanism, auction: Auction) -> bool:
    if not mechanism.solves or other.solves != mechanism.solves or other.not_truthful:
        return False
    try:
        other.check_problem(auction.problem)
    except MechkitError as error:
        return isinstance(error, DisconnectedError)
    return True


def _require_reserves(mechanism: Mechanism, auction: Auction) -> None:
    obliged = mechanism.first.obliged_workloads(auction.problem, len(auction.agents))
    if not any(obliged):
        notice(f"--pay-obliged has no effect: {mechanism.name} obliges nobody here")
    for agent, work in zip(auction.agents, obliged, strict=True):
        if work and agent.reserve is None:
            raise InputError(f"--pay-obliged pays at the reserve, but {agent.place} has none. Pass --reserve")


def _say_what_required_does(mechanism: Mechanism, auction: Auction) -> None:
    required, obliged = (
        auction.problem.required,
        mechanism.first.obliged_workloads(auction.problem, len(auction.agents)),
    )
    if all(obliged) and len(required) < len(obliged):
        notice(
            f"--required has no effect: {mechanism.name} tours every edge all the same. rpp and rpp-exact do not"
        )
    elif not any(obliged):
        notice(f"--required may have no effect: {mechanism.name} obliges no edge, as rpp and rpp-exact do")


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
