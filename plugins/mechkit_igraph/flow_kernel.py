"""Successive shortest paths. A cost is a pair (high, low), compared in that order, to hold the tie rule's bits.

Arcs come in twins, 2i forward and 2i + 1 back. Invariant: an arc with `room` has a reduced cost (its own, plus
the price of its tail, less that of its head) that is not negative. So the flow is the cheapest for what it has moved.
"""

from typing import Any, NamedTuple

from mechkit_igraph.engine import AMOUNT, COUNT, INDEX, NONE, step
from mechkit_igraph.heap import pop, push

ARC = {"high": AMOUNT, "low": AMOUNT, "room": COUNT, "head": INDEX, "following": INDEX}
VERTEX = {
    "excess": COUNT,
    "price_high": AMOUNT,
    "price_low": AMOUNT,
    "high": AMOUNT,  # its distance in this search
    "low": AMOUNT,
    "first": INDEX,  # its arcs are a list through `following`
    "via": INDEX,
    "state": INDEX,
}
UNSEEN, REACHED, SETTLED = 0, 1, 2


class Flow(NamedTuple):
    arcs: Any
    vertices: Any
    heap: Any
    reached: Any
    """The vertices that this search has reached, after their count in `reached[0]`. `settled` has the same form."""
    settled: Any


def send_excess(flow: Flow, first: int, end: int) -> bool:
    """Move the excess of a range of vertices to vertices that lack flow. False if some cannot be moved."""
    for source in range(first, end):
        while flow.vertices[source].excess > 0:
            sink = _nearest_sink(flow, source)
            if sink != NONE:
                _reprice(flow, sink)
                _augment(flow, source, sink)
            for position in range(1, flow.reached[0] + 1):
                flow.vertices[flow.reached[position]].state = UNSEEN
            if sink == NONE:
                return False
    return True


@step
def _nearest_sink(flow: Flow, source: int) -> int:
    flow.heap[0] = flow.reached[0] = flow.settled[0] = 0
    _reach(flow, source, NONE, 0, 0)
    _settle(flow, source)
    scanned = 0
    while scanned < flow.settled[0] or flow.heap[0] > 0:
        if scanned == flow.settled[0]:
            _settle(flow, pop(flow.heap)[2])
            continue
        scanned += 1
        vertex: int = flow.settled[scanned]
        if flow.vertices[vertex].excess < 0:
            return vertex
        _scan(flow, vertex)
    return NONE


@step
def _scan(flow: Flow, vertex: int) -> None:
    tail = flow.vertices[vertex]
    index = tail.first
    while index != NONE:
        arc = flow.arcs[index]
        head = flow.vertices[arc.head]
        if arc.room and head.state != SETTLED:
            high = tail.high + arc.high + tail.price_high - head.price_high
            low = tail.low + arc.low + tail.price_low - head.price_low
            if head.state == UNSEEN or high < head.high or (high == head.high and low < head.low):
                _reach(flow, arc.head, index, high, low)
                # Free arcs make wide plateaus. Breadth first, a search stays near its source.
                if high == tail.high and low == tail.low:
                    _settle(flow, arc.head)
                else:
                    push(flow.heap, high, low, arc.head)
        index = arc.following


@step
def _reach(flow: Flow, vertex: int, via: int, high: int, low: int) -> None:
    record = flow.vertices[vertex]
    if record.state == UNSEEN:
        flow.reached[0] += 1
        flow.reached[flow.reached[0]] = vertex
    record.state, record.via, record.high, record.low = REACHED, via, high, low


@step
def _settle(flow: Flow, vertex: int) -> None:
    if flow.vertices[vertex].state != SETTLED:
        flow.vertices[vertex].state = SETTLED
        flow.settled[0] += 1
        flow.settled[flow.settled[0]] = vertex


@step
def _reprice(flow: Flow, sink: int) -> None:
    """Change the prices so that the path is free. The sink keeps its own, so none strays beyond two paths' costs."""
    target = flow.vertices[sink]
    for position in range(1, flow.settled[0] + 1):
        record = flow.vertices[flow.settled[position]]
        record.price_high += record.high - target.high
        record.price_low += record.low - target.low


@step
def _augment(flow: Flow, source: int, sink: int) -> None:
    amount, vertex = min(flow.vertices[source].excess, -flow.vertices[sink].excess), sink
    while vertex != source:
        amount = min(amount, flow.arcs[flow.vertices[vertex].via].room)
        vertex = flow.arcs[flow.vertices[vertex].via ^ 1].head
    flow.vertices[source].excess -= amount
    flow.vertices[sink].excess += amount
    vertex = sink
    while vertex != source:
        via = flow.vertices[vertex].via
        flow.arcs[via].room -= amount
        flow.arcs[via ^ 1].room += amount
        vertex = flow.arcs[via ^ 1].head


def read_path(flow: Flow, sink: int, path: Any) -> int:
    """Write the arcs of the last search's path into `path`, and return how many they are."""
    length, via = 0, flow.vertices[sink].via
    while via != NONE:
        path[length] = via
        length += 1
        via = flow.vertices[flow.arcs[via ^ 1].head].via
    return length


def read_flow(flow: Flow, units: Any) -> None:
    for arc in range(len(units)):
        units[arc] = flow.arcs[2 * arc + 1].room


def withdraw_unit(flow: Flow, arc: int) -> None:
    """Close an arc in both directions, leaving one unit of its flow to be sent another way."""
    forward, back = flow.arcs[2 * arc], flow.arcs[2 * arc + 1]
    forward.room = back.room = 0
    flow.vertices[back.head].excess += 1
    flow.vertices[forward.head].excess -= 1
