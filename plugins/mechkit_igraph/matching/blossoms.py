"""How the tree changes: it grows, an odd cycle shrinks into a blossom, an inner blossom expands."""

from mechkit_igraph.engine import NONE, step
from mechkit_igraph.heap import push
from mechkit_igraph.matching.focus import add_to_rim, enter_focus
from mechkit_igraph.matching.incoming import schedule_best
from mechkit_igraph.matching.state import (
    FREE,
    INNER,
    OUTER,
    State,
    log_blossom,
    log_node,
    match,
    relabel,
    touch,
)


@step
def make_outer(state: State, name: int) -> None:
    """Label the group outer, and queue its nodes for scanning. A node turns outer once in a search, and stays so."""
    touch(state, name)
    relabel(state, name, OUTER)
    state.queue[state.clock[0].queued] = state.groups[name].blossom
    state.clock[0].queued += 1


@step
def make_inner(state: State, entry: int, above: int) -> None:
    """Hang the group of `entry` below the outer node `above`, and await the time when its dual runs out."""
    name = state.nodes[entry].group
    group = state.groups[name]
    touch(state, name)
    relabel(state, name, INNER)
    group.entry, group.above = entry, above
    if state.blossoms[group.blossom].count > 1:
        push(state.events, state.blossoms[group.blossom].dual, NONE, name)


@step
def shrink(state: State, one: int, other: int) -> None:
    """Shrink into a blossom the cycle that an edge between two outer nodes closes through their common ancestor."""
    top = _common_ancestor(state, state.nodes[one].group, state.nodes[other].group)
    _link(state, one, other)
    for downward in (True, False):
        name = state.nodes[one if downward else other].group
        while name != top:
            group = state.groups[name]
            own, upper = (group.base, group.mate) if group.label == OUTER else (group.entry, group.above)
            if downward:
                _link(state, upper, own)
            else:
                _link(state, own, upper)
            name = state.nodes[upper].group
    _enclose(state, top)


@step
def _common_ancestor(state: State, one: int, other: int) -> int:
    """Return two groups' lowest common ancestor. Climbing from both in turn takes at most twice the cycle's length."""
    state.clock[0].marks += 1
    while True:
        if one != NONE:
            group = state.groups[one]
            if group.mark == state.clock[0].marks:
                return one
            group.mark = state.clock[0].marks
            one = (
                NONE
                if group.mate == NONE
                else state.nodes[state.groups[state.nodes[group.mate].group].above].group
            )
        one, other = other, one


@step
def _link(state: State, exit: int, into: int) -> None:
    blossom = state.blossoms[state.groups[state.nodes[exit].group].blossom]
    blossom.sibling = state.groups[state.nodes[into].group].blossom
    blossom.exit, blossom.into = exit, into


@step
def _enclose(state: State, top: int) -> None:
    """Make one outer blossom of the linked cycle. It takes over the matched edge of the group `top`."""
    clock, start = state.clock[0], state.groups[top].blossom
    index = clock.spare_blossom
    whole = state.blossoms[index]
    log_blossom(state, index)
    clock.spare_blossom = whole.sibling
    whole.parent, whole.child, whole.dual = NONE, start, -clock.now
    whole.first, whole.count = state.blossoms[start].first, 0

    largest = child = start
    while whole.count == 0 or child != start:
        part = state.blossoms[child]
        if state.groups[part.name].label == INNER:
            make_outer(state, part.name)
        part.parent = index
        part.dual += clock.now  # it stops growing
        if whole.count:
            log_node(state, whole.last)
            state.nodes[whole.last].following = part.first
        whole.last, whole.count = part.last, whole.count + part.count
        if part.count > state.blossoms[largest].count:
            largest = child
        child = part.sibling

    whole.name = state.blossoms[largest].name
    group = state.groups[whole.name]
    group.blossom, group.base, group.mate = index, state.groups[top].base, state.groups[top].mate
    child = state.blossoms[largest].sibling
    while child != largest:
        _rename(
            state, child, whole.name, state.groups[state.blossoms[child].name].potential - group.potential
        )
        child = state.blossoms[child].sibling


@step
def _rename(state: State, index: int, name: int, shift: int) -> None:
    node = state.blossoms[index].first
    for _ in range(state.blossoms[index].count):
        record = state.nodes[node]
        log_node(state, node)
        if record.group == state.clock[0].focus:
            add_to_rim(state, node)
        elif name == state.clock[0].focus:
            enter_focus(state, node)
        record.group = name
        record.offset += shift
        node = record.following


@step
def expand(state: State, name: int) -> None:
    """Open an inner blossom whose dual is zero. The even way round its cycle, from entry to base, stays in the tree."""
    group = state.groups[name]
    entry, above, base, mate = group.entry, group.above, group.base, group.mate
    _dissolve(state, name)
    match(state, base, mate)
    start = state.groups[state.nodes[base].group].blossom
    entered, child = 0, start
    while child != state.groups[state.nodes[entry].group].blossom:
        entered, child = entered + 1, state.blossoms[child].sibling

    make_inner(state, entry, above)
    position, child = 0, start
    while position == 0 or child != start:
        part = state.blossoms[child]
        if position % 2:
            match(state, part.exit, part.into)
        if entered % 2 == 0 and position < entered:  # the tree runs against the cycle's direction
            if position % 2:
                make_outer(state, part.name)
            else:
                make_inner(state, part.exit, part.into)
        elif entered % 2 and position > entered:  # the tree runs with it
            if position % 2 == 0:
                make_outer(state, part.name)
                make_inner(state, part.into, part.exit)
        elif position != entered and position != 0:
            schedule_best(state, child)
        position, child = position + 1, part.sibling


@step
def _dissolve(state: State, name: int) -> None:
    """Make each child a free group of its own, with the potentials as they are."""
    relabel(state, name, FREE)
    index, shared = state.groups[name].blossom, state.groups[name].potential
    child = state.blossoms[index].child
    while state.blossoms[child].parent == index:
        part = state.blossoms[child]
        log_blossom(state, child)
        part.parent = NONE
        group = state.groups[part.name]
        group.blossom, group.label, group.potential = child, FREE, shared
        if part.name != name:
            _rename(state, child, part.name, 0)
        child = part.sibling
    state.blossoms[index].sibling = state.clock[0].spare_blossom
    state.clock[0].spare_blossom = index
