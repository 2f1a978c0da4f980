"""The result of Algorithm 1."""

from collections.abc import Mapping
from typing import Any

import attrs

from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Solution, Workloads


@attrs.frozen
class Allocation:
    """The result of Algorithm 1: A1's solution x₁, the instance made from it, A2's selection x₂, and their sum."""

    first: Solution
    instance: Any
    selected: frozenset[int]
    workloads: Workloads


def capped(allocation: Allocation, caps: Mapping[int, Work]) -> Allocation:
    """Return the allocation in which each agent in `caps` keeps at most that much work in A1, and none in A2."""
    if not caps:
        return allocation

    def trimmed(workloads: Workloads) -> Workloads:
        return workloads.plus({agent: min(0, cap - workloads[agent]) for agent, cap in caps.items()})

    first = Solution(trimmed(allocation.first.workloads), allocation.first.detail)
    selected = allocation.selected.difference(caps)
    return attrs.evolve(allocation, first=first, selected=selected, workloads=trimmed(allocation.workloads))
