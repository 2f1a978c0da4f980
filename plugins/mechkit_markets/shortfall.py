"""A purchase that cannot be completed. With a reserve the buyer takes what there is, and is told what is missing."""

from collections.abc import Mapping
from typing import Any

from mechkit import Allocation, InputError, Solution, Workloads, notice
from mechkit_markets.figures import Amount


def purchase(bought: Mapping[int, Amount], sellers: int, demand: Amount, has_reserve: bool) -> Solution:
    """Return a stage's solution, whose detail is any shortfall. Without a reserve, a shortfall is an error."""
    workloads, supply = Workloads.of(bought, sellers, divisible=True), sum(bought.values())
    if supply == demand:
        return Solution(workloads)
    excess = f"the demand of {float(demand):g} exceeds the total capacity of {float(supply):g}"
    if not has_reserve:
        raise InputError(f"{excess}. To buy what there is, set a reserve")
    notice(f"warning: {excess}. All of it is bought, which leaves a shortfall of {float(demand - supply):g}")
    return Solution(workloads, demand - supply)


def shortfall_of(problem: Any, allocation: Allocation) -> dict[str, Amount] | None:
    """Return the outcome's solution, which is None if the demand is met."""
    return {"shortfall": allocation.first.detail} if allocation.first.detail else None
