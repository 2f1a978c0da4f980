"""A binary heap of (key, second key, item) in a flat array, since kernels cannot grow a list for `heapq`.

`heap[0]` counts the entries, and entry i, from 1, starts at `heap[3 * i]`.
"""

from typing import Any

from mechkit_igraph.engine import as_index, step


def heap_length(entries: int) -> int:
    return 3 * (entries + 2)


@step
def push(heap: Any, key: int, second: int, item: int) -> None:
    heap[0] += 1
    hole = as_index(heap[0])
    while hole > 1 and _precedes(key, second, heap[3 * (hole >> 1)], heap[3 * (hole >> 1) + 1]):
        _move(heap, hole >> 1, hole)
        hole >>= 1
    heap[3 * hole], heap[3 * hole + 1], heap[3 * hole + 2] = key, second, item


@step
def pop(heap: Any) -> tuple[int, int, int]:
    least = heap[3], heap[4], least_item(heap)
    last = as_index(heap[0])
    heap[0] -= 1
    key, second, hole = heap[3 * last], heap[3 * last + 1], 1
    while 2 * hole < last:
        child = 2 * hole
        if child + 1 < last and _precedes(
            heap[3 * child + 3], heap[3 * child + 4], heap[3 * child], heap[3 * child + 1]
        ):
            child += 1
        if not _precedes(heap[3 * child], heap[3 * child + 1], key, second):
            break
        _move(heap, child, hole)
        hole = child
    _move(heap, last, hole)
    return least


@step
def least_item(heap: Any) -> int:
    return as_index(heap[5])


@step
def _precedes(key: int, second: int, other_key: int, other_second: int) -> bool:
    return key < other_key or (key == other_key and second < other_second)


@step
def _move(heap: Any, source: int, target: int) -> None:
    for offset in range(3):
        heap[3 * target + offset] = heap[3 * source + offset]
