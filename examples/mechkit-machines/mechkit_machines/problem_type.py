"""How mechkit reads, stores and shows a shop."""

from collections.abc import Collection, Hashable, Iterator

import attrs

import mechkit
from mechkit import tables, text
from mechkit_machines.gantt import gantt_chart
from mechkit_machines.jobs_table import read_jobs
from mechkit_machines.schedules import Schedule, makespan
from mechkit_machines.shop import Shop


class Shops(mechkit.ProblemType):
    """Machines that share jobs of known sizes."""

    name = "shop"
    problem = Shop
    noun = "machine"
    options = (
        mechkit.Option("jobs_table", "A table with the columns job and size.", metavar="FILE", is_file=True),
    )

    def from_columns(self, columns: mechkit.Columns, options: mechkit.ReadOptions) -> Shop:
        cells = {tables.folded(heading): column for heading, column in columns.items()}
        if not cells:  # the bids are left out, so nothing would tell how many machines there are
            raise mechkit.InputError("the machines need a column of names beside their bids")
        machines = len(next(iter(cells.values())))
        models = tuple(str(model or "") for model in cells.get("model", [""] * machines))
        return Shop(models, jobs=())

    def adjust(self, reading: mechkit.Reading, options: mechkit.ReadOptions) -> mechkit.Reading:
        """Add the jobs. This is not left to `from_columns`, so that it serves a saved auction too."""
        shop = reading.auction.problem
        if options["jobs_table"] is not None:
            shop = Shop(shop.models, read_jobs(options["jobs_table"], options))
        if not shop.jobs:
            raise mechkit.InputError("the machines need jobs: give --jobs-table FILE")
        return attrs.evolve(reading, auction=attrs.evolve(reading.auction, problem=shop))

    def without(self, problem: Shop, agents: Collection[int]) -> Shop:
        return problem.without(agents)

    def named(self, solution: Schedule, auction: mechkit.Auction, mechanism: str) -> dict[str, Hashable]:
        jobs = auction.problem.jobs
        return {job.name: auction.agents[machine].id for job, machine in zip(jobs, solution, strict=True)}

    def unit(self, outcome: mechkit.Outcome) -> str:
        return "work unit"

    def label(self, problem: Shop, agent: int) -> str:
        return problem.models[agent]

    def columns(self, problem: Shop) -> dict[str, tuple[str, ...]]:
        return {"model": problem.models} if any(problem.models) else {}

    def summary(self, outcome: mechkit.Outcome) -> Iterator[tuple[str, str]]:
        jobs = outcome.auction.problem.jobs
        yield "Jobs", f"{len(jobs)}, of total size {sum(job.size for job in jobs)}"
        yield "Makespan", text.readable(makespan(outcome.workloads.values(), outcome.auction.bids))

    def picture(self, outcome: mechkit.Outcome) -> mechkit.Picture | None:
        if outcome.solution is None:
            return None
        return mechkit.Picture(gantt_chart(outcome), title="Schedule")
