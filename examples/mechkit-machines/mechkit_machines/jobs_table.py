"""Reading the second table, which lists the jobs."""

from typing import Any

import mechkit
from mechkit import files, tables
from mechkit_machines.shop import Job

LAYOUT = tables.Layout(
    lambda cells: {"job", "size"} <= set(map(tables.folded, cells)), "columns named job and size"
)


def read_jobs(source: Any, options: mechkit.ReadOptions) -> tuple[Job, ...]:
    jobs: dict[str, Job] = {}
    with files.naming(source):
        table = tables.read_table(source, options, LAYOUT)
        names = tables.filled(table, tables.named_heading("job", table.headings))
        (cells,) = tables.numbers_in(table, [tables.named_heading("size", table.headings)], options)
        for name, cell, place in zip(map(str, names), cells, table.places, strict=True):
            size = tables.amount(cell, f"{place}: the size")
            if size == 0 or size.denominator != 1:
                raise mechkit.InputError(f"{place}: the size {tables.quoted(cell)} is no whole number from 1")
            if name in jobs:
                raise mechkit.InputError(f"{place}: the job {tables.quoted(name)} is listed twice")
            jobs[name] = Job(name, int(size))
        if not jobs:
            raise mechkit.InputError("the table has no jobs")
    return tuple(jobs.values())
