"""What keeps many searches local: they do not walk through the one huge blossom.

To *expose* a node, a search runs from a root that hangs on it until it lies in no blossom. The duals are optimal
still, and nearly all other nodes now lie in one blossom whose outer layers are the nodes nearby. So the next search
there peels off only those. What remains is the group in *focus*. It is reached from outside, through its *rim*: a
list that holds every node next to it. Its nodes' best incoming edges wait in the heap `offers`.
"""

from mechkit_igraph.engine import NONE, step
from mechkit_igraph.heap import push
from mechkit_igraph.matching.state import State, log_node, potential

_STEALS_AT = 8
"""A group in another block of the graph takes the focus unless it is so many times smaller."""


@step
def add_to_rim(state: State, node: int) -> None:
    if not state.nodes[node].on_rim:
        log_node(state, node)
        state.nodes[node].on_rim = 1
        state.rim[state.clock[0].rim] = node
        state.clock[0].rim += 1


@step
def enter_focus(state: State, node: int) -> None:
    record = state.nodes[node]
    if record.source != NONE:
        push(state.offers, record.gap, 0, node)
    other, upcoming = record.partner, record.cellmate
    while other != node:
        if other != NONE and state.nodes[other].group != state.clock[0].focus:
            add_to_rim(state, other)
        other, upcoming = upcoming, state.nodes[upcoming].cellmate


def begin_exposing(state: State, node: int) -> bool:
    """Mark the node for exposing if it lies in a blossom, and return whether it does, and so needs a search."""
    is_covered = state.groups[state.nodes[node].group].blossom != node
    state.clock[0].exposing = node if is_covered else NONE
    return bool(is_covered)


def end_exposing(state: State, root: int) -> int:
    """Take the search's root away, focus on the largest group, and keep only the rim that is needed.

    Returns the largest size of a potential that has changed. Over many searches they could drift without bound.
    """
    clock = state.clock[0]
    clock.spare_node, clock.exposing = clock.spare_node - 1, NONE
    state.nodes[root].partner, state.nodes[root].offset = NONE, 0
    state.groups[root].potential = state.blossoms[root].dual = 0
    largest, drift = root, state.groups[root].potential
    for position in range(clock.logged_nodes):
        node = state.logged_nodes[position]
        name = state.nodes[node].group
        if _size(state, name) > _size(state, largest):
            largest = name
        for size in (state.groups[name].potential, potential(state, node)):
            if size > drift or -size > drift:
                drift = size if size > 0 else -size
    if largest != clock.focus and (
        clock.focus == NONE or _STEALS_AT * _size(state, largest) > _size(state, clock.focus)
    ):
        clock.focus = largest
        node = state.blossoms[state.groups[largest].blossom].first
        for _ in range(_size(state, largest)):
            enter_focus(state, node)
            node = state.nodes[node].following
    _trim_rim(state)
    most: int = drift
    return most


@step
def _size(state: State, name: int) -> int:
    count: int = state.blossoms[state.groups[name].blossom].count
    return count if state.nodes[name].group == name else 0


@step
def _trim_rim(state: State) -> None:
    clock, kept = state.clock[0], 0
    for position in range(clock.rim):
        node = state.rim[position]
        record, is_beside = state.nodes[node], False
        other, upcoming = record.partner, record.cellmate
        while other != node:
            is_beside = is_beside or (other != NONE and state.nodes[other].group == clock.focus)
            other, upcoming = upcoming, state.nodes[upcoming].cellmate
        if is_beside and record.group != clock.focus:
            state.rim[kept] = node
            kept += 1
        else:
            log_node(state, node)
            record.on_rim = 0
    clock.rim = kept
