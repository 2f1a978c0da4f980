"""Adding nodes to a solved graph.

A new node lies in no blossom and takes the highest dual that its edges allow, so the invariants still hold.
"""

from mechkit_igraph.engine import step
from mechkit_igraph.matching.focus import add_to_rim
from mechkit_igraph.matching.state import State, log_node, potential


def add_node(state: State, neighbour: int, as_partner: bool, excluded: int) -> tuple[int, int]:
    """Add a node to the cell of `neighbour`, or else with `neighbour` as its partner. Returns it, and its dual.

    The node `excluded` must never turn outer: it does not learn of a new partner, and limits no cell's dual.
    """
    new = state.clock[0].spare_node
    state.clock[0].spare_node += 1
    record, old = state.nodes[new], state.nodes[neighbour]
    log_node(state, neighbour)
    add_to_rim(state, new)
    if as_partner:
        record.partner, record.weight = neighbour, old.weight
        record.offset = old.weight - potential(state, neighbour)
        if neighbour != excluded:
            old.partner = new
    else:
        record.offset = -potential(state, _highest_in_cell(state, neighbour, excluded))
        record.cellmate, old.cellmate = old.cellmate, new
    return new, record.offset


@step
def _highest_in_cell(state: State, member: int, excluded: int) -> int:
    """Return the node of highest potential in the cell of `member`, other than `excluded`."""
    start: int = state.nodes[member].cellmate if member == excluded else member
    highest, node = start, state.nodes[start].cellmate
    while node != start:
        if node != excluded and potential(state, node) > potential(state, highest):
            highest = node
        node = state.nodes[node].cellmate
    return highest
