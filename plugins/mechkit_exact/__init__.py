"""Optimal tours by integer programming. An exact algorithm is monotone, and its payments are those of VCG."""

import mechkit
from mechkit_exact.assignment import Assignment, Capacity
from mechkit_exact.highs import TimeLimitError, seconds_of
from mechkit_exact.mechanisms import gtsp_exact, mcpp_exact, rpp_exact, steiner_tsp_exact

__all__ = [
    "Assignment",
    "Capacity",
    "TimeLimitError",
    "gtsp_exact",
    "mcpp_exact",
    "rpp_exact",
    "seconds_of",
    "steiner_tsp_exact",
]


@mechkit.hookimpl
def register_mechanisms() -> list[mechkit.Mechanism]:
    return [gtsp_exact, rpp_exact, mcpp_exact, steiner_tsp_exact]
