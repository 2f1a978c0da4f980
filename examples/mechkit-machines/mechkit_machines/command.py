"""The command `mechkit timetable`."""

from typing import Any

import click

import mechkit
from mechkit import text
from mechkit.cli import input_command, mechanism_options, take_mechanism
from mechkit_machines.schedules import slots
from mechkit_machines.shop import Shop


@input_command("timetable")
@click.argument("arguments", nargs=-1, metavar="MECHANISM FILE")
@mechanism_options
def timetable(arguments: tuple[str, ...], **options: Any) -> None:
    """Print when and where each job runs, as CSV."""
    mechanism, paths = take_mechanism(arguments, options)
    if len(paths) != 1:
        raise click.UsageError("Give MECHANISM and FILE.")
    outcome = mechkit.run(mechanism, paths[0], payments=False, **options)
    if not isinstance(outcome.auction.problem, Shop) or outcome.solution is None:
        raise mechkit.InputError("this mechanism makes no schedule of jobs on machines")
    ids = [text.printable(str(agent.id)) for agent in outcome.auction.agents]
    rows = [
        (text.printable(job.name), ids[machine], start, end) for job, machine, start, end in slots(outcome)
    ]
    click.echo(text.to_csv([("job", "machine", "start", "end"), *rows]), nl=False)
