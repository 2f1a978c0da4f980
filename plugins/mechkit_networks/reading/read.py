"""Reading a network from a table or from another library's graph, and applying the user's options to any network."""

from typing import Any

import attrs

from mechkit import Auction, InputError, Network, Reading, ReadOptions, notice
from mechkit.files import naming
from mechkit.tables import LayoutError, is_instance, is_table
from mechkit.text import counted
from mechkit_networks.reading import layouts
from mechkit_networks.reading.attributed import network_of_graph
from mechkit_networks.reading.choosing import keeping, with_required
from mechkit_networks.reading.edge_table import network_of_table
from mechkit_networks.reading.graph_objects import read_igraph, read_networkx
from mechkit_networks.reading.map_table import read_map_or_table
from mechkit_networks.reading.nodes import with_coordinates
from mechkit_networks.reading.roles import of_nodes
from mechkit_networks.reading.stops import with_stops


def read_network(source: Any, options: ReadOptions) -> Reading | None:
    if isinstance(source, Auction):
        return _with_the_withdrawn(source)
    if is_instance(source, "networkx", "Graph"):
        return network_of_graph(read_networkx(source), options)
    if is_instance(source, "igraph", "Graph"):
        return network_of_graph(read_igraph(source), options)
    if not is_table(source):
        return None
    try:
        table = read_map_or_table(source, options, layouts.of_edges(options))
    except LayoutError as error:
        if options.ends is None:
            raise
        raise InputError(str(error)) from None  # the user means a network, so no other type is tried
    return network_of_table(table, options)


def _with_the_withdrawn(auction: Auction) -> Reading | None:
    """Put back the edges that `read` took out for want of a bid, so that a run can tell whether its job needs them.

    A network that has been given other vertices since is taken as it is.
    """
    if auction.withdrawn is None or not isinstance(network := auction.problem, Network):
        return None
    whole, positions = auction.withdrawn
    present = {agent.id for agent in auction.agents}
    missing = [at for at in sorted(positions) if whole.agents[at].id not in present]
    if not (missing and isinstance(whole.problem, Network) and network.vertices == whole.problem.vertices):
        return None
    shapes = network.shapes and [*network.shapes, *(() for _ in missing)]
    edges = [*network.edges, *(whole.problem.edges[at] for at in missing)]
    agents = [whole.agents[at] for at in missing]
    restored = attrs.evolve(
        auction,
        problem=attrs.evolve(network, edges=edges, shapes=shapes),
        agents=[*auction.agents, *agents],
        withdrawn=None,
    )
    return Reading(restored, frozenset(agent.id for agent in agents))


def adjusted(reading: Reading, options: ReadOptions) -> Reading:
    if options.nodes is not None:
        with naming(options.nodes):
            roles = of_nodes(read_map_or_table(options.nodes, options, layouts.of_nodes(options)), options)
            auction = with_coordinates(reading.auction, roles, options)
        reading = attrs.evolve(reading, auction=auction, joined=(*reading.joined, roles))
    if reading.unmet:
        reading = attrs.evolve(reading, auction=keeping(reading), unmet=())
    auction = with_stops(with_required(reading, options) if options.required else reading.auction, options)
    network = auction.problem
    if options.ignore_directions and (one_way := len(network.edges) - len(network.two_way)):
        notice(f"treating {counted(one_way, 'one-way edge')} as two-way")
        auction = attrs.evolve(auction, problem=network.undirected())
    return attrs.evolve(reading, auction=auction)
