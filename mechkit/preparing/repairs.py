"""Ways forward from a network that a mechanism refuses."""

from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, MechkitError, counted, listing, notice
from mechkit.graphs.checks import DisconnectedError, OneWayError
from mechkit.graphs.network import Network
from mechkit.registry import kinds
from mechkit.registry.loader import registry


def largest_component(auction: Auction, vertices: frozenset[int]) -> Auction:
    network: Network = auction.problem
    inside = [edge.u in vertices and edge.v in vertices for edge in network.edges]
    kept = [index for index, keep in enumerate(inside) if keep]
    if not kept:
        raise InputError("the largest component has no edges")
    if outside := [network.vertices[stop] for stop in network.stops if stop not in vertices]:
        raise InputError(f"the tour must pass through {listing(outside)}, outside the largest component")
    dropped = [agent.id for agent, keep in zip(auction.agents, inside, strict=True) if not keep]
    text = (
        f"kept the largest component: {len(vertices):,} of {len(network.vertices):,} vertices. "
        f"Dropped {counted(len(dropped), 'edge')}"
    )
    if required := sum(not inside[index] for index in network.required):
        text += f", {required:,} of them required"
    if dropped:
        text += f": {listing(dropped)}"
    notice(text)
    agents = [auction.agents[index] for index in kept]
    return attrs.evolve(auction, problem=network.restricted(kept), agents=agents)


def with_alternatives(
    error: OneWayError, mechanism: Mechanism, problem: Any, if_planned: Callable[[], object]
) -> OneWayError:
    """`if_planned` raises unless the mechanism takes the problem once its first stage is planned."""
    able = [
        each.name for each in registry().parts(kinds.MECHANISM) if _can_stand_in(each, mechanism, problem)
    ]
    text = f"{error}, or use {' or '.join(able)} to obey them" if able else str(error)
    if _accepts(if_planned):
        text += ". --plan-by COLUMN, such as length, obeys them too, at any size"
    return OneWayError(text)


def _can_stand_in(other: Mechanism, mechanism: Mechanism, problem: Any) -> bool:
    if not mechanism.solves or other.solves != mechanism.solves or other.not_truthful:
        return False
    return _accepts(partial(other.check_problem, problem))


def _accepts(check: Callable[[], object]) -> bool:
    try:
        check()
    except MechkitError as error:
        return isinstance(error, DisconnectedError)
    return True
