"""The edges between far ports, which a search must look at without keeping n² events in its heap."""

from mechkit_igraph.engine import NONE, step
from mechkit_igraph.heap import push
from mechkit_igraph.matching.blossoms import shrink
from mechkit_igraph.matching.incoming import offer, schedule
from mechkit_igraph.matching.state import FREE, OUTER, State, potential


@step
def scan_far(state: State, node: int) -> None:
    """Account for the row of a far port that has turned outer.

    All outer potentials grow alike, so an edge that does not beat an earlier row's in its column never will. That
    test spares most visits to the nodes themselves.
    """
    clock, size = state.clock[0], len(state.far_ports)
    if clock.far_outer == 0:
        for column in range(size):
            state.columns[column].reached = 0
    row, lead = state.nodes[node].far * size, clock.now - potential(state, node)
    for column in range(size):
        weight, best = state.far_weights[row + column], state.columns[column]
        if weight != NONE and (weight + lead < best.gap or not best.reached):
            best.gap, best.reached = weight + lead, 1
            port = state.far_ports[column]
            label = state.groups[state.nodes[port].group].label
            if (
                label != OUTER
                and offer(state, node, port, best.gap - state.nodes[port].offset)
                and label == FREE
            ):
                schedule(state, port)
    watch_outer_ports(state, node)
    state.outer_ports[clock.far_outer] = node
    clock.far_outer += 1


@step
def watch_outer_ports(state: State, node: int) -> None:
    """Shrink along the node's far edges to outer ports that have no slack. One event calls this again for the rest."""
    nodes, now = state.nodes, state.clock[0].now
    row, own_potential, least = nodes[node].far * len(state.far_ports), potential(state, node), NONE
    own = nodes[node].group
    for position in range(state.clock[0].far_outer):
        port = state.outer_ports[position]
        if nodes[port].group == own:
            continue
        weight = state.far_weights[row + nodes[port].far]
        if weight != NONE:
            slack = weight - own_potential - potential(state, port)
            if slack == 0:
                shrink(state, node, port)
                own = nodes[node].group
            elif least == NONE or slack < least:
                least = slack
    if least != NONE:
        push(state.events, now + (least >> 1), node, NONE)
