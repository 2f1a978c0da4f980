"""The result of Algorithm 1."""

from typing import Any

import attrs

from mechkit.core.values.workloads import Solution, Workloads


@attrs.frozen
class Allocation:
    """x₁, the instance made from it, x₂, and the workloads of both together."""

    first: Solution
    instance: Any
    selected: frozenset[int]
    workloads: Workloads
