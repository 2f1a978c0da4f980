"""For each node that is not outer, the edge from an outer node that has least slack.

The edge comes from the node's `source`. Its slack is the node's `gap`, less the time, less the group's present
potential. So gaps compare within a group, and expanding a blossom changes none of them.

When an expansion frees a large child, its least gap is a range minimum in a *table*: a tournament tree over the
run of its nodes, built on first need and then shared by everything nested inside it. The group in `focus`
is too large for that, and has a heap.
"""

from mechkit_igraph.engine import NONE, step
from mechkit_igraph.heap import least_item, pop, push
from mechkit_igraph.matching.state import State, touch

_SMALL = 8


@step
def offer(state: State, source: int, node: int, gap: int) -> bool:
    """Keep this edge if it is the node's best so far."""
    record = state.nodes[node]
    if record.source != NONE and record.gap <= gap:
        return False
    touch(state, node)
    record.source, record.gap = source, gap
    if record.group == state.clock[0].focus:
        push(state.offers, gap, 0, node)
    if record.table != NONE:
        slot = record.slot >> 1
        while slot and _better(state, node, state.tables[record.table + slot]) == node:
            state.tables[record.table + slot] = node
            slot >>= 1
    return True


@step
def schedule(state: State, node: int) -> None:
    """Await the time when the best edge of a free node loses its slack."""
    record = state.nodes[node]
    push(state.events, record.gap - state.groups[record.group].potential, record.source, node)


@step
def schedule_best(state: State, index: int) -> None:
    """Schedule the best edge into a blossom that has just become free."""
    blossom = state.blossoms[index]
    best = node = blossom.first
    if blossom.count <= _SMALL:
        for _ in range(blossom.count - 1):
            node = state.nodes[node].following
            best = _better(state, best, node)
    elif blossom.name == state.clock[0].focus:
        while state.offers[0] > 0 and state.nodes[least_item(state.offers)].group != blossom.name:
            pop(state.offers)
        if state.offers[0] > 0:
            best = least_item(state.offers)
    else:
        if state.nodes[node].table == NONE:
            _build_table(state, node, blossom.count)
        table, low = state.nodes[node].table, state.nodes[node].slot
        high = low + blossom.count
        while low < high:
            if low & 1:
                best = _better(state, best, state.tables[table + low])
            if high & 1:
                best = _better(state, best, state.tables[table + high - 1])
            low, high = (low + 1) >> 1, high >> 1
    if state.nodes[best].source != NONE:
        schedule(state, best)


@step
def _build_table(state: State, node: int, count: int) -> None:
    table = state.clock[0].tables_end
    state.clock[0].tables_end += 2 * count
    for slot in range(count, 2 * count):
        touch(state, node)
        state.nodes[node].table, state.nodes[node].slot = table, slot
        state.tables[table + slot] = node
        node = state.nodes[node].following
    for slot in range(count - 1, 0, -1):
        state.tables[table + slot] = _better(
            state, state.tables[table + 2 * slot], state.tables[table + 2 * slot + 1]
        )


@step
def _better(state: State, one: int, other: int) -> int:
    first, second = state.nodes[one], state.nodes[other]
    return one if second.source == NONE or (first.source != NONE and first.gap <= second.gap) else other
