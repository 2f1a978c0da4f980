"""The matching, its blossoms and its duals.

The graph is implicit. Nodes form *cells*, which are cliques of weight zero, and a node may have one *partner*
in another cell, at an even weight. Some nodes are *far ports*, which a matrix of even weights joins to each other.

A node's *potential* is its own dual plus those of all blossoms around it. Between searches, and during one:

1. an edge between different outermost blossoms weighs at least the potentials of its ends; the rest is its *slack*;
2. matched edges, tree edges and the edges of each blossom's cycle have no slack;
3. the dual of a blossom that is no single node is never negative.

So a perfect matching is optimal, and weighs the sum of the duals. Only outermost blossoms know their matched
edge: the matching inside follows from it, and is worked out when it is needed.

Street networks nest blossoms thousands deep, so shrinking or expanding one must not visit all its nodes. Each
outermost blossom is therefore a *group*, named by one of its nodes, that holds what its nodes share. A blossom has
the name of its largest child, so only the smaller children's nodes are renamed: at most log n times each in a search.
"""

from typing import Any, NamedTuple

from mechkit_igraph.engine import AMOUNT, INDEX, step

OUTER, FREE, INNER = 1, 0, -1
"""A group's place in the tree, which is also the rate at which its dual grows with time."""

NODE = {
    "offset": AMOUNT,  # its potential, less its group's
    "weight": AMOUNT,
    "gap": AMOUNT,  # see `incoming`
    "partner": INDEX,
    "far": INDEX,  # a far port's row in the matrix
    "cellmate": INDEX,  # the next in its cell, round a ring
    "group": INDEX,
    "following": INDEX,  # the next node of its blossom: each blossom's nodes are a run of this list
    "source": INDEX,  # see `incoming`, as for the next two
    "table": INDEX,
    "slot": INDEX,
    "touched": INDEX,
    "on_rim": INDEX,  # see `focus`
    "logged": INDEX,  # the last epoch in which it, or the group that it names, was changed
}
GROUP = {
    "potential": AMOUNT,  # at time 0, had it always had its present label
    "blossom": INDEX,
    "label": INDEX,
    "base": INDEX,  # the matched edge, from its own node `base` to `mate`
    "mate": INDEX,
    "entry": INDEX,  # an inner group's tree edge, from its own node `entry` up to `above`
    "above": INDEX,
    "mark": INDEX,
}
BLOSSOM = {  # the first blossoms are the single nodes
    "dual": AMOUNT,  # for an outermost one, at time 0 like the group's potential
    "parent": INDEX,
    "child": INDEX,
    "sibling": INDEX,  # the next round its parent's cycle, by the edge from its own node `exit` to `into`
    "exit": INDEX,
    "into": INDEX,
    "first": INDEX,
    "last": INDEX,
    "count": INDEX,
    "name": INDEX,
    "toward": INDEX,  # see `reading`
    "logged": INDEX,
}
CLOCK = {
    "now": AMOUNT,
    "marks": INDEX,
    "spare_node": INDEX,
    "spare_blossom": INDEX,  # a list through `sibling`
    "queued": INDEX,
    "scanned": INDEX,
    "touched": INDEX,
    "tables_end": INDEX,
    "far_outer": INDEX,
    "focus": INDEX,  # see `focus`, as for the next two
    "rim": INDEX,
    "exposing": INDEX,
    "epoch": INDEX,  # see `undoing`, as for the next two
    "logged_nodes": INDEX,
    "logged_blossoms": INDEX,
}
COLUMN = {"gap": AMOUNT, "reached": INDEX}  # see `far_ports`


class State(NamedTuple):
    nodes: Any
    groups: Any
    blossoms: Any
    clock: Any
    far_ports: Any
    far_weights: Any  # row after row, with NONE for no edge
    rim: Any
    logged_nodes: Any  # what has changed in this epoch, so that it can be undone
    logged_blossoms: Any
    # The rest is scratch space, which means nothing between searches.
    events: Any
    offers: Any
    queue: Any
    touched: Any
    tables: Any
    columns: Any
    outer_ports: Any


@step
def potential(state: State, node: int) -> int:
    group = state.groups[state.nodes[node].group]
    value: int = state.nodes[node].offset + group.potential + group.label * state.clock[0].now
    return value


@step
def relabel(state: State, name: int, label: int) -> None:
    """Change the rate at which a group's dual grows, keeping its present value."""
    group = state.groups[name]
    log_node(state, name)
    log_blossom(state, group.blossom)
    change = (group.label - label) * state.clock[0].now
    group.potential += change
    state.blossoms[group.blossom].dual += change
    group.label = label


@step
def match(state: State, base: int, mate: int) -> None:
    one, other = state.groups[state.nodes[base].group], state.groups[state.nodes[mate].group]
    log_node(state, state.nodes[base].group)
    log_node(state, state.nodes[mate].group)
    one.base, one.mate = base, mate
    other.base, other.mate = mate, base


@step
def touch(state: State, node: int) -> None:
    """Note a node, or the group that it names, for tidying up after the search."""
    if not state.nodes[node].touched:
        state.nodes[node].touched = 1
        state.touched[state.clock[0].touched] = node
        state.clock[0].touched += 1


@step
def log_node(state: State, node: int) -> None:
    clock = state.clock[0]
    if state.nodes[node].logged != clock.epoch:
        state.nodes[node].logged = clock.epoch
        state.logged_nodes[clock.logged_nodes] = node
        clock.logged_nodes += 1


@step
def log_blossom(state: State, index: int) -> None:
    clock = state.clock[0]
    if state.blossoms[index].logged != clock.epoch:
        state.blossoms[index].logged = clock.epoch
        state.logged_blossoms[clock.logged_blossoms] = index
        clock.logged_blossoms += 1
