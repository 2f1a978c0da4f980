"""`mechkit explain`."""

from typing import Any

import click

from mechkit.cli.options import (
    input_options,
    part_options,
    payment_options,
    plugin_options,
    setting_options,
    take_mechanism,
)
from mechkit.cli.topics import ByTopic
from mechkit.running.run import run


@click.command("explain", cls=ByTopic)
@click.argument("arguments", nargs=-1, metavar="MECHANISM FILE AGENT")
@input_options
@payment_options
@part_options
@setting_options
@plugin_options
def explain_command(arguments: tuple[str, ...], **options: Any) -> None:
    """Say why one owner gets its payment: each threshold, and which edges take over there.

    With --by-owner, AGENT may be an owner's name.
    """
    mechanism, rest = take_mechanism(arguments, options)
    if len(rest) != 2:
        raise click.UsageError("Give MECHANISM, FILE and AGENT.")
    click.echo(run(mechanism, rest[0], payments=False, **options).explain(rest[1]))
