"""Offers that are withdrawn. Their edges leave the network, but its vertices stay, since the job is the same."""

from collections.abc import Collection, Hashable

import attrs

from mechkit.core.values.auction import Auction
from mechkit.core.values.columns import Columns
from mechkit.errors import InputError, counted, listing, notice
from mechkit.graphs.network import Network


def named(auction: Auction, positions: Collection[int]) -> str:
    agents = [auction.agents[position] for position in sorted(positions)]
    return f"{counted(len(agents), 'offer')} ({listing(agent.id for agent in agents)}, first in {agents[0].place})"


def without(auction: Auction, positions: Collection[int]) -> Auction:
    network, kept = auction.problem, [at for at in range(len(auction.agents)) if at not in positions]
    if not isinstance(network, Network | Columns):
        raise InputError(
            f"cannot withdraw {named(auction, positions)}: only a network or a table of bidders can lose an agent"
        )
    if not kept:
        raise InputError("every offer is withdrawn")
    if isinstance(network, Columns):
        return attrs.evolve(
            auction, problem=network._restricted(kept), agents=[auction.agents[at] for at in kept]
        )
    edges, shapes = [network.edges[at] for at in kept], network.shapes and [network.shapes[at] for at in kept]
    return attrs.evolve(
        auction,
        problem=attrs.evolve(network, edges=edges, shapes=shapes),
        agents=[auction.agents[at] for at in kept],
    )


def set_aside(auction: Auction, positions: Collection[int]) -> Auction:
    """`without` them, but so that a later run can still tell whether its job needs them."""
    if not positions:
        return auction
    rest, network = without(auction, positions), auction.problem
    notice(f"withdrew {named(auction, positions)} for want of a bid")
    if isinstance(network, Columns):
        return rest
    offers = tuple((auction.agents[at], network.edges[at]) for at in sorted(positions))
    return attrs.evolve(rest, withdrawn=(network.vertices, offers))


def restored(auction: Auction) -> tuple[Auction, frozenset[Hashable]]:
    """The inverse of `set_aside`, with the ids of those offers. A network that has been rebuilt is taken as it is."""
    vertices, offers = auction._withdrawn
    network, present = auction.problem, {agent.id for agent in auction.agents} if offers else set()
    offers = [(agent, edge) for agent, edge in offers if agent.id not in present]
    if not (offers and isinstance(network, Network) and network.vertices == vertices):
        return auction, frozenset()
    agents, edges = zip(*offers, strict=True)
    shapes = network.shapes and [*network.shapes, *(() for _ in edges)]
    whole = attrs.evolve(network, edges=[*network.edges, *edges], shapes=shapes)
    auction = attrs.evolve(auction, problem=whole, agents=[*auction.agents, *agents], withdrawn=((), ()))
    return auction, frozenset(agent.id for agent in agents)
