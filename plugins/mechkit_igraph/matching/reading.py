"""Reading the matching out of its blossoms."""

from typing import Any

from mechkit_igraph.engine import NONE
from mechkit_igraph.matching.state import State


def read_matching(state: State, mates: Any) -> None:
    """Write each node's mate into `mates`, in linear time. A blossom's base decides how its cycle pairs up."""
    pending = 0  # pairs of (blossom, its base), stacked in the idle queue
    for node in range(state.clock[0].spare_node):
        if state.nodes[node].group == node:
            group = state.groups[node]
            mates[group.base] = group.mate
            state.queue[pending], state.queue[pending + 1] = group.blossom, group.base
            pending += 2
    while pending:
        pending -= 2
        whole, holder = state.queue[pending], state.queue[pending + 1]
        while holder != whole:
            child = state.blossoms[holder].sibling
            while child != holder:
                part = state.blossoms[child]
                mates[part.exit], mates[part.into] = part.into, part.exit
                state.queue[pending], state.queue[pending + 1] = child, part.exit
                state.queue[pending + 2], state.queue[pending + 3] = part.sibling, part.into
                pending += 4
                child = state.blossoms[part.sibling].sibling
            holder = state.blossoms[holder].parent


def read_mate(state: State, node: int) -> int:
    """Return one node's mate, from the blossoms round it alone. Meanwhile each of those points `toward` the node."""
    blossoms, group = state.blossoms, state.groups[state.nodes[node].group]
    child = node
    while child != group.blossom:
        blossoms[blossoms[child].parent].toward = child
        child = blossoms[child].parent
    base, mate = group.base, group.mate
    while base != node:
        holder = base
        while blossoms[blossoms[holder].parent].toward == NONE:
            holder = blossoms[holder].parent
        wanted, child = blossoms[blossoms[holder].parent].toward, blossoms[holder].sibling
        while child != wanted and blossoms[child].sibling != wanted:
            child = blossoms[blossoms[child].sibling].sibling
        part = blossoms[child]
        base, mate = (part.exit, part.into) if child == wanted else (part.into, part.exit)
    child = node
    while child != group.blossom:
        child = blossoms[child].parent
        blossoms[child].toward = NONE
    found: int = mate
    return found
