"""Algorithm 1: run A1, create A2's instance from its solution, run A2, and add the workloads."""

from typing import Any

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.stages.blame import blaming
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.bids import Bids
from mechkit.core.values.workloads import Solution
from mechkit.errors import ContractError


def allocate(mechanism: Mechanism, problem: Any, bids: Bids) -> Allocation:
    return complete(mechanism, problem, bids, mechanism.first(problem, bids))


def complete(mechanism: Mechanism, problem: Any, bids: Bids, first: Solution) -> Allocation:
    """Steps 2 and 3, after A1 has returned `first`."""
    if mechanism.create_instance is None or mechanism.second is None:
        return Allocation(first, None, frozenset(), first.workloads)
    instance = mechanism.create_instance(problem, first)
    selected = mechanism.second(instance, bids)
    return Allocation(first, instance, selected, first.workloads.plus(dict.fromkeys(selected, 1)))


def assemble(mechanism: Mechanism, problem: Any, allocation: Allocation) -> Any:
    """Step 4: the final solution, refused unless it is feasible."""
    obliged = mechanism.first.obliged_workloads(problem, len(allocation.workloads))
    with blaming(repr(mechanism)):
        if (allocation.workloads.array < obliged.array).any():
            raise ContractError("an agent got less than its obliged workload")
        solution = mechanism.assemble(problem, allocation) if mechanism.assemble else None
        if mechanism.feasible and not mechanism.feasible(problem, allocation.workloads, solution):
            raise ContractError("the solution is not feasible")
    return solution
