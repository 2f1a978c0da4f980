"""Bids so high that an optimal algorithm gives their sellers as little as it can, or their buyers as much."""

from fractions import Fraction
from typing import Any

from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.bids import Bids, total_size

_NO_BOUND = 2**62


def workload_bound(stage: FirstStage, problem: Any) -> int:
    return stage.max_workload(problem) if callable(stage.max_workload) else stage.max_workload


def prohibitive_bids(bids: Bids, stage: FirstStage, max_workload: int) -> list[Fraction]:
    """Return rising bids, the last above any solution's cost. Solvers may fail there, and a modest one often serves."""
    total = total_size(bids)
    last = (
        max(max_workload, _NO_BOUND) if stage.divides_work else max_workload
    )  # a sliver of work outlasts a unit
    modest = [factor for factor in (10**3, 10**6) if factor < last]
    return [factor * total + 1 for factor in (*modest, last)]
