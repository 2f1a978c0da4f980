"""One alternating tree, grown from an unmatched node until it meets another.

Time is the amount by which the outer duals have grown, and so by which the sum of all duals has.
"""

from typing import Any

from mechkit_igraph.engine import NONE, as_index, step
from mechkit_igraph.heap import pop, push
from mechkit_igraph.matching.blossoms import expand, make_inner, make_outer, shrink
from mechkit_igraph.matching.far_ports import scan_far, watch_outer_ports
from mechkit_igraph.matching.incoming import offer, schedule
from mechkit_igraph.matching.state import FREE, INNER, OUTER, State, match, potential, relabel


def match_nodes(state: State, first: int, end: int, limits: Any) -> int:
    """Match each unmatched node of a range, and return the time taken.

    Returns `NONE` if there is no way, or none within `limits[0]` (which is `NONE` for no limit). The duals are then
    still feasible. A search that is `exposing` a node ends so too, once it has.
    """
    limit, total = limits[0], 0
    for root in range(first, end):
        if state.groups[state.nodes[root].group].mate == NONE:
            found = _search(state, root, NONE if limit == NONE else limit - total)
            total += state.clock[0].now
            _tidy(state)
            if not found:
                return NONE
    return total


@step
def _search(state: State, root: int, limit: int) -> bool:
    clock = state.clock[0]
    make_outer(state, state.nodes[root].group)
    while not _scan_queue(state):
        # Every edge of every outer node is now accounted for, so time may pass.
        if (
            clock.exposing != NONE
            and state.groups[state.nodes[clock.exposing].group].blossom == clock.exposing
        ):
            return False
        if state.events[0] == 0:
            return False
        time, second, target = pop(state.events)
        source = as_index(second)
        if limit != NONE and time > limit:
            clock.now = limit
            return False
        clock.now = time
        # Events are never withdrawn, so each is checked against the present.
        if source == NONE:
            group = state.groups[target]
            blossom = state.blossoms[group.blossom]
            is_named = state.nodes[target].group == target
            if is_named and group.label == INNER and blossom.count > 1 and blossom.dual == time:
                expand(state, target)
        elif target == NONE:
            watch_outer_ports(state, source)
        elif _slack(state, source, target) == 0 and _follow(state, source, target):
            return True
    return True


@step
def _scan_queue(state: State) -> bool:
    """Look at the edges of the new outer nodes. True if that completes an augmenting path."""
    clock = state.clock[0]
    while clock.scanned < clock.queued:
        blossom = state.blossoms[state.queue[clock.scanned]]
        clock.scanned += 1
        by_rim = blossom.name == clock.focus and clock.rim < blossom.count
        node = blossom.first
        for position in range(clock.rim if by_rim else blossom.count):
            node = state.rim[position] if by_rim else node
            record = state.nodes[node]
            # The partner comes first, then the ring of the cell.
            other, upcoming = record.partner, record.cellmate
            while other != node:
                if other != NONE and state.nodes[other].group != record.group:
                    inside, outside = (other, node) if by_rim else (node, other)
                    if (not by_rim or _leaves_focus(state, inside, outside)) and _examine(
                        state, inside, outside
                    ):
                        return True
                other, upcoming = upcoming, state.nodes[upcoming].cellmate
            if record.far != NONE:
                scan_far(state, node)
            node = record.following
    return False


@step
def _leaves_focus(state: State, inside: int, outside: int) -> bool:
    """Return whether `inside` is in focus and has an edge to `outside`. An edit can leave a partnership one-sided."""
    is_mutual = state.nodes[outside].partner != inside or state.nodes[inside].partner == outside
    return bool(is_mutual and state.nodes[inside].group == state.nodes[state.clock[0].focus].group)


@step
def _examine(state: State, node: int, other: int) -> bool:
    now, slack = state.clock[0].now, _slack(state, node, other)
    group = state.groups[state.nodes[other].group]
    if slack == 0 and group.label != INNER:
        return _follow(state, node, other)
    if group.label == OUTER:
        # Even weights give all potentials in one tree the same parity, so this is exact.
        push(state.events, now + (slack >> 1), node, other)
    elif offer(state, node, other, slack + now + group.potential + group.label * now) and group.label == FREE:
        schedule(state, other)
    return False


@step
def _slack(state: State, node: int, other: int) -> int:
    record = state.nodes[node]
    weight: int = record.weight if record.partner == other else 0
    if record.far != NONE and state.nodes[other].far != NONE:
        weight = state.far_weights[record.far * len(state.far_ports) + state.nodes[other].far]
    return weight - potential(state, node) - potential(state, other)


@step
def _follow(state: State, node: int, other: int) -> bool:
    """Act on an edge without slack from an outer node. True if it completes an augmenting path."""
    name = state.nodes[other].group
    group = state.groups[name]
    if group.label == OUTER:
        if name != state.nodes[node].group:
            shrink(state, node, other)
    elif group.label == FREE:
        if group.mate == NONE:
            _augment(state, node, other)
            return True
        make_inner(state, other, node)
        make_outer(state, state.nodes[group.mate].group)
    return False


@step
def _augment(state: State, node: int, other: int) -> None:
    while True:
        former = state.groups[state.nodes[node].group].mate
        match(state, node, other)
        if former == NONE:
            return
        inner = state.groups[state.nodes[former].group]
        node, other = inner.above, inner.entry


@step
def _tidy(state: State) -> None:
    """Fix the duals at their present values and forget the tree, in time proportional to what it touched."""
    clock = state.clock[0]
    for position in range(clock.touched):
        node = state.touched[position]
        record = state.nodes[node]
        if record.group == node:
            relabel(state, node, FREE)
        record.source, record.table, record.touched = NONE, NONE, 0
        state.groups[node].mark = 0
    clock.now = 0
    clock.marks = clock.queued = clock.scanned = clock.touched = clock.tables_end = 0
    clock.far_outer = 0
    state.events[0] = state.offers[0] = 0
