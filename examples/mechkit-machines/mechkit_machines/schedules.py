"""The schedules of a shop, and the allocation rule that picks the best."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import mechkit
from mechkit_machines.shop import Job, Shop, random_shop

MAX_SCHEDULES = 5_000

Loads = tuple[int, ...]  # for each machine, the total size of its jobs
Schedule = tuple[int, ...]  # for each job, the position of its machine


def makespan(loads: Iterable[int], bids: mechkit.Bids) -> Fraction:
    return max(load * bid for load, bid in zip(loads, bids, strict=True))


def loads_of(shop: Shop, schedule: Schedule) -> Loads:
    loads = [0] * len(shop.models)
    for job, machine in zip(shop.jobs, schedule, strict=True):
        loads[machine] += job.size
    return tuple(loads)


@lru_cache(maxsize=16)  # pricing solves one shop many times
def schedules(shop: Shop) -> Mapping[Loads, Schedule]:
    """Return the first schedule for each way to load the machines, in an order that no bid affects."""
    found: dict[Loads, Schedule] = {}
    for schedule in product(range(len(shop.models)), repeat=len(shop.jobs)):
        found.setdefault(loads_of(shop, schedule), schedule)
    return found


def is_small(shop: Shop) -> bool:
    count: int = len(shop.models) ** len(shop.jobs)
    return count <= MAX_SCHEDULES


def check_size(shop: Shop) -> None:
    if not is_small(shop):
        raise mechkit.InputError(
            f"{len(shop.jobs)} jobs on {len(shop.models)} machines have over {MAX_SCHEDULES:,} schedules, "
            "which is too many to try"
        )


@mechkit.first_stage(check=check_size, generator=random_shop)
def least_makespan(shop: Shop, bids: mechkit.Bids) -> list[int]:
    """The schedule that ends soonest. Of several, the first in a fixed order wins."""
    return list(min(schedules(shop), key=lambda loads: makespan(loads, bids)))


def assemble(shop: Shop, allocation: mechkit.Allocation) -> Schedule:
    """Find the schedule from the workloads alone, since an operator passes on nothing else."""
    return schedules(shop)[tuple(allocation.workloads)]


def is_feasible(shop: Shop, workloads: mechkit.Workloads, schedule: Schedule) -> bool:
    return loads_of(shop, schedule) == tuple(workloads)


class Slot(NamedTuple):
    job: Job
    machine: int
    start: Fraction
    end: Fraction


def slots(outcome: mechkit.Outcome) -> Iterator[Slot]:
    """Yield when and where each job runs. A machine takes its jobs in the order of their table."""
    auction = outcome.auction
    clocks = [Fraction(0)] * len(auction.agents)
    for job in auction.problem.jobs:
        machine = auction.position(outcome.solution[job.name])
        start = clocks[machine]
        clocks[machine] += job.size * auction.bids[machine]
        yield Slot(job, machine, start, clocks[machine])
