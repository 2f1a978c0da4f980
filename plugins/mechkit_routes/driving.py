"""One lot's route: the planned rural postman's tour, shortened, in an order with few U-turns."""

from collections.abc import Collection

import attrs

from mechkit import Bids, Edge, Network, Tour
from mechkit_routes.shortening import shortened
from mechkit_rpp import planned_workloads
from mechkit_tours import euler_tour, with_fewest_u_turns


def closed_route(
    network: Network, lengths: Bids, own: Collection[int], depot: int | None, both_sides: bool, rounds: int
) -> Tour:
    """Return a tour of the `own` edges, which must share a strong component with each other and the depot."""
    edges = [Edge(edge.u, edge.v, edge.directed) for edge in network.edges]
    street_of = list(range(len(edges)))
    for at in own:
        edge = edges[at]
        if both_sides and not edge.directed:  # each side is a required one-way edge of its own
            edges += [Edge(edge.u, edge.v, True, True), Edge(edge.v, edge.u, True, True)]
            street_of += [at, at]
        else:
            edges[at] = attrs.evolve(edge, required=True)
    job = attrs.evolve(network, edges=edges, shapes=(), start=depot)
    costs = Bids(tuple(lengths.integers[at] for at in street_of), lengths.denominator)
    tour = euler_tour(job, planned_workloads(job, costs))
    walk = shortened(job, costs, list(zip(tour.nodes, tour.nodes[1:], tour.edges, strict=False)), rounds)

    if both_sides:  # a part of the walk that was turned round could then serve the wrong sides
        network = attrs.evolve(network, edges=[Edge(edge.u, edge.v, True) for edge in network.edges])
    walk = with_fewest_u_turns(network, [(here, there, street_of[edge]) for here, there, edge in walk])
    if depot is not None:
        first = next(at for at, step in enumerate(walk) if step[0] == depot)
        walk = walk[first:] + walk[:first]
    return Tour([walk[0][0], *(there for _, there, _ in walk)], [edge for _, _, edge in walk])
