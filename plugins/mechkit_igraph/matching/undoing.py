"""Undoing edits, or keeping them, in time proportional to what they changed."""

from typing import Any, NamedTuple

from mechkit_igraph.engine import copy_record
from mechkit_igraph.matching.state import State


class Kept(NamedTuple):
    """A copy of the state's first fields, as they were when this epoch began."""

    nodes: Any
    groups: Any
    blossoms: Any
    clock: Any


def end_epoch(state: State, kept: Kept, keep_changes: bool) -> None:
    clock, live = state.clock[0], Kept(state.nodes, state.groups, state.blossoms, state.clock)
    source, target = (live, kept) if keep_changes else (kept, live)
    for position in range(clock.logged_nodes):
        copy_record(source.nodes, target.nodes, state.logged_nodes[position])
        copy_record(source.groups, target.groups, state.logged_nodes[position])
    for position in range(clock.logged_blossoms):
        copy_record(source.blossoms, target.blossoms, state.logged_blossoms[position])
    epoch = clock.epoch + 1
    copy_record(source.clock, target.clock, 0)
    clock.epoch, clock.logged_nodes, clock.logged_blossoms = epoch, 0, 0
