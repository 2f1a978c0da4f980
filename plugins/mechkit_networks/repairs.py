"""Putting a network on its backend, and the ways forward from one that a mechanism refuses."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import attrs

from mechkit import (
    Attempt,
    Auction,
    DisconnectedError,
    InputError,
    Mechanism,
    MechkitError,
    Network,
    OneWayError,
    Workloads,
    notice,
    registered,
)
from mechkit.text import counted, listing


def accepted(auction: Auction, attempt: Attempt) -> Auction:
    """Return the auction on its backend, and repaired as the user allows. Raises `InputError` if it is refused."""
    if len(auction.problem.edges) != len(auction.agents):
        raise InputError(f"there are {len(auction.agents)} bids for {len(auction.problem.edges)} edges")
    auction = attrs.evolve(auction, problem=auction.problem.on(attempt.backend()))
    try:
        attempt.check(auction)
    except DisconnectedError as error:
        if not attempt.options["largest_component"]:
            raise
        whole, auction = auction, _largest_component(auction, error.largest)
        _list_what_is_left_out(whole, auction, is_all_required=all(attempt.obliged(auction)))
    except OneWayError as error:
        if_planned = partial(attempt.check, auction, planned=True)
        raise _with_alternatives(error, attempt.mechanism, auction.problem, if_planned) from None
    if attempt.options.required:
        _say_what_required_does(attempt.mechanism.name, auction.problem, attempt.obliged(auction))
    return auction


def _say_what_required_does(name: str, network: Network, obliged: Workloads) -> None:
    if all(obliged) and len(network.required) < len(obliged):
        notice(f"--required has no effect: {name} tours every edge all the same. rpp and rpp-exact do not")
    elif not any(obliged):
        notice(f"--required may have no effect: {name} obliges no edge, as rpp and rpp-exact do")


def edge_listing(auction: Auction, edges: Iterable[int]) -> str:
    """Return the ids of all these edges, however many, with those of one street together under its name."""
    by_name: dict[str, list[str]] = {}
    for edge in edges:
        by_name.setdefault(auction.agents[edge].name, []).append(repr(auction.agents[edge].id))
    return "; ".join(
        f"{name} ({', '.join(ids)})" if name else ", ".join(ids) for name, ids in by_name.items()
    )


def _list_what_is_left_out(whole: Auction, kept: Auction, is_all_required: bool) -> None:
    """Name every required edge that was dropped. Without marks, a mechanism may require them all."""
    required = whole.problem.required or (range(len(whole.agents)) if is_all_required else ())
    ids = {agent.id for agent in kept.agents}
    if missed := [at for at in required if whole.agents[at].id not in ids]:
        notice(f"warning: the tour leaves out these required edges: {edge_listing(whole, missed)}")


def _largest_component(auction: Auction, vertices: frozenset[int]) -> Auction:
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


def _with_alternatives(
    error: OneWayError, mechanism: Mechanism, problem: Any, if_planned: Callable[[], object]
) -> OneWayError:
    """Return the error with advice on obeying one-way edges. `if_planned` raises unless a planned first stage can."""
    able = [each.name for each in registered("mechanism").values() if _can_stand_in(each, mechanism, problem)]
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
