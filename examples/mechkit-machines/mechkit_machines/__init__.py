"""Truthful scheduling on related machines: each machine bids its time for one unit of work."""

import click

import mechkit
from mechkit_machines.check import short_makespan
from mechkit_machines.command import timetable
from mechkit_machines.problem_type import Shops
from mechkit_machines.rounding import RoundedBids
from mechkit_machines.schedules import assemble, is_feasible, least_makespan
from mechkit_machines.shop import Job, Shop, random_shop

__all__ = ["Job", "RoundedBids", "Shop", "least_makespan", "random_shop"]

# Neither states a `ratio`, since mechkit's ratios are about the total cost and not the makespan.
exact = mechkit.compose(
    least_makespan,
    name="makespan",
    summary="The schedule of jobs on machines that ends soonest.",
    assemble=assemble,
    feasible=is_feasible,
)

rounded = mechkit.compose(
    RoundedBids([least_makespan], classes=(1, 2, 4, 8, 16, 32, 64)),
    name="makespan-rounded",
    summary="As makespan, with each bid from 1 to 64 rounded up to a power of 2.",
    assemble=assemble,
    feasible=is_feasible,
)


@mechkit.hookimpl
def register_problem_types() -> list[mechkit.ProblemType]:
    return [Shops()]


@mechkit.hookimpl
def register_mechanisms() -> list[mechkit.Mechanism]:
    return [exact, rounded]


@mechkit.hookimpl
def register_checks() -> list[mechkit.Check]:
    return [short_makespan]


@mechkit.hookimpl
def register_commands() -> list[click.Command]:
    return [timetable]
